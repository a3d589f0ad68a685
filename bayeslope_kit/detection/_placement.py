"""Put each mark on its R wave, at the caller's sampling rate."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.recording import Floats, Ints


@kernel
def snap(signal: Floats, near: Floats, sides: Floats, reach: int) -> Ints:
    """The top (side +1) or bottom (−1) of the signal within `reach` samples of each position."""
    peaks = np.empty(len(near), np.int64)
    for n in range(len(near)):
        centre = min(int(near[n] + 0.5), len(signal) - 1)
        top = last_equal = max(centre - reach, 0)
        for i in range(top + 1, min(centre + reach + 1, len(signal))):
            if sides[n] * signal[i] > sides[n] * signal[top]:
                top = last_equal = i
            elif signal[i] == signal[top] and i == last_equal + 1:
                last_equal = i
        peaks[n] = (top + last_equal) // 2  # the middle of a clipped top
    return peaks
