"""Error detection: a steady heart keeps RR(n)/RR(n−1) near 1 (lesson 4)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.recording import Floats, InputError, Ints

TAIL_PERCENT = 0.5


def rr_ratios(peaks: Ints) -> Floats:
    """RR(n)/RR(n−1). The first ratio ends at the third peak."""
    rr = np.diff(peaks)
    return rr[1:] / rr[:-1]


def tails(ratios: Floats, percent: float = TAIL_PERCENT) -> tuple[float, float]:
    """The ratios that cut `percent` % off each end of the distribution."""
    if len(ratios) == 0:
        raise InputError("There are no RR ratios to take tails from: give at least three beats.")
    low, high = np.percentile(ratios, [percent, 100 - percent])
    return float(low), float(high)


def leave_one_out_tails(
    ratios_by_subject: Mapping[str, Floats], percent: float = TAIL_PERCENT
) -> dict[str, tuple[float, float]]:
    """Each subject's tails, learnt from all the other subjects."""
    if len(ratios_by_subject) < 2:
        raise InputError("Leave-one-out needs at least two subjects: add recordings of another.")
    return {
        subject: tails(
            np.concatenate([r for other, r in ratios_by_subject.items() if other != subject]),
            percent,
        )
        for subject in ratios_by_subject
    }


@kernel
def in_error(peaks: Ints, first: int, stop: int, low: float, high: float) -> bool:
    """Whether the window holding `peaks[first:stop]` is empty, or ends a ratio in the tails."""
    for n in range(max(first, 2), stop):
        ratio = (peaks[n] - peaks[n - 1]) / (peaks[n - 1] - peaks[n - 2])
        if ratio < low or ratio > high:
            return True
    return first == stop
