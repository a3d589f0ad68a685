"""The first screen: the result, and why it comes about."""

from __future__ import annotations

from html import escape

from bayeslope_kit.dashboard import _words as words
from bayeslope_kit.dashboard._data import Offer
from bayeslope_kit.dashboard._findings import Findings
from bayeslope_kit.dashboard._highlights import clearest_rescue, days, errors_per_100_beats
from bayeslope_kit.dashboard._session import Session, View
from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison
from bayeslope_kit.io import Settings
from bayeslope_kit.plots import Canvas, draw_rescue, draw_tradeoff
from bayeslope_kit.recording import PHASES, Cohort
from bayeslope_kit.ui import (
    Picture,
    Viewport,
    bar,
    box,
    errors_shown_in,
    figure,
    mark,
    number,
    segments,
    show,
    text,
)

_STEPS = (
    "<b>Listen cheaply.</b> REWARD marks the spikes in the heart's signal.",
    "<b>Check the rhythm.</b> A missed beat makes one gap twice as long as the last.",
    "<b>Wake the expert.</b> BayeSlope redoes those few seconds, and sleeps again.",
)


class Overview(View):
    def __init__(self, session: Session, offer: Offer) -> None:
        self.headline, self.cards = text("", "bk-headline"), text("", "bk-cards")
        self.why, self.where = text(), text()
        rescue = Canvas([["ecg"], ["beats"]], (620, 210), height_ratios=(3.4, 1))
        self.stretch = Viewport(7)
        self.stretch.moved = self._dragged
        about = "An ECG in which REWARD hands over to BayeSlope"
        self.rescue = Picture(rescue, about, self.stretch)
        self.tradeoff = Picture(Canvas("a", (600, 262)), "Accuracy against energy")
        self.phase = segments({"All": None})
        self.phase.observe(lambda _: self.refresh() if self._cohort else None, "index")
        self._cohort: Cohort | None = None
        steps = text(f"<ol>{''.join(f'<li>{step}</li>' for step in _STEPS)}</ol>", "bk-steps")
        left = box("bk-card", self.why, self.rescue, steps)
        right = box("bk-card", self.where, self.tradeoff, self.phase)
        super().__init__(session, "bk-overview", self.headline, offer, self.cards, left, right)

    def draw(self) -> None:
        found = self.session.findings
        comparison, settings = found.comparison, found.settings
        if self._cohort is not comparison.cohort:
            self._cohort = None  # new options are not a choice
            self.phase.options = [
                ("All", 0),
                *((f"{p} {PHASES[p - 1]}", p) for p in comparison.phases),
            ]
            self.phase.index, self._cohort = 0, comparison.cohort
            show(self.phase, comparison.phases)
        phase = self.phase.value or None
        share = comparison.value("triggered_share", "adaptive", phase)
        self.headline.value = words.heading(
            words.verdict(comparison, found.costs, phase),
            "A wearable's battery is small, so a cheap detector runs always, and wakes a thorough "
            f"one when in doubt: <b>{100 * share:.0f} % of the time"
            f"{f' in phase {phase}' if phase else ''}</b>. "
            + words.aside(comparison, found.at_paper_costs, phase),
        )
        cards = [_design_card(found, design, phase) for design in DESIGNS]
        self.cards.value = "".join(cards) + _battery_card(comparison, settings, phase)
        self.where.value = words.card_title("Accuracy against energy", _legend(comparison, phase))
        self.tradeoff.show(lambda axes: draw_tradeoff(axes["a"], comparison, phase))

        recording, span_s = clearest_rescue(comparison, phase)
        self._example = found.study(recording)
        self.stretch.duration_s = recording.duration_s
        self.stretch.move(span_s[0], span_s[1] - span_s[0])
        chosen = f"An example chosen for clarity, from {escape(words.name_of(recording.name))}."
        self.why.value = words.card_title("How it works", chosen)
        self._dragged()

    def _dragged(self) -> None:
        with errors_shown_in(self.session.alert):
            self.rescue.show(lambda axes: draw_rescue(axes, self._example, self.stretch.span_s))


def _legend(comparison: Comparison, phase: int | None) -> str:
    if phase:
        return f"Phase {phase}: {words.PHASE_MEANINGS[phase - 1]}."
    if comparison.phases:
        return "Up and left is better. Small marks are the phases of an exercise test."
    each = " Each small mark is a recording." if len(comparison.cohort) > 1 else ""
    return f"Up and left is better.{each}"


def _design_card(found: Findings, design: str, phase: int | None) -> str:
    comparison = found.comparison
    f1, energy_mj = (comparison.value(metric, design, phase) for metric in ("f1", "energy_mj"))
    errors = f"{number(errors_per_100_beats(comparison, design, phase))} errors in 100 beats"
    most_mj = max(comparison.value("energy_mj", other, phase) for other in DESIGNS)
    energy = f"{energy_mj:.{words.energy_digits(comparison)}f}"
    role = words.role(design, found.costs)
    return (
        f'<section class="bk-card bk-{design}">'
        f"<h2>{mark(design)}{METHOD_NAMES[design]} <small>{role}</small></h2>"
        + figure("Accuracy (F1)", number(f1), "%", errors)
        + figure("Energy per 25 s", energy, "mJ", bar(design, energy_mj / most_mj))
        + "</section>"
    )


def _battery_card(comparison: Comparison, settings: Settings, phase: int | None) -> str:
    def life(label: str, other_mw: float, form: str) -> str:
        adaptive, always = (
            days(comparison.value("energy_mj", design, phase), settings.battery_mah, other_mw)
            for design in ("adaptive", "bayeslope")
        )
        return figure(label, format(adaptive, form), "days", f"BayeSlope: {always:{form}}")

    return (
        '<section class="bk-card"><h2>Battery '
        f"<small>adaptive, assuming {settings.battery_mah:g} mAh</small></h2>"
        + life("Processor alone", 0, ",.0f")
        + life(f"+ {settings.other_draw_mw:g} mW sensor, radio", settings.other_draw_mw, ",.1f")
        + "</section>"
    )
