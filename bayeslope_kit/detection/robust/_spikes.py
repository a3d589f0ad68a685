"""Cut out pacing spikes, which are far narrower than any QRS (lesson 9)."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._jit import kernel, lean_kernel
from bayeslope_kit.recording import Floats

_REACH_S = 0.0085  # a spike is over within this, on each side; an R wave has hardly begun to fall
_ABRUPT = np.float32(3)  # times the movement around it
_SMALLEST_UV = np.float32(100)
_STRIP = 128  # samples tested at a stroke, before any is looked at by itself


@lean_kernel
def _leaps(far_before: float, before: float, x: float, after: float, far_after: float) -> bool:
    """Whether `x` leaps out of the line between its neighbours, while they hardly bend."""
    slope = np.float32(0.5) * (after - before)
    movement = abs(before - far_before - slope) + abs(far_after - after - slope)
    leap = abs(x - np.float32(0.5) * (before + after))
    return bool(leap > _ABRUPT * movement + _SMALLEST_UV)


@kernel
def _remove(signal: Floats, reach: int) -> None:
    for start in range(0, len(signal) - 4 * reach, _STRIP):
        a, b, x = signal[start:], signal[start + reach :], signal[start + 2 * reach :]
        c, d = signal[start + 3 * reach :], signal[start + 4 * reach :]
        length, found = min(_STRIP, len(d)), False
        for i in range(length):
            found |= _leaps(a[i], b[i], x[i], c[i], d[i])
        for i in range(length if found else 0):
            if _leaps(a[i], b[i], x[i], c[i], d[i]):
                for k in range(1, 2 * reach):
                    b[i + k] = b[i] + (c[i] - b[i]) * k / (2 * reach)


def remove_spikes(signal_uv: Floats, fs: float) -> None:
    """Draw a straight line under each spike, in place, before resampling can smear it.

    Below 118 Hz an R wave can be a single sample too, so nothing is removed.
    """
    if reach := int(_REACH_S * fs):
        _remove(signal_uv, reach)
