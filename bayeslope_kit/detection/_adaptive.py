"""The adaptive design: hand each window to REWARD or to BayeSlope (lesson 6)."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._bayeslope import bayeslope
from bayeslope_kit.detection._centroids import HIGH_COUNT, start_centroids
from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._error_test import in_error
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection.robust._blind_spot import in_blind_spot
from bayeslope_kit.detection.robust._moving_tails import current_tails
from bayeslope_kit.detection.robust._restart import keep_centroids_on_beats
from bayeslope_kit.recording import Bools, Floats, Ints


@kernel
def hand_over(
    filtered: Floats,
    relen: Floats,
    reward_peaks: Ints,
    first_peak: Ints,
    tails: Floats,
    flagged: Bools,
    triggered: Bools,
    constants: Constants,
    trace: Floats,
) -> tuple[Ints, Bools]:
    """The beats, and whether BayeSlope gave each. Fills in `tails`, `flagged` and `triggered`.

    `first_peak[w]` indexes REWARD's first peak in window w or later. Windows that come in
    already triggered go to BayeSlope without a test.
    """
    beats = np.empty(len(relen) // (constants.refractory // 2) + len(reward_peaks) + 2, np.int64)
    by_bayeslope = np.empty(len(beats), np.bool_)
    signed = np.empty(constants.qrs_max + 2, np.float32)
    centroids, slopes = np.zeros(4), np.zeros(len(flagged))
    count = resume = int(np.int64(0))  # a literal 0 would make numba compile the callees twice
    if constants.guard_windows and not triggered[0]:  # the paper never tests the first window
        flagged[0] = triggered[0] = in_error(
            reward_peaks, first_peak[0], first_peak[1], constants.tail_low, constants.tail_high
        )
    for w in range(len(flagged)):
        # An error also sends the window before it to BayeSlope, so the test runs one ahead.
        if w + 1 < len(flagged) and not triggered[w + 1]:
            first, stop = first_peak[w + 1], first_peak[w + 2]
            low, high = tails[w + 1, 0], tails[w + 1, 1] = current_tails(
                beats, by_bayeslope, count, constants
            )
            error = in_error(reward_peaks, first, stop, low, high)
            if constants.guard_windows and 1 < first == stop and w + 2 == len(flagged):
                # The last window may be empty just because it ends before the next beat is due.
                last, rr = reward_peaks[-1], reward_peaks[-1] - reward_peaks[-2]
                error = len(relen) - last > rr
            if error or (
                constants.blind_spot_check
                and in_blind_spot(filtered, reward_peaks, first, stop, constants)
            ):
                flagged[w + 1] = triggered[w] = triggered[w + 1] = True

        start = w * constants.window
        if triggered[w]:
            if constants.restart:
                keep_centroids_on_beats(relen, w, slopes, centroids, constants)
            elif (
                centroids[HIGH_COUNT] == 0
            ):  # BayeSlope's first run; after it the centroids persist
                start_centroids(relen[start : start + 2 * constants.window], centroids, constants)
            start, stop = max(start, resume), start + constants.window
            count, resume = bayeslope(
                filtered,
                relen,
                start,
                stop,
                centroids,
                beats,
                by_bayeslope,
                count,
                constants,
                signed,
                trace,
            )
            continue

        # The detectors can put one beat on opposite sides of the seam between them. So REWARD
        # takes over a QRS early, and leaves out what BayeSlope has already reported.
        first = first_peak[w]
        if (
            w > 0
            and triggered[w - 1]
            and first > 0
            and reward_peaks[first - 1] > start - constants.qrs_max
        ):
            first -= 1
        for peak in reward_peaks[first : first_peak[w + 1]]:
            if not (
                count
                and by_bayeslope[count - 1]
                and peak <= beats[count - 1] + constants.refractory
            ):
                beats[count], by_bayeslope[count] = peak, False
                count += 1
    return beats[:count], by_bayeslope[:count]
