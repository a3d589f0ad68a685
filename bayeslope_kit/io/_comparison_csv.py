"""A comparison as one tidy table. docs/dashboard.md specifies it."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator, Sequence

from bayeslope_kit.energy import FITTED
from bayeslope_kit.evaluation import Comparison, Outcome, pool, pooled
from bayeslope_kit.io._writing import spreadsheet_text

#: Later releases may add columns at the end. Any other change needs a new version.
VERSION = 1
_FIGURES = {
    "f1_percent": "f1",
    "ppv_percent": "ppv",
    "sensitivity_percent": "sensitivity",
    "timing_mean_ms": "timing_mean_ms",
    "timing_sd_ms": "timing_sd_ms",
    "triggered_share": "triggered_share",
    "modelled_energy_mj_per_25s": "energy_mj",
}
_COLUMNS = (
    *("format_version", "scope", "recording", "subject", "phase", "method"),
    *("hits", "misses", "false_beats", *_FIGURES),
    *("preset", "cluster_cores", "cohort", "provenance"),
    *("rule", "costs", "one_core_mw", "notes"),
)


def comparison_csv(comparison: Comparison) -> str:
    """A row for each method: over the whole cohort, in each phase, and on each recording."""
    text, cohort = io.StringIO(), comparison.cohort
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(_COLUMNS)
    context = (
        comparison.preset,
        comparison.mapping.cluster_cores,
        spreadsheet_text(cohort.name),
        spreadsheet_text(comparison.provenance),
        comparison.rule,
        spreadsheet_text((comparison.cycles or FITTED).origin),
        f"{comparison.chip.one_core_mw:g}",
        spreadsheet_text(" ".join(cohort.notes)),
    )
    for place, outcomes in _groups(comparison):
        method, score = outcomes[0].method, pool(outcome.score for outcome in outcomes)
        counts = (len(score.hits), len(score.misses), len(score.false_beats))
        figures = (pooled(metric, outcomes) for metric in _FIGURES.values())
        cells = ("" if math.isnan(figure) else f"{figure:z.4f}" for figure in figures)
        rows.writerow(
            (
                VERSION,
                *map(spreadsheet_text, place),
                spreadsheet_text(method),
                *counts,
                *cells,
                *context,
            )
        )
    return text.getvalue()


def _groups(comparison: Comparison) -> Iterator[tuple[Sequence[str], Sequence[Outcome]]]:
    for phase in (None, *comparison.phases):
        for method in comparison.methods:
            scope = "phase" if phase else "cohort"
            yield (scope, "", "", str(phase or "")), comparison.select(method, phase)
    for outcome in comparison.outcomes:
        r = outcome.recording
        yield ("recording", r.name, r.subject, str(r.phase or "")), [outcome]
