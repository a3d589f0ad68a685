"""What if: change a setting, and the whole cohort follows."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets

from bayeslope_kit.dashboard import _words as words
from bayeslope_kit.dashboard._figures import draw_battery_days, draw_life_gained
from bayeslope_kit.dashboard._highlights import days
from bayeslope_kit.dashboard._session import Session, View
from bayeslope_kit.detection import DESIGNS, PRESETS, SPECS
from bayeslope_kit.energy import PAPER_MAPPING
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison
from bayeslope_kit.io import DEVICE_RANGES, Settings
from bayeslope_kit.plots import AxesByName, Canvas, draw_shift
from bayeslope_kit.recording import InputError
from bayeslope_kit.ui import (
    Picture,
    box,
    button,
    errors_shown_in,
    figure,
    mark,
    number,
    parameter,
    segments,
    slider,
    text,
)

_GROUPS = {
    "Error test": (
        "BayeSlope wakes when a gap between beats (RR), divided by the last, passes these tails.",
        ("tail_low", "tail_high"),
    ),
    "Detectors": (
        "REWARD marks what passes a threshold that it sets anew in each window. The prior is "
        "BayeSlope's guess at when the next beat is due.",
        ("upper_threshold", "window_s", "refractory_s", "use_prior"),
    ),
    "Strong cores": (
        "Whether more save energy is open. One draws 3.9\xa0mW by our guess, 7.3 by the paper's "
        "ratios. We assume that they "
        f"share {100 * PAPER_MAPPING.parallel_share:.0f}\xa0% of the work.",
        ("cluster_cores", "one_core_mw"),
    ),
    "Device": ("The paper has no battery, sensor or radio.", ("battery_mah", "other_draw_mw")),
}
_DEVICE = {
    "cluster_cores": ("Cluster cores", 1),
    "one_core_mw": ("One core (mW)", 0.1),
    "battery_mah": ("Battery (mAh)", 10),
    "other_draw_mw": ("Sensor, radio (mW)", 0.05),
}
_COSTS = {
    "paper": "Cycles are fitted to the paper's totals. The other three are counted in our own C.",
    "plain": "BayeSlope in C as the paper writes it. Instructions are counted, cycles modelled.",
    "tuned": "The same C, tuned for speed. Instructions are counted, cycles modelled.",
    "integer": "No floats, so no strong core. Instructions are counted, cycles modelled.",
}


def _control(name: str) -> widgets.ValueWidget:
    if name in _DEVICE:
        label, step = _DEVICE[name]
        return slider(label, getattr(Settings(), name), *DEVICE_RANGES[name], step)
    control = parameter(name)
    control.description = SPECS[name].title
    return control


def _row(name: str, control: widgets.ValueWidget) -> widgets.Box:
    """A control that is still at its first value, with the paper preset's in a column beside it."""
    value = control.value
    paper = (
        ("off", "on")[value] if isinstance(value, bool) else format(value, control.readout_format)
    )
    assumed = name in _DEVICE and name != "cluster_cores"
    return box("bk-setting", control, text("–" if assumed else paper))


