"""Relative energy (Rel-En): amplify what stands out from its surroundings (lesson 2)."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._blocks import in_blocks
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import Parameters, odd_samples
from bayeslope_kit.recording import Floats


@kernel
def _energy_ratio(x: Floats, short: int, long: int) -> Floats:
    # With a running total of squares, the energy of any window is one subtraction.
    total = np.empty(len(x) + 1)
    total[0] = running = 0.0
    for i in range(len(x)):
        running += np.float64(x[i]) * np.float64(x[i])
        total[i + 1] = running
    margin = (long - short) // 2
    short_from, short_to, long_to = total[margin:], total[margin + short :], total[long:]
    ratio = np.empty(len(long_to), np.float32)
    for i in range(len(ratio)):
        long_energy = long_to[i] - total[i]
        ratio[i] = (short_to[i] - short_from[i]) / long_energy if long_energy > 0 else 0.0
    return ratio


def energy_ratio(filtered_uv: Floats, p: Parameters) -> Floats:
    """Energy in the short window around each sample, over that in the long one: 0 to 1."""
    short, long = odd_samples(p.short_window_s), odd_samples(p.long_window_s)
    return in_blocks(_energy_ratio, filtered_uv, long // 2, short, long, hold=False)


def relative_energy(filtered_uv: Floats, p: Parameters) -> Floats:
    """Each sample times its energy ratio. The sign is kept."""
    enhanced = energy_ratio(filtered_uv, p)
    enhanced *= filtered_uv
    return enhanced
