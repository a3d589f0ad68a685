"""The adaptive design as the paper tests it: each subject under tails learnt from the others."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection import SPECS, Parameters, leave_one_out_tails
from bayeslope_kit.evaluation._comparison import Comparison, design_outcomes, ratios_by_subject


def with_tails(p: Parameters, low: float, high: float) -> Parameters:
    """`p` with learnt tails, held to the range that the parameters allow."""
    return p.replace(
        **{
            name: float(np.clip(value, SPECS[name].low, SPECS[name].high))
            for name, value in (("tail_low", low), ("tail_high", high))
        }
    )


def leave_one_out(comparison: Comparison, percent: float = 0.5) -> Comparison:
    """The same comparison, with the adaptive design run again under each subject's own tails."""
    learnt = leave_one_out_tails(ratios_by_subject(comparison), percent)
    outcomes = list(comparison.outcomes)
    for n, outcome in enumerate(outcomes):
        if outcome.method == "adaptive":
            p = with_tails(comparison.parameters, *learnt[outcome.recording.subject])
            (outcomes[n],) = design_outcomes(outcome.recording, p, designs=("adaptive",))
    return Comparison(comparison.cohort, comparison.parameters, tuple(outcomes))