class WhatIf(View):
    def __init__(self, session: Session) -> None:
        self.controls = {name: _control(name) for _, names in _GROUPS.values() for name in names}
        for name, control in self.controls.items():
            control.observe(partial(self._moved, name), "value")
        self.preset = segments({name.title(): name for name in PRESETS})
        self.preset.observe(self._preset_chosen, "value")
        self.costs = segments({words.COSTS[name].capitalize(): name for name in _COSTS})
        self.costs.observe(partial(self._moved, "costs"), "value")
        self.reset = button("Reset", lambda: session.use(Settings()))
        self._held = False
        #: Each way that a detector's slider can move, the likeliest first.
        sliders = [name for name in self.controls if name in SPECS and name != "use_prior"]
        self._steps = [(name, way) for name in sliders for way in (1, -1)]
        self.headline, self.cards = text("", "bk-headline"), text("", "bk-cards")
        self.about_costs = text("", "bk-guide")
        mosaic = [["shift", "days"], ["shift", "gain"]]
        canvas = Canvas(mosaic, (880, 328), width_ratios=(1.75, 1), height_ratios=(1, 1.45))
        self.picture = Picture(canvas, "Accuracy, energy and battery life under these settings")
        parts = [box("bk-toolbar", text("<h2>Preset</h2>"), self.preset, self.reset)]
        parts += [text("<p>Robust adds our changes to the paper's method.</p>", "bk-guide")]
        for title, (line, names) in _GROUPS.items():
            parts += [
                text(words.card_title(f"{title}<small>paper preset</small>", line), "bk-section")
            ]
            parts += [_row(name, self.controls[name]) for name in names]
        settings, chart = box("bk-card bk-settings", *parts), box("bk-card", self.picture)
        costs = box("bk-card bk-costs", text("<h2>Energy</h2>"), self.costs, self.about_costs)
        super().__init__(session, "bk-what-if", settings, costs, self.headline, self.cards, chart)

    def _moved(self, name: str, change: Any) -> None:
        if self._held:
            return
        value = round(change.new, 6) if isinstance(change.new, float) else change.new
        if name in SPECS:
            step = (name, 1 if change.new > change.old else -1)
            self._steps.sort(key=lambda each: (each != step, each[0] != name))
        if name == "one_core_mw" and value == round(Settings().one_core_mw, 1):
            value = Settings().one_core_mw  # which lies between two of the slider's steps
        with errors_shown_in(self.session.alert):
            if name in SPECS:
                parameters = self.session.wish.settings.parameters
                self.session.change(parameters=parameters.replace(**{name: value}))
            else:
                self.session.change(**{name: value})

    def _preset_chosen(self, change: Any) -> None:
        if not self._held and change.new:
            self.session.change(parameters=PRESETS[change.new])

    def _follow(self, settings: Settings) -> None:
        """Move the controls to settings that came from a preset, a file or the reset."""
        p, self._held = settings.parameters, True
        try:
            self.controls["upper_threshold"].min = min(max(p.lower_threshold, 0.05), 0.89)
            for name, control in self.controls.items():
                value = getattr(settings if name in _DEVICE else p, name)
                # The page rounds to a step, and a drag must not be pulled back from there.
                if abs(control.value - value) > (0.03 if name == "one_core_mw" else 1e-6):
                    control.value = value
            self.preset.value = p.name if p.name in PRESETS else None
            self.costs.value = settings.costs
        finally:
            self._held = False

    def enter(self) -> None:
        self._follow(self.session.wish.settings)
        super().enter()
        self.session.expect(self._a_step_away(self.session.wish.settings))

    def leave(self) -> None:
        self.session.expect(())

    def _a_step_away(self, settings: Settings) -> Iterator[Settings]:
        for name, way in self._steps:
            control = self.controls[name]
            value = round(control.value + way * control.step, 6)
            if control.min <= value <= control.max:
                with suppress(InputError):  # it clashes with another parameter
                    yield replace(settings, parameters=settings.parameters.replace(**{name: value}))

    def draw(self) -> None:
        found = self.session.findings
        settings, now, paper = found.settings, found.comparison, found.reference
        for name in ("cluster_cores", "one_core_mw"):
            self.controls[name].disabled = found.costs == "integer"

        def paint(axes: AxesByName) -> None:
            draw_shift(axes["shift"], now, paper)
            legend = axes["shift"].get_legend()
            if legend and now.value("energy_mj", "reward") > axes["shift"].get_xlim()[1] / 2:
                legend.set_loc("lower left")  # clear of REWARD's mark
            draw_battery_days(axes["days"], now, settings)
            draw_life_gained(axes["gain"], now, settings.other_draw_mw)
            axes["shift"].set_title("Accuracy against energy")
            axes["days"].set_title("Battery life, whole device")
            axes["gain"].set_title("Adaptive's gain over BayeSlope")

        self.picture.show(paint)
        line = "Under each figure is its change from the paper preset, on one core."
        if found.costs != "paper":
            line = "A build sets only the energy; changes are from its paper preset. "
            line += words.aside(now, found.at_paper_costs)
        self.headline.value = words.heading(words.verdict(now, found.costs), line)
        self.about_costs.value = f"<p>{_COSTS[found.costs]}</p>"
        if found.refusal:
            cause = found.refusal.partition(". ")[0]
            refusal = f"{cause}. So these figures use the paper's costs."
            self.about_costs.value = f'<p class="bk-worse" role="alert">{escape(refusal)}</p>'
        self.cards.value = "".join(_card(design, now, paper, settings) for design in DESIGNS)


def _card(design: str, now: Comparison, paper: Comparison, settings: Settings) -> str:
    def figures(comparison: Comparison) -> list[float]:
        f1, energy_mj = (comparison.value(metric, design) for metric in ("f1", "energy_mj"))
        return [f1, energy_mj, days(energy_mj, settings.battery_mah, settings.other_draw_mw)]

    energy = ("Energy, mJ", words.energy_digits(now), -1)
    columns = (("F1, %", 1, 1), energy, ("Life, days", 1, 1))
    cells = "".join(
        figure(label, number(new, f",.{digits}f"), "", _change(new, old, digits, better))
        for (label, digits, better), new, old in zip(
            columns, figures(now), figures(paper), strict=True
        )
    )
    share = (
        f"triggered {100 * now.value('triggered_share', design):.0f} %"
        if design == "adaptive"
        else ""
    )
    title = f"<h2>{mark(design)}{METHOD_NAMES[design]} <small>{share}</small></h2>"
    return f'<section class="bk-card bk-{design}">{title}{cells}</section>'


def _change(new: float, old: float, digits: int, better: int) -> str:
    """The difference between the figures as they are shown. `better` is the sign of a gain."""
    difference = round(new, digits) - round(old, digits)
    if not abs(difference) > 1e-9:
        return "no change"
    style = "bk-better" if difference * better > 0 else "bk-worse"
    return f'<span class="{style}">{number(difference, f"+.{digits}f")}</span>'
