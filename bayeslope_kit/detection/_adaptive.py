"""The adaptive design: hand each window to REWARD or to BayeSlope (lesson 6)."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._bayeslope import Constants, bayeslope, first_high_centroid
from bayeslope_kit.detection._error_test import in_error
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.recording import Bools, Floats, Ints


@kernel
def hand_over(
    relen: Floats,
    window: int,
    reward_peaks: Ints,
    first_peak: Ints,
    tails: Floats,
    flagged: Bools,
    triggered: Bools,
    c: Constants,
    trace: Floats,
) -> tuple[Ints, Bools]:
    """The beats, and whether BayeSlope gave each. Fills in `flagged` and `triggered`.

    `first_peak[w]` indexes REWARD's first peak in window w or later. Windows that come in
    already triggered go to BayeSlope whatever the error test says.
    """
    beats = np.empty(len(relen) // (c.refractory // 2) + len(reward_peaks) + 2, np.int64)
    from_bayeslope = np.zeros(len(beats), np.bool_)
    centroids = np.zeros(4)  # high, low, and how many slopes each stands for
    count = resume = 0
    for w in range(len(flagged)):
        # An error also sends the window before it to BayeSlope, so the test runs one ahead.
        if w + 1 < len(flagged) and not triggered[w + 1]:
            low, high = tails[w + 1, 0], tails[w + 1, 1]
            if in_error(reward_peaks, first_peak[w + 1], first_peak[w + 2], low, high):
                flagged[w + 1] = triggered[w] = triggered[w + 1] = True
        start = w * window
        if triggered[w]:
            if centroids[2] == 0:
                two_windows = relen[start : start + 2 * window]
                centroids[0] = first_high_centroid(two_windows, c.start_percentile)
                centroids[1], centroids[2], centroids[3] = c.start_low, 1.0, 1.0
            before = count
            count, resume = bayeslope(
                relen, max(start, resume), start + window, centroids, beats, count, c, trace
            )
            for n in range(before, count):
                from_bayeslope[n] = True
            continue
        # The detectors can put one beat on opposite sides of the seam between them. So REWARD
        # takes over a QRS early, and leaves out what BayeSlope has already reported.
        first = first_peak[w]
        if w > 0 and triggered[w - 1] and first > 0 and reward_peaks[first - 1] > start - c.qrs_max:
            first -= 1
        for peak in reward_peaks[first : first_peak[w + 1]]:
            if not (
                count and from_bayeslope[count - 1] and peak <= beats[count - 1] + c.refractory
            ):
                beats[count] = peak
                count += 1
    return beats[:count], from_bayeslope[:count]
