"""A comparison laid out like the paper's tables, for the terminal and for pages."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from bayeslope_kit.evaluation._comparison import METHOD_NAMES, Comparison
from bayeslope_kit.evaluation._published import published
from bayeslope_kit.recording import PHASES

METRIC_TITLES = {
    "f1": "F1 (%)",
    "ppv": "PPV (%)",
    "sensitivity": "Sensitivity (%)",
    "error_rate": "Error rate (%)",
    "timing_mean_ms": "Timing error (ms)",
    "triggered_share": "Windows triggered (%)",
    "energy_mj": "Modelled energy (mJ per 25 s)",
}
_SPREAD = {"timing_mean_ms": "timing_sd_ms", "energy_mj": "energy_sd_mj"}


class Row(NamedTuple):
    method: str
    name: str
    ours: list[str]  #: a cell per column; "" where there is no figure
    published: list[str]


def column_titles(comparison: Comparison) -> list[str]:
    return [*(PHASES[phase - 1] for phase in comparison.phases), "Total"]


def _cell(figure: Callable[..., float | None], metric: str, method: str, phase: int | None) -> str:
    value = figure(metric, method, phase)
    if value is None or math.isnan(value):
        return ""
    if metric == "triggered_share":
        return f"{100 * value:.0f}"
    digits = 3 if metric == "energy_mj" else 1
    spread = figure(_SPREAD[metric], method, phase) if metric in _SPREAD else None
    return f"{value:z.{digits}f}" + ("" if spread is None else f" ± {spread:.{digits}f}")


def metric_rows(comparison: Comparison, metric: str) -> list[Row]:
    """A row for each method that has this metric. Timing and energy are mean ± SD."""
    columns = (*comparison.phases, None)
    rows = []
    for method in comparison.methods:
        ours, theirs = (
            list(map(partial(_cell, figure, metric, method), columns))
            for figure in (comparison.value, published)
        )
        if any(ours):
            rows.append(Row(method, METHOD_NAMES[method], ours, theirs))
    return rows
