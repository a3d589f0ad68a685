"""The panel that sweeps one or two parameters."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from bayeslope_kit.course.playground import figures as plot
from bayeslope_kit.course.playground.stepwise import PAUSE_S, StepwiseSweep
from bayeslope_kit.course.shared.designs import as_code, design_choice
from bayeslope_kit.detection import ORDERED_PAIRS, SPECS, STAGES, Parameters
from bayeslope_kit.evaluation import METHOD_NAMES, METRIC_TITLES
from bayeslope_kit.io import sweep_csv
from bayeslope_kit.plots import AxesByName, Canvas
from bayeslope_kit.recording import Cohort, InputError
from bayeslope_kit.ui import Panel, choice, download, errors_shown_in, slider


def sweep_values(name: str, steps: int, span: tuple[float, float] | None = None) -> tuple[Any, ...]:
    """Every choice of a parameter, or up to `steps` of its slider's stops across `span`."""
    spec = SPECS[name]
    if spec.choices:
        return spec.choices
    first, last = ((end - spec.low) / spec.step for end in span or (spec.low, spec.high))
    stops = np.linspace(round(first), int(last + 1e-6), steps).round()
    return tuple(round(spec.low + spec.step * int(stop), 6) for stop in np.unique(stops))


class Range(widgets.FloatRangeSlider):
    """From where to where a parameter is swept: at first, as far as the other settings allow."""

    min: float
    max: float

    def __init__(self, name: str, p: Parameters) -> None:
        super().__init__(continuous_update=False)
        self.add_class("bk-control").add_class("bk-on-release").add_class("bk-range")
        self.follow(name, p)

    def follow(self, name: str, p: Parameters) -> None:
        spec = SPECS.get(name)
        numeric = spec is not None and not spec.choices
        low, high, step = (spec.low, spec.high, spec.step) if spec and numeric else (0, 1, 1)
        self.min, self.max = 0.0, 1e6  # so that the ends are never the wrong way round
        self.value, self.min, self.max, self.step = (low, high), low, high, step
        for smaller, larger in ORDERED_PAIRS:
            if name == smaller:
                self.value = low, getattr(p, larger)
            elif name == larger:
                self.value = getattr(p, smaller), high
        self.readout_format = f".{len(f'{step:g}'.partition('.')[2])}f"
        self.description = f"Range ({spec.unit})" if spec and spec.unit else "Range"
        self.disabled, self.layout.visibility = not numeric, "visible" if numeric else "hidden"


class SweepPanel(Panel):
    """`table` holds what is in view, as `bk.sweep` gives it.

    A change shows at once, and the figures are filled in as they are worked out.
    """

    children: tuple[Any, ...]

    def __init__(self, settings: Callable[[], Parameters], cohorts: widgets.ValueWidget) -> None:
        self._settings, self._sweeps = settings, lru_cache(maxsize=16)(StepwiseSweep)
        self._sweep: StepwiseSweep | None = None
        self._next_step: asyncio.TimerHandle | None = None
        names = sorted(SPECS, key=lambda name: STAGES.index(SPECS[name].stage))
        options = {f"{SPECS[name].stage}: {SPECS[name].label}": name for name in names}
        first = choice("Sweep", options, "upper_threshold")
        second = choice("Against", {"Nothing": "", **options})
        controls = {
            "first": first,
            "first_span": self._range_of(first),
            "second": second,
            "second_span": self._range_of(second),
            "cohort": cohorts,
            "design": design_choice(),
            "steps": slider("Steps", 6, 3, 9, on_release=True),
        }
        super().__init__("Sweep", Canvas([["f1", "energy_mj"]], (900, 300)), self._paint, controls)
        again = widgets.Button(description="Sweep again", tooltip="With the settings above")
        again.on_click(lambda _: self.refresh())
        save = download("Save as CSV", lambda: ("sweep.csv", self.csv()), self.caption)
        row = next(child for child in self.children if first in getattr(child, "children", ()))
        row.children = (*row.children, widgets.HBox([again, save]))

    @property
    def table(self) -> pd.DataFrame:
        return self._shown().table()

    def csv(self) -> str:
        shown = self._shown()
        return sweep_csv(shown.table(), shown.cohort.name, as_code(shown.start))

    def _shown(self) -> StepwiseSweep:
        if self._sweep is None:
            raise InputError("There is no sweep to save: choose settings that can be run.")
        return self._sweep

    def _range_of(self, chooser: widgets.ValueWidget) -> Range:
        span = Range(chooser.value, self._settings())

        def follow(change: Any) -> None:  # observed first, so the panel's own redraw comes after
            held, self._held = self._held, True
            span.follow(change.new, self._settings())
            self._held = held

        chooser.observe(follow, "value")
        return span

    def _go_on(self, sweep: StepwiseSweep) -> None:
        """Have the next setting run soon. The first picture, which a cell waits for, runs all."""
        if self._next_step:
            self._next_step.cancel()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # no event loop, so no page either
            loop = None
        if loop is None or not self.picture.value:
            sweep.table()
        elif not sweep.finished:
            self._next_step = loop.call_later(PAUSE_S, self._step, sweep)

    def _step(self, sweep: StepwiseSweep) -> None:
        with errors_shown_in(self.caption):
            if not sweep.finished:
                sweep.advance()
            self.refresh()

    def _paint(
        self, axes: AxesByName, cohort: Cohort, design: str, steps: int, **given: Any
    ) -> str:
        p, self._sweep = self._settings(), None
        grid = {
            given[which]: sweep_values(given[which], steps, given[f"{which}_span"])
            for which in ("first", "second")
            if given[which]
        }
        sweep, (first, *second) = self._sweeps(cohort, p, design, **grid), grid
        self._sweep = sweep
        self._go_on(sweep)
        f1, energy_mj = sweep.figures("f1"), sweep.figures("energy_mj")
        for metric, figures, merit in (("f1", f1, f1), ("energy_mj", energy_mj, -energy_mj)):
            ax, now = axes[metric], [getattr(p, name) for name in grid]
            if second:
                plot.draw_sweep_map(ax, list(grid.values()), now, figures, merit)
            else:
                plot.draw_sweep_line(ax, grid[first], now[0], figures, design)
            title, ylabel = METHOD_NAMES[design], METRIC_TITLES[metric]
            if second:
                title, ylabel = ylabel, SPECS[second[0]].title
            ax.set(title=title, xlabel=SPECS[first].title, ylabel=ylabel)
        return f"{_finding(sweep)}\nThe rest as in {as_code(p)}"


def _finding(sweep: StepwiseSweep) -> str:
    if not sweep.finished:
        return f"Working: {len(sweep.rows)} of {len(sweep.settings)} settings are done."
    table = sweep.table()
    at = int(np.nanargmax(table["f1"]))
    best, setting = sweep.rows[at], sweep.settings[at]
    where = ", ".join(f"{name}={value!r}" for name, value in setting.items())
    gaps = " Where there is no figure, two settings contradict." if "problem" in table else ""
    return (
        f"{METHOD_NAMES[sweep.design]}: the best F1 here is {best['f1']:.2f} %, for a modelled "
        f"{best['energy_mj']:.2f} mJ, at {where}; {table.attrs['accuracy']}.{gaps}"
    )
