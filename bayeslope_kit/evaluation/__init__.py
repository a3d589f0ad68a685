"""Scoring, baselines, comparisons, sweeps and the paper's published figures."""

from bayeslope_kit.evaluation._baselines import BASELINES, baseline_peaks
from bayeslope_kit.evaluation._compare import baseline_outcome, compare
from bayeslope_kit.evaluation._comparison import Comparison, energy_saved_percent
from bayeslope_kit.evaluation._leave_one_out import leave_one_out, ratios_by_subject, with_tails
from bayeslope_kit.evaluation._outcome import (
    METHOD_NAMES,
    METRICS,
    Outcome,
    method_name,
    pooled,
    scored,
)
from bayeslope_kit.evaluation._published import published
from bayeslope_kit.evaluation._scoring import RULES, TOLERANCE_S, Score, pool, score
from bayeslope_kit.evaluation._study import Study, study
from bayeslope_kit.evaluation._sweep import sweep
from bayeslope_kit.evaluation._table import METRIC_TITLES, Row, column_titles, metric_rows

__all__ = [
    "BASELINES",
    "METHOD_NAMES",
    "METRICS",
    "METRIC_TITLES",
    "RULES",
    "TOLERANCE_S",
    "Comparison",
    "Outcome",
    "Row",
    "Score",
    "Study",
    "baseline_outcome",
    "baseline_peaks",
    "column_titles",
    "compare",
    "energy_saved_percent",
    "leave_one_out",
    "method_name",
    "metric_rows",
    "pool",
    "pooled",
    "published",
    "ratios_by_subject",
    "score",
    "scored",
    "study",
    "sweep",
    "with_tails",
]
