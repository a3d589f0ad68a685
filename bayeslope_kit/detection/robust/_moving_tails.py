"""The paper's two proposals for tails that move (lesson 9)."""

from __future__ import annotations

import math

from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._jit import lean_kernel
from bayeslope_kit.detection._parameters import FS_HZ
from bayeslope_kit.recording import Bools, Ints

_INTENSE_RR = 0.5 * FS_HZ  # 120 bpm
_INTENSE_TAIL = 1.15
_ONLINE_BEATS, _ONLINE_SPREADS, _ONLINE_NARROWEST = 32, 4.0, 1.1


@lean_kernel
def current_tails(
    beats: Ints, by_bayeslope: Bools, count: int, constants: Constants
) -> tuple[float, float]:
    """The fixed tails, or narrower ones by one of the two rules that the paper proposes."""
    high = math.inf
    if (
        constants.tails_by_intensity
        and count > 4
        and beats[count - 1] - beats[count - 5] < 4 * _INTENSE_RR
    ):
        high = _INTENSE_TAIL
    elif constants.tails_online:
        spread, n = 0.0, 0
        for k in range(max(count - _ONLINE_BEATS, 2), count):
            if by_bayeslope[k] and by_bayeslope[k - 2]:  # learn from BayeSlope's beats only
                ratio = (beats[k] - beats[k - 1]) / (beats[k - 1] - beats[k - 2])
                spread, n = spread + abs(math.log(ratio)), n + 1
        if n >= 4:
            high = max(math.exp(_ONLINE_SPREADS * spread / n), _ONLINE_NARROWEST)
    return max(constants.tail_low, 1 / high), min(constants.tail_high, high)
