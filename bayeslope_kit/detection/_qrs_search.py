"""From a run of steep slopes to one R peak (lesson 5)."""

from __future__ import annotations

from bayeslope_kit.detection._jit import lean_kernel
from bayeslope_kit.recording import Floats


@lean_kernel
def locate(relen: Floats, signed: Floats, opened: int, length: int, earliest: int) -> int:
    """The R peak of a QRS: climb from its steepest rise to the top of Rel-En."""
    rise = fall = plain_rise = plain_fall = 0
    up = down = relen[opened] - relen[opened - 1]
    for k in range(length):
        rise = k if signed[k] > signed[rise] else rise
        fall = k if signed[k] < signed[fall] else fall
        difference = relen[opened + k] - relen[opened + k - 1]
        if difference > up:
            plain_rise, up = k, difference
        if difference < down:
            plain_fall, down = k, difference
    if rise < fall:
        peak = opened + rise
    elif plain_rise < plain_fall:
        peak = opened + plain_rise
    else:  # the steepest rise is the way out of a deep S wave, so look before the fall
        peak = opened + plain_fall
        for i in range(opened, opened + plain_fall):
            if relen[i] - relen[i - 1] > relen[peak] - relen[peak - 1]:
                peak = i
    while peak + 1 < min(len(relen), opened + len(signed)) and relen[peak + 1] > relen[peak]:
        peak += 1
    while peak > earliest and relen[peak - 1] > relen[peak]:
        peak -= 1
    return peak
