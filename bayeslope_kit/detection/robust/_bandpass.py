"""The band-pass that the robust preset uses in place of the morphological filter (lesson 9)."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from bayeslope_kit.detection._blocks import in_blocks
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import FS_HZ, Parameters, odd_samples
from bayeslope_kit.recording import Floats

_BLOCK = 32_768
_STRIP = 2048  # samples that stay in the fastest cache while every tap passes over them


@lru_cache(maxsize=64)
def bandpass_taps(low_hz: float, high_hz: float, length_s: float) -> Floats:
    """The difference of two windowed-sinc low-passes.

    The taps are symmetric, so every frequency is delayed by the same half length, and a
    wearable can subtract that delay exactly.
    """
    n = odd_samples(length_s)
    time_s = (np.arange(n) - n // 2) / FS_HZ
    wide, narrow = (np.sinc(2 * hz * time_s) * np.hanning(n + 2)[1:-1] for hz in (high_hz, low_hz))
    return (wide / wide.sum() - narrow / narrow.sum()).astype(np.float32)


@kernel
def _convolve(x: Floats, taps: Floats) -> Floats:
    """Each tap serves two samples, one on each side. Five are taken in a pass, for speed."""
    middle = len(taps) // 2
    out = np.zeros(len(x) - 2 * middle, np.float32)
    for start in range(0, len(out), _STRIP):
        strip, centre = out[start : start + _STRIP], x[start + middle :]
        for k in range(0, middle, 5):
            early, late = x[start + k :], x[start + 2 * middle - k - 4 :]
            a, b, c, d, e = taps[k], taps[k + 1], taps[k + 2], taps[k + 3], taps[k + 4]
            for i in range(len(strip)):
                # The taps sum to 0, so the centre can be taken out: flat then gives exactly 0.
                twice = centre[i] + centre[i]
                total = strip[i] + a * (early[i] + late[i + 4] - twice)
                total += b * (early[i + 1] + late[i + 3] - twice)
                total += c * (early[i + 2] + late[i + 2] - twice)
                total += d * (early[i + 3] + late[i + 1] - twice)
                strip[i] = total + e * (early[i + 4] + late[i] - twice)
    return out


def bandpass_filter(signal_uv: Floats, p: Parameters) -> Floats:
    """Keep the frequencies where a QRS stands out from T waves, sway and muscle."""
    taps = bandpass_taps(p.bandpass_low_hz, p.bandpass_high_hz, p.bandpass_length_s)
    if spare := -(len(taps) // 2) % 5:
        taps = np.pad(taps, spare)
    return in_blocks(_convolve, signal_uv, len(taps) // 2, taps, length=_BLOCK)
