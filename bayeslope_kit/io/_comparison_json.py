"""A comparison as JSON. Within a version, keys are only ever added."""

from __future__ import annotations

import json
import math
from typing import Any

from bayeslope_kit.evaluation import METRICS, Comparison, published

_FORMAT_VERSION = 1


def comparison_json(comparison: Comparison, tails: str) -> str:
    """Our figures and the paper's. `tails` says where the error test's tails came from."""

    def figures(source: Any, **where: Any) -> dict[str, dict[str, float | None]]:
        def known(value: float | None) -> float | None:
            return None if value is None or math.isnan(value) else value

        return {
            method: {metric: known(source(metric, method, **where)) for metric in METRICS}
            for method in comparison.methods
        }

    cohort, ours = comparison.cohort, comparison.value
    document = {
        "format": "bayeslope-comparison",
        "version": _FORMAT_VERSION,
        "cohort": cohort.name,
        "simulated": cohort.simulated,
        "accuracy": comparison.provenance,
        "energy": "modelled, per 25.05 s",
        "preset": comparison.preset,
        "tails": tails,
        "rule": comparison.rule,
        "records": [recording.name for recording in cohort],
        "notes": cohort.notes,
        "total": figures(ours),
        "by_phase": {phase: figures(ours, phase=phase) for phase in comparison.phases},
        "by_subject": {subject: figures(ours, subject=subject) for subject in cohort.subjects},
        "published": {
            "total": figures(published),
            "by_phase": {phase: figures(published, phase=phase) for phase in comparison.phases},
        },
    }
    return json.dumps(document, indent=1)
