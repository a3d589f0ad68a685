"""Relative energy (Rel-En): amplify what stands out from its surroundings (lesson 2)."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._blocks import in_blocks
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import Parameters, odd_samples
from bayeslope_kit.recording import Floats


@kernel
def _energy_ratio(x: Floats, short: int, long: int, times_sample: bool) -> Floats:
    # With a running total of squares, the energy of any window is one subtraction.
    total = np.empty(len(x) + 1)
    total[0] = running = 0.0
    for pair in range(len(x) // 2):  # two at a time, since each addition waits for the last
        first, second = np.float64(x[2 * pair]) ** 2, np.float64(x[2 * pair + 1]) ** 2
        total[2 * pair + 1] = running + first
        total[2 * pair + 2] = running = running + (first + second)
    if len(x) % 2:
        total[-1] = running + np.float64(x[-1]) ** 2
    margin = (long - short) // 2
    short_from, short_to, long_to = total[margin:], total[margin + short :], total[long:]
    out, centred = np.empty(len(long_to), np.float32), x[long // 2 :]
    for i in range(len(out)):
        long_energy = long_to[i] - total[i]
        ratio = np.float32((short_to[i] - short_from[i]) / long_energy if long_energy > 0 else 0.0)
        out[i] = ratio * centred[i] if times_sample else ratio
    return out


def _in_blocks(filtered_uv: Floats, p: Parameters, times_sample: bool) -> Floats:
    short, long = odd_samples(p.short_window_s), odd_samples(p.long_window_s)
    return in_blocks(_energy_ratio, filtered_uv, long // 2, short, long, times_sample, hold=False)


def energy_ratio(filtered_uv: Floats, p: Parameters) -> Floats:
    """Energy in the short window around each sample, over that in the long one: 0 to 1."""
    return _in_blocks(filtered_uv, p, times_sample=False)


def relative_energy(filtered_uv: Floats, p: Parameters) -> Floats:
    """Each sample times its energy ratio. The sign is kept."""
    return _in_blocks(filtered_uv, p, times_sample=True)
