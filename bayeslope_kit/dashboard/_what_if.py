"""What if: change a setting, and the whole cohort follows."""

from __future__ import annotations

from functools import partial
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
    "Device": (
        f"Assumed: BayeSlope's cores share {100 * PAPER_MAPPING.parallel_share:.0f} % of its work, "
        "and the rest (sensor, radio) draws steadily.",
        tuple(DEVICE_RANGES),
    ),
}
_DEVICE = {
    "cluster_cores": ("Cluster cores", 1),
    "battery_mah": ("Battery (mAh)", 10),
    "other_draw_mw": ("Rest of device (mW)", 0.05),
}
_LIVE_UP_TO_S = 3 * 3600  # more signal than this is too slow to follow a drag


def _control(name: str, on_release: bool) -> widgets.ValueWidget:
    if name in _DEVICE:
        label, step = _DEVICE[name]
        start = getattr(Settings(), name)
        return slider(label, start, *DEVICE_RANGES[name], step, on_release=on_release)
    control, spec = parameter(name, on_release=on_release), SPECS[name]
    control.description = spec.title
    return control


def _row(name: str, control: widgets.ValueWidget) -> widgets.Box:
    """A control that is still at its first value, with the paper's in a column beside it."""
    value = control.value
    paper = (
        ("off", "on")[value] if isinstance(value, bool) else format(value, control.readout_format)
    )
    return box(
        "bk-setting", control, text("–" if name in ("battery_mah", "other_draw_mw") else paper)
    )


class WhatIf(View):
    def __init__(self, session: Session) -> None:
        slow = sum(recording.duration_s for recording in session.cohort) > _LIVE_UP_TO_S
        self.controls = {n: _control(n, slow) for _, names in _GROUPS.values() for n in names}
        for name, control in self.controls.items():
            control.observe(partial(self._moved, name), "value")
        self.preset = segments({name.title(): name for name in PRESETS})
        self.preset.observe(self._preset_chosen, "value")
        self.reset = button("Reset", lambda: session.use(Settings()))
        self._held = False
        self.headline, self.cards = text("", "bk-headline"), text("", "bk-cards")
        mosaic = [["shift", "days"], ["shift", "gain"]]
        canvas = Canvas(mosaic, (880, 392), width_ratios=(1.75, 1), height_ratios=(1, 1.35))
        self.picture = Picture(canvas, "Accuracy, energy and battery life under these settings")
        parts = [box("bk-toolbar", text("<h2>Preset</h2>"), self.preset, self.reset)]
        parts += [text("<p>Robust adds this kit's changes to the paper's method.</p>", "bk-guide")]
        for title, (line, names) in _GROUPS.items():
            parts += [text(words.card_title(f"{title}<small>paper</small>", line), "bk-section")]
            parts += [_row(name, self.controls[name]) for name in names]
        settings, chart = box("bk-card bk-settings", *parts), box("bk-card", self.picture)
        super().__init__(session, "bk-what-if", settings, self.headline, self.cards, chart)

    def _moved(self, name: str, change: Any) -> None:
        if self._held:
            return
        value = change.new
        with errors_shown_in(self.session.alert):
            if name in _DEVICE:
                self.session.change(**{name: value})
            else:
                self.session.change(
                    parameters=self.session.settings.parameters.replace(**{name: value})
                )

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
                if abs(control.value - value) > 1e-6:
                    control.value = value
            self.preset.value = p.name if p.name in PRESETS else None
        finally:
            self._held = False

    def draw(self) -> None:
        settings = self.session.settings
        self._follow(settings)
        now, paper = self.session.comparison, self.session.reference

        def paint(axes: AxesByName) -> None:
            draw_shift(axes["shift"], now, paper)
            draw_battery_days(axes["days"], now, settings)
            draw_life_gained(axes["gain"], now, settings.other_draw_mw)
            axes["shift"].set_title("Accuracy against energy")
            axes["days"].set_title("Battery life, whole device")
            axes["gain"].set_title("Adaptive's gain over BayeSlope")

        self.picture.show(paint)
        line = "F1 is accuracy. Under each figure is its change from the paper's settings."
        self.headline.value = words.heading(words.verdict(now), line)
        self.cards.value = "".join(_card(design, now, paper, settings) for design in DESIGNS)


def _card(design: str, now: Comparison, paper: Comparison, settings: Settings) -> str:
    def figures(comparison: Comparison) -> list[float]:
        f1, energy_mj = (comparison.value(metric, design) for metric in ("f1", "energy_mj"))
        return [f1, energy_mj, days(energy_mj, settings.battery_mah, settings.other_draw_mw)]

    columns = (("F1, %", 1, 1), ("Energy, mJ", 2, -1), ("Battery, days", 1, 1))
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
