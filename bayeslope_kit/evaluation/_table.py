"""A comparison laid out like the paper's tables, for the terminal and for pages."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from html import escape
from typing import TYPE_CHECKING, NamedTuple

from bayeslope_kit.evaluation._outcome import method_name
from bayeslope_kit.evaluation._published import published
from bayeslope_kit.recording import PHASES, counted

if TYPE_CHECKING:
    from bayeslope_kit.evaluation._comparison import Comparison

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
            rows.append(Row(method, method_name(method), ours, theirs))
    return rows


def summary_html(comparison: Comparison) -> str:
    """A row for each method, with its figures over the whole cohort."""
    metrics = [metric for metric in METRIC_TITLES if metric != "error_rate"]
    head = "".join(f"<th>{METRIC_TITLES[metric]}</th>" for metric in metrics)
    body = ""
    for method in comparison.methods:
        cells = (_cell(comparison.value, metric, method, None) or "–" for metric in metrics)
        body += f"<tr><th>{escape(method_name(method))}</th><td>{'</td><td>'.join(cells)}</td></tr>"
    cohort = comparison.cohort
    caption = (
        f"{cohort.name}, {counted(len(cohort), 'recording')}: {comparison.provenance}; "
        f"{comparison.preset} preset. Our energies are {comparison.energy_provenance}. "
        + " ".join(cohort.notes)
    )
    # The classes keep a notebook from reading a name with $ in it as a formula.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f'<caption style="caption-side: bottom; text-align: left">{escape(caption)}</caption>'
        f"<thead><tr><th></th>{head}</tr></thead><tbody>{body}</tbody></table>"
    )
