"""Put each mark on its R wave, whichever way up the lead is."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._jit import kernel, lean_kernel
from bayeslope_kit.detection._parameters import FS_HZ
from bayeslope_kit.recording import Floats, Ints

_FIRST_WAVE_SHARE = 0.6
_OPPOSITE_BEAT = 3.0  # a beat that points the other way by this factor is marked on that side
_MEMORY_BEATS = 16
_LAG = round(0.02 * FS_HZ)  # slopes are taken over one period of 50 Hz hum


@lean_kernel
def _vote(qrs: Floats) -> float:
    """+1 if the R wave points up, −1 if down.

    The steepest slope runs between two waves. The earlier is the R wave, unless its other flank
    is so much gentler than the later one's that it must be a Q wave.
    """
    main, steepest = 0, np.float32(0)
    later = qrs[_LAG:]
    for i in range(len(later)):
        slope = abs(later[i] - qrs[i])
        main, steepest = (i, slope) if slope > steepest else (main, steepest)
    later_side = 1.0 if steepest > 0 and later[main] > qrs[main] else -1.0
    before = after = 0.0
    for i in range(max(main - 2 * _LAG, 0), main):
        before = max(before, later_side * (qrs[i] - qrs[i + _LAG]))
    for i in range(main, min(main + 2 * _LAG + 1, len(qrs) - _LAG)):
        after = max(after, later_side * (qrs[i] - qrs[i + _LAG]))
    return -later_side if before > _FIRST_WAVE_SHARE * after else later_side


@kernel
def opening_side(signal: Floats) -> float:
    """Positive if the R waves of these first seconds point up, before any beat is known."""
    total, length = 0.0, len(signal) // 4
    for start in range(0, 4 * length, length):
        quarter, steepest = signal[start : start + length], 0.0
        for i in range(length - _LAG):
            steepest = max(steepest, abs(quarter[i + _LAG] - quarter[i]))
        # The root lets one beat outvote three quarters of noise, and three beats one spike.
        total += _vote(quarter) * steepest**0.5
    return total


@lean_kernel
def _measure(signal: Floats, beat: int, reach: int) -> tuple[int, int, float, float]:
    """A beat's top, its bottom, its height over its depth, and its vote."""
    start = max(beat - reach, 0)
    qrs = signal[start : beat + reach + 1]
    # Heights count from the line between the two ends, so that sway does not move them.
    tilt = (qrs[-1] - qrs[0]) / (len(qrs) - 1)
    up = down = 1e-9
    top = bottom = beat - start
    for i in range(len(qrs)):
        height = qrs[i] - qrs[0] - tilt * i
        top, up = (i, height) if height > up else (top, up)
        bottom, down = (i, -height) if -height > down else (bottom, down)
    return start + top, start + bottom, up / down, _vote(qrs)


@kernel
def onto_r_waves(signal: Floats, beats: Ints, reach: int, first_beats: int) -> tuple[Ints, Floats]:
    """Move each beat to the R wave within `reach` samples. Also returns each one's side, ±1.

    Every beat votes on which way R waves point, and follows the recent majority.
    """
    tops, bottoms = np.empty(len(beats), np.int64), np.empty(len(beats), np.int64)
    tallness, sides = np.empty(len(beats)), np.empty(len(beats))
    for n in range(len(beats)):
        tops[n], bottoms[n], tallness[n], sides[n] = _measure(signal, beats[n], reach)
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
