"""Put each mark on its R wave, whichever way up the lead is."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.recording import Floats, Ints

_FIRST_WAVE_SHARE = 0.45  # an R wave is at least this much of the S wave after it; a Q wave is less
_OPPOSITE_BEAT = 3.0  # a beat that points the other way by this factor is marked on that side
_MEMORY_BEATS = 16


@kernel
def onto_r_waves(signal: Floats, beats: Ints, reach: int, first_beats: int) -> tuple[Ints, Floats]:
    """Move each beat to the R wave within `reach` samples. Also returns each one's side, ±1.

    Every beat votes on which way R waves point, and follows the recent majority.
    """
    tops, bottoms = np.empty(len(beats), np.int64), np.empty(len(beats), np.int64)
    tallness, sides = np.empty(len(beats)), np.empty(len(beats))
    for n in range(len(beats)):
        start, end = max(beats[n] - reach, 0), min(beats[n] + reach, len(signal) - 1)
        # Heights count from the line between the two ends, so that sway does not tilt the vote.
        tilt = (signal[end] - signal[start]) / (end - start)
        up = down = 1e-9
        tops[n] = bottoms[n] = beats[n]
        for i in range(start, end + 1):
            height = signal[i] - signal[start] - tilt * (i - start)
            if height > up:
                up, tops[n] = height, i
            elif -height > down:
                down, bottoms[n] = -height, i
        tallness[n] = up / down
        needed = _FIRST_WAVE_SHARE if tops[n] < bottoms[n] else 1 / _FIRST_WAVE_SHARE
        sides[n] = 1.0 if tallness[n] > needed else -1.0
    majority = 0.0
    for n in range(first_beats):
        majority += sides[n]
    for n in range(len(beats)):
        majority += sides[n] - majority / _MEMORY_BEATS
        needed = 1 / _OPPOSITE_BEAT if majority > 0 else _OPPOSITE_BEAT
        if tallness[n] > needed:
            sides[n] = 1.0
        else:
            sides[n], tops[n] = -1.0, bottoms[n]
    return tops, sides


@kernel
def snap(signal: Floats, near: Floats, sides: Floats, reach: int) -> Ints:
    """The top (side +1) or bottom (−1) of the signal within `reach` samples of each position."""
    peaks = np.empty(len(near), np.int64)
    for n in range(len(near)):
        centre = min(int(near[n] + 0.5), len(signal) - 1)
        top = max(centre - reach, 0)
        for i in range(top + 1, min(centre + reach + 1, len(signal))):
            if sides[n] * signal[i] > sides[n] * signal[top]:
                top = i
        first = last = top
        while first > max(top - 5 * reach, 0) and signal[first - 1] == signal[top]:
            first -= 1
        while last < min(top + 5 * reach, len(signal) - 1) and signal[last + 1] == signal[top]:
            last += 1
        peaks[n] = (first + last) // 2  # the middle of a clipped top
    return peaks
