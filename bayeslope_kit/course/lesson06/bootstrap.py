"""The same study with other volunteers."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.evaluation import Comparison, pool
from bayeslope_kit.recording import Floats


def repeated_studies(
    comparison: Comparison, volunteers: int, studies: int = 400
) -> dict[str, Floats]:
    """Each method's pooled F1 in studies whose subjects are drawn, with replacement, from these.

    This is the bootstrap. Every method meets the same subjects, so differences are paired.
    """
    subjects = comparison.cohort.subjects
    drawn = np.random.default_rng(0).integers(len(subjects), size=(volunteers, studies))
    f1 = {}
    for method in comparison.methods:
        scores = [pool(o.score for o in comparison.select(method, subject=s)) for s in subjects]
        hits, errors = np.array([(len(s.hits), s.errors) for s in scores]).T[:, drawn].sum(axis=1)
        f1[method] = 100 * hits / (hits + errors / 2)
    return f1
