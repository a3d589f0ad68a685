"""Bring a signal to the detectors' 250 Hz.

This gives what `scipy.signal.resample_poly` does, but importing that takes over a second.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

import numpy as np

from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import FS_HZ
from bayeslope_kit.recording import Floats

_LOBES = 10  # of the sinc, on each side


@lru_cache(maxsize=8)
def _phases(up: int, down: int) -> Floats:
    """A windowed-sinc low-pass, with a row for each place of an output between two inputs."""
    period = max(up, down)
    half = _LOBES * period
    taps = np.sinc(np.arange(-half, half + 1) / period) * np.kaiser(2 * half + 1, 5.0)
    reach = half // up + 1
    padded = np.pad(taps * up / taps.sum(), 2 * up)
    offsets = up * np.arange(-reach, reach + 1) - np.arange(up)[:, None]
    return padded[half + 2 * up + offsets].astype(np.float32)


@kernel
def _polyphase(signal: Floats, phases: Floats, down: int) -> Floats:
    up, width = phases.shape
    out = np.empty(-(-len(signal) * up // down), np.float32)
    for n in range(len(out)):
        first, phase, total = n * down // up - width // 2, n * down % up, np.float32(0)
        for k in range(width):  # beyond its ends the signal holds its last value
            total += phases[phase, k] * signal[min(max(first + k, 0), len(signal) - 1)]
        out[n] = total
    return out


def resample(signal: Floats, fs: float) -> tuple[Floats, float]:
    """The signal at a rate within 0.1 % of 250 Hz, and that rate."""
    ratio = Fraction(FS_HZ / fs).limit_denominator(1000)
    if ratio == 1:
        return signal, fs
    up, down = ratio.as_integer_ratio()
    return _polyphase(signal, _phases(up, down), down), fs * up / down
