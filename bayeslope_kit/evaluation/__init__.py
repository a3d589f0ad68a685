"""Scoring, baselines, the cohort comparison and the paper's published figures."""

from bayeslope_kit.evaluation._baselines import BASELINES, baseline_peaks
from bayeslope_kit.evaluation._comparison import (
    METHOD_NAMES,
    METRICS,
    Comparison,
    Outcome,
    baseline_outcome,
    compare,
    energy_saved_percent,
    ratios_by_subject,
)
from bayeslope_kit.evaluation._leave_one_out import leave_one_out, with_tails
from bayeslope_kit.evaluation._published import published
from bayeslope_kit.evaluation._scoring import TOLERANCE_S, Score, pool, score
from bayeslope_kit.evaluation._study import Study, study
from bayeslope_kit.evaluation._table import METRIC_TITLES, Row, column_titles, metric_rows

__all__ = [
    "BASELINES",
    "METHOD_NAMES",
    "METRICS",
    "METRIC_TITLES",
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
    "metric_rows",
    "pool",
    "published",
    "ratios_by_subject",
    "score",
    "study",
    "with_tails",
]
