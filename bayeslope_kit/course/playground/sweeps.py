"""The panel that sweeps one or two parameters."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from bayeslope_kit.course.playground import figures as plot
from bayeslope_kit.course.shared.designs import as_code, design_choice
from bayeslope_kit.detection import SPECS, STAGES, Parameters
from bayeslope_kit.evaluation import METHOD_NAMES, METRIC_TITLES, sweep
from bayeslope_kit.io import sweep_csv
from bayeslope_kit.plots import AxesByName, Canvas
from bayeslope_kit.recording import Cohort, InputError
from bayeslope_kit.ui import Panel, Progress, choice, download, slider


def sweep_values(name: str, steps: int, span: tuple[float, float] | None = None) -> tuple[Any, ...]:
    """Every choice of a parameter, or up to `steps` of its slider's stops across `span`."""
    spec = SPECS[name]
    if spec.choices:
        return spec.choices
    first, last = ((end - spec.low) / spec.step for end in span or (spec.low, spec.high))
    stops = np.linspace(round(first), int(last + 1e-6), steps).round()
    return tuple(round(spec.low + spec.step * int(stop), 6) for stop in np.unique(stops))


class Range(widgets.FloatRangeSlider):
    """From where to where the parameter that is named in `chooser` is swept."""

    min: float
    max: float

    def __init__(self, chooser: widgets.ValueWidget) -> None:
        super().__init__(continuous_update=False, readout_format=".3g")
        self.add_class("bk-control").add_class("bk-on-release").add_class("bk-range")
        self.follow(chooser.value)

    def follow(self, name: str) -> None:
        spec = SPECS.get(name)
        numeric = spec is not None and not spec.choices
        low, high, step = (spec.low, spec.high, spec.step) if spec and numeric else (0, 1, 1)
        self.min, self.max = 0.0, 1e6  # so that the ends are never the wrong way round
        self.value, self.min, self.max, self.step = (low, high), low, high, step
        self.description = f"Range ({spec.unit})" if spec and spec.unit else "Range"
        self.disabled, self.layout.visibility = not numeric, "visible" if numeric else "hidden"


class SweepPanel(Panel):
    """`table` holds what is in view, as `bk.sweep` gives it."""

    children: tuple[Any, ...]

    def __init__(self, settings: Callable[[], Parameters], cohorts: widgets.ValueWidget) -> None:
        self._settings, self._progress = settings, Progress()
        self._swept = lru_cache(maxsize=16)(self._sweep)
        self._export: tuple[pd.DataFrame, str, str] | None = None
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
        row.children = (*row.children, widgets.HBox([again, save, self._progress]))

    @property
    def table(self) -> pd.DataFrame:
        return self._shown()[0].copy()

    def csv(self) -> str:
        return sweep_csv(*self._shown())

    def _shown(self) -> tuple[pd.DataFrame, str, str]:
        if self._export is None:
            raise InputError("There is no sweep to save: choose settings that can be run.")
        return self._export

    def _range_of(self, chooser: widgets.ValueWidget) -> Range:
        span = Range(chooser)

        def follow(change: Any) -> None:  # observed first, so the panel's own redraw comes after
            held, self._held = self._held, True
            span.follow(change.new)
            self._held = held

        chooser.observe(follow, "value")
        return span

    def _sweep(self, cohort: Cohort, p: Parameters, design: str, **grid: Any) -> pd.DataFrame:
        return sweep(cohort, p, designs=design, progress=self._progress.over, **grid)

    def _paint(
        self, axes: AxesByName, cohort: Cohort, design: str, steps: int, **given: Any
    ) -> str:
        p, self._export = self._settings(), None
        grid = {
            given[which]: sweep_values(given[which], steps, given[f"{which}_span"])
            for which in ("first", "second")
            if given[which]
        }
        table, (first, *second) = self._swept(cohort, p, design, **grid), grid
        self._export = table, cohort.name, as_code(p)
        f1, energy_mj = (
            table[metric].to_numpy().reshape([len(values) for values in grid.values()])
            for metric in ("f1", "energy_mj")
        )
        for metric, figures, merit in (("f1", f1, f1), ("energy_mj", energy_mj, -energy_mj)):
            ax, now = axes[metric], [getattr(p, name) for name in grid]
            if second:
                plot.draw_sweep_map(ax, list(grid.values()), now, figures, merit)
            else:
                plot.draw_sweep_line(ax, grid[first], now[0], figures, design)
            ax.set(title=METRIC_TITLES[metric], xlabel=SPECS[first].title)
            ax.set_ylabel(SPECS[second[0]].title if second else METHOD_NAMES[design])
        best = np.unravel_index(np.nanargmax(f1), f1.shape)
        where = ", ".join(f"{n}={v[k]!r}" for (n, v), k in zip(grid.items(), best, strict=True))
        gaps = " Where there is no figure, two settings contradict." if np.isnan(f1).any() else ""
        return (
            f"{METHOD_NAMES[design]}: the best F1 here is {f1[best]:.2f} %, for a modelled "
            f"{energy_mj[best]:.2f} mJ, at {where}; {table.attrs['accuracy']}.{gaps}\n"
            f"The rest as in {as_code(p)}"
        )
