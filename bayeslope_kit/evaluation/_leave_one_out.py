"""The adaptive design as the paper tests it: each subject under tails learnt from the others."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bayeslope_kit.detection import SPECS, Parameters, leave_one_out_tails, rr_ratios
from bayeslope_kit.evaluation._compare import compare
from bayeslope_kit.evaluation._comparison import Comparison
from bayeslope_kit.recording import Floats


def ratios_by_subject(
    comparison: Comparison, design: str = "bayeslope", phase: int | None = None
) -> dict[str, Floats]:
    """The RR ratios in a design's output: what the paper learns its tails from."""
    found: dict[str, list[Floats]] = {}
    for outcome in comparison.select(design, phase):
        if outcome.result:
            found.setdefault(outcome.recording.subject, []).append(rr_ratios(outcome.result.peaks))
    return {subject: np.concatenate(parts) for subject, parts in found.items()}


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
            (outcomes[n],) = compare(
                outcome.recording,
                p,
                designs="adaptive",
                mapping=comparison.mapping,
                chip=comparison.chip,
                cycles=comparison.cycles,
                rule=comparison.rule,
            ).outcomes
    return replace(comparison, outcomes=tuple(outcomes))
