"""Long work that is done a little at a time, so that the panels can answer in between."""

from __future__ import annotations

import asyncio
import itertools
import math
import time
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bayeslope_kit.detection import Parameters
from bayeslope_kit.evaluation import Comparison, compare, sweep
from bayeslope_kit.recording import Cohort, Floats, InputError

PAUSE_S = 0.03  # between steps: the kernel reads the page's messages only while it is idle
_BUSY_S = 0.03


async def compare_with_pauses(cohort: Cohort, p: Parameters) -> Comparison:
    """What `bk.compare` gives."""
    parts, rested = [], time.monotonic()
    for recording in cohort:
        parts.append(compare(replace(cohort, recordings=(recording,)), p))
        if time.monotonic() - rested > _BUSY_S:
            await asyncio.sleep(PAUSE_S)
            rested = time.monotonic()
    outcomes = tuple(outcome for part in parts for outcome in part.outcomes)
    return replace(parts[0], cohort=cohort, outcomes=outcomes)


class StepwiseSweep:
    """Once finished, its `table` is what `bk.sweep` gives for the same arguments."""

    def __init__(self, cohort: Cohort, start: Parameters, design: str, **grid: Any) -> None:
        self.cohort, self.start, self.design, self.grid = cohort, start, design, grid
        self.settings = [dict(zip(grid, v, strict=True)) for v in itertools.product(*grid.values())]
        self.rows: list[dict[Any, Any]] = []
        self._last_run: pd.DataFrame | None = None

    @property
    def finished(self) -> bool:
        return len(self.rows) == len(self.settings)

    def advance(self) -> None:
        setting = self.settings[len(self.rows)]
        try:
            self.start.replace(**setting)
        except InputError as error:
            self.rows.append({**setting, "design": self.design, "problem": str(error)})
        else:
            grid: dict[str, Any] = {name: [value] for name, value in setting.items()}
            run = sweep(self.cohort, self.start, designs=self.design, progress=iter, **grid)
            self.rows += run.to_dict("records")
            self._last_run = run

    def figures(self, metric: str) -> Floats:
        """An axis for each parameter. NaN where a setting cannot be run, or has not been yet."""
        known = np.full(len(self.settings), np.nan)
        known[: len(self.rows)] = [row.get(metric, math.nan) for row in self.rows]
        return known.reshape([len(values) for values in self.grid.values()])

    def table(self) -> pd.DataFrame:
        """Runs whatever is left."""
        while not self.finished:
            self.advance()
        if self._last_run is None:
            raise InputError(f"None of these settings can be run. {self.rows[0]['problem']}")
        table = pd.DataFrame(self.rows)
        table = table[list(dict.fromkeys([*self._last_run, *table]))]
        table.attrs = self._last_run.attrs
        return table
