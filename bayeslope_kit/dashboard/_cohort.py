"""Cohort: every figure, by design. With exercise phases, they stand beside the paper's."""

from __future__ import annotations

import asyncio
from html import escape

from bayeslope_kit.dashboard import _words as words
from bayeslope_kit.dashboard._background import start
from bayeslope_kit.dashboard._baselines import add_baselines, missing_baselines
from bayeslope_kit.dashboard._figures import draw_by_stretch
from bayeslope_kit.dashboard._session import Session, View
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison, metric_rows
from bayeslope_kit.plots import AxesByName, Canvas, draw_by_phase, draw_by_recording, method_legend
from bayeslope_kit.recording import Cohort
from bayeslope_kit.ui import (
    Picture,
    box,
    button,
    comparison_table,
    number,
    segments,
    text,
    totals_table,
)

_TOTALS = {
    "f1": "F1 (%)",
    "ppv": "PPV (%)",
    "sensitivity": "Sensitivity (%)",
    "timing_mean_ms": "Timing (ms)",
    "triggered_share": "Triggered (%)",
    "energy_mj": "Energy (mJ)",
}
_MOST_NAMED = 3
_PHASES = (
    "<p><b>Phases</b> are cuts of a cycling test to exhaustion. <b>VT2</b> is where breathing "
    "turns to panting; <b>VO₂max</b> is the peak of oxygen uptake.</p>"
)
_TERMS = (
    "<p><b>Baselines</b> are other people's detectors, GQRS and SleepECG, with no energy model. "
    "A detection within 150 ms of a labelled beat is a hit.</p>"
)


class CohortView(View):
    def __init__(self, session: Session) -> None:
        self.metric = segments({name: metric for metric, (name, _) in words.METRICS.items()})
        self.metric.observe(lambda _: self.refresh(), "value")
        self.add = button("", self._toggle_baselines).add_class("bk-primary")
        self.task: asyncio.Task[None] | None = None
        self.headline, self.about = text("", "bk-headline"), text()
        self.table, self.terms = text("", "bk-numbers"), text("", "bk-guide")
        self._chart = box("bk-card")
        self._cohort: Cohort | None = None
        toolbar = box("bk-toolbar", self.metric, self.add)
        numbers = box("bk-card", self.table, self.terms)
        super().__init__(session, "bk-cohort", self.headline, toolbar, self._chart, numbers)

    def draw(self) -> None:
        found, comparison = self.session.findings, self.session.with_baselines
        cohort, metric = comparison.cohort, self.metric.value
        methods = [row.method for row in metric_rows(comparison, metric)]
        if self._cohort is not cohort:
            self._lay_out(comparison)

        def paint(axes: AxesByName) -> None:
            ax = axes["a"]
            if _by_phase(comparison):
                draw_by_phase(ax, comparison, metric, methods, spread=True)
            elif len(cohort) > 1:
                draw_by_recording(ax, comparison, metric, methods)
            else:
                draw_by_stretch(ax, comparison, metric, found.study(cohort.recordings[0]))
            method_legend(ax, methods)

        self.picture.show(paint)
        line = words.METRICS[metric][1]
        if metric == "energy_mj" and found.costs != "paper":
            build = words.COSTS[found.costs]
            line = f"Modelled for 25 s of ECG, from the {build}'s counted instructions."
        if metric == "energy_mj" and len(cohort) > 1:
            line += " ± is the SD."
        self.headline.value = words.heading(_totals(comparison, metric), line)
        if _by_phase(comparison):
            title = words.card_title("Beside the paper's tables", _caveat(comparison))
            numbers = f'<div class="bk-{metric}">{comparison_table(comparison, metric)}</div>'
            self.table.value, self.terms.value = title + numbers, _PHASES + _TERMS
        else:
            title = words.card_title("In total", "The paper has no figures for this data.")
            numbers = f'<div class="bk-totals">{totals_table(comparison, _TOTALS)}</div>'
            self.table.value, self.terms.value = title + numbers, _hardest(comparison) + _TERMS
        self._name_button()

    def _lay_out(self, comparison: Comparison) -> None:
        """A picture for each cohort, because the names under its axis decide the layout."""
        self._cohort = cohort = comparison.cohort
        about = "Through the recording", "Each mark is a tenth of it."
        if _by_phase(comparison):
            about = "Spread across subjects", "Large marks pool a phase; each dot is one subject."
        elif len(cohort) > 1:
            about = "Each recording", "These have no exercise phases."
        self.about.value = words.card_title(*about)
        size_px = (540, 450) if _by_phase(comparison) else (640, 450)
        self.picture = Picture(Canvas("a", size_px), "The chosen figure for each design")
        self._chart.children = (self.about, self.picture)
        (self.remove_class if _by_phase(comparison) else self.add_class)("bk-no-phases")

    def _toggle_baselines(self) -> None:
        if self.task and not self.task.done():
            self.task.cancel()
        elif task := start(add_baselines(self.session)):
            self.task = task
            task.add_done_callback(lambda _: self._name_button())
            self._name_button()

    def _name_button(self) -> None:
        running = bool(self.task and not self.task.done())
        self.add.disabled = not (running or missing_baselines(self.session))
        idle = "Baselines added" if self.add.disabled else "Add the baselines"
        self.add.description = "Stop the baselines" if running else idle


def _by_phase(comparison: Comparison) -> bool:
    return bool(comparison.phases) and len(comparison.cohort) > 1


def _hardest(comparison: Comparison) -> str:
    """Where the adaptive design's errors are: a total can hide that a few recordings hold most."""
    outcomes = sorted(comparison.select("adaptive"), key=lambda outcome: -outcome.score.errors)
    errors = [outcome.score.errors for outcome in outcomes]
    if len(outcomes) <= _MOST_NAMED or not errors[_MOST_NAMED - 1]:
        return ""
    *first, last = (escape(outcome.recording.name) for outcome in outcomes[:_MOST_NAMED])
    return (
        f"<p><b>Hardest</b> are {', '.join(first)} and {last}, which hold "
        f"{100 * sum(errors[:_MOST_NAMED]) / sum(errors):.0f} % of the adaptive design's "
        f"{sum(errors):,} errors.</p>"
    )


def _caveat(comparison: Comparison) -> str:
    if comparison.cohort.simulated:
        return "The simulator was shaped after the paper's data, so agreement confirms nothing."
    return "Figures compare only where recordings, labels and settings are the same."


def _totals(comparison: Comparison, metric: str) -> str:
    """The three designs over the whole cohort."""
    if metric == "triggered_share":
        share = comparison.value(metric, "adaptive")
        return (
            f"The adaptive design gives <em>{100 * share:.0f} %</em> of the windows to BayeSlope."
        )
    form, unit = {
        "energy_mj": (f".{words.energy_digits(comparison)}f", "mJ"),
        "timing_mean_ms": ("+z.1f", "ms"),
    }.get(metric, (".1f", "%"))
    ours, *others = (
        f"{number(comparison.value(metric, design), form)} {unit}"
        for design in ("adaptive", "bayeslope", "reward")
    )

    return (
        f"{words.METRICS[metric][0]} is <em>{ours}</em> for the adaptive design, "
        f"{others[0]} for {METHOD_NAMES['bayeslope']} and {others[1]} for {METHOD_NAMES['reward']}."
    )
