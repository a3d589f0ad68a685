"""Look between two beats for a missed one (lesson 9).

With every second beat missed, RR ratios stay near 1 and the prior expects the wrong interval.
Only the signal itself can tell.
"""

from __future__ import annotations

import math

from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._jit import lean_kernel
from bayeslope_kit.detection._parameters import FS_HZ
from bayeslope_kit.recording import Floats, Ints

_HALF_QRS = round(0.06 * FS_HZ)
_OFF_CENTRE = 0.06  # of the interval
_SMALLEST = 0.2  # of the beats on either side


@lean_kernel
def likeness(signal: Floats, a: int, b: int, reach: int) -> float:
    """The correlation, −1 to 1, of the signal within `reach` samples of `a` and of `b`."""
    if a < reach or b + reach >= len(signal):
        return 0.0
    first, second = signal[a - reach : a + reach + 1], signal[b - reach : b + reach + 1]
    ab = aa = bb = 1e-30
    for k in range(len(first)):
        ab += first[k] * second[k]
        aa += first[k] * first[k]
        bb += second[k] * second[k]
    return ab / math.sqrt(aa * bb)


@lean_kernel
def hidden_beat(filtered: Floats, a: int, b: int, constants: Constants) -> int:
    """Where a smaller copy of beat `a` lies about halfway to beat `b`, or 0 if none does."""
    if not 2 * constants.refractory < b - a < 1.5 * constants.window:
        return 0
    side = 1.0 if filtered[a] > 0 else -1.0
    start = a + 2 * _HALF_QRS
    top, height = 0, _SMALLEST * min(abs(filtered[a]), abs(filtered[b]))
    for k, value in enumerate(filtered[start : b - 2 * _HALF_QRS]):
        if side * value > height:
            top, height = start + k, side * value
    # Noise seldom peaks just halfway, and a T wave that does is too blunt to pass for a QRS.
    halfway = abs(top - (a + b) / 2) < _OFF_CENTRE * (b - a)
    room = min(top - a, b - top) > constants.refractory
    return (
        top
        if halfway and room and likeness(filtered, a, top, _HALF_QRS) > constants.likeness
        else 0
    )


@lean_kernel
def in_blind_spot(
    filtered: Floats, peaks: Ints, first: int, stop: int, constants: Constants
) -> bool:
    """Whether two intervals in a row, ending in `peaks[first:stop]`, each hide a beat.

    Noise fakes one now and then, and a trigger costs energy.
    """
    for n in range(max(first, 2), stop):
        a, b, d = peaks[n - 2], peaks[n - 1], peaks[n]
        if hidden_beat(filtered, b, d, constants) and hidden_beat(filtered, a, b, constants):
            return True
    return False
