"""The band-pass that the robust preset uses in place of the morphological filter (lesson 9)."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from bayeslope_kit.detection._blocks import in_blocks
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import FS_HZ, Parameters, odd_samples
from bayeslope_kit.recording import Floats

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
    middle = len(taps) // 2
    out = np.zeros(len(x) - 2 * middle, np.float32)
    for start in range(0, len(out), _STRIP):
        strip, centre = out[start : start + _STRIP], x[start + middle :]
        for k in range(middle):
            early, late, tap = x[start + k :], x[start + 2 * middle - k :], taps[k]
            for i in range(len(strip)):
                # The taps sum to 0, so the centre can be taken out: flat then gives exactly 0.
                strip[i] += tap * (early[i] + late[i] - (centre[i] + centre[i]))
    return out


def bandpass_filter(signal_uv: Floats, p: Parameters) -> Floats:
    """Keep the frequencies where a QRS stands out from T waves, sway and muscle."""
    taps = bandpass_taps(p.bandpass_low_hz, p.bandpass_high_hz, p.bandpass_length_s)
    return in_blocks(_convolve, signal_uv, len(taps) // 2, taps)
