"""REWARD: two thresholds per window, and a width rule against T waves (lesson 3)."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import FS_HZ, Parameters, samples
from bayeslope_kit.recording import Bools, Floats, Ints

_LOWEST_WINDOW = 0.2


def thresholds(relen: Floats, p: Parameters) -> tuple[Floats, Floats]:
    """Each window's upper and lower threshold. In a mirrored window both lie below the mean."""
    starts = np.arange(0, len(relen), samples(p.window_s))
    lengths = np.minimum(samples(p.window_s), len(relen) - starts)
    mean = np.add.reduceat(relen, starts) / lengths
    height = np.maximum.reduceat(relen, starts) - mean
    if p.guard_windows:
        # A window with no QRS would have its P wave, T wave or noise marked. So none may be far
        # lower than the one before, and those at the ends look further in.
        span = samples(1.5 * p.window_s)
        height[0], height[-1] = relen[:span].max() - mean[0], relen[-span:].max() - mean[-1]
        height[1:] = np.maximum(height[1:], _LOWEST_WINDOW * height[:-1])
    if p.mirror:
        depth = mean - np.minimum.reduceat(relen, starts)
        height = np.where(height < p.mirror_ratio * depth, -depth, height)
    return mean + p.upper_threshold * height, mean + p.lower_threshold * height


@kernel
def _hysteresis(relen: Floats, window: int, upper: Floats, lower: Floats) -> tuple[Ints, Ints]:
    """A peak opens on reaching the upper threshold and closes on falling to the lower one."""
    positions = np.empty(len(relen) // 2 + 1, np.int64)
    widths = np.empty(len(relen) // 2 + 1, np.int64)
    count, opened, top, top_value, side = 0, -1, 0, 0.0, 1.0
    for w in range(len(upper)):
        window_side = -1.0 if upper[w] < lower[w] else 1.0
        opens_at, closes_at = max(window_side * upper[w], 1e-30), window_side * lower[w]
        i, stop = w * window, min((w + 1) * window, len(relen))
        while i < stop:
            if opened < 0:
                while i < stop and window_side * relen[np.uintp(i)] < opens_at:
                    i += 1
                if i < stop:
                    opened = top = i
                    top_value, side = window_side * relen[i], window_side
            elif window_side * relen[i] <= closes_at or side != window_side:
                positions[count], widths[count] = top, i - opened
                count, opened = count + 1, -1
            elif side * relen[i] > top_value:
                top, top_value = i, side * relen[i]
            i += 1
    return positions[:count], widths[:count]


@kernel
def _width_rule(
    positions: Ints, widths: Ints, same_beat: float, t_wave: float, narrow: float, wide: float
) -> Bools:
    """Which peaks stay. Of two close ones, the much wider is taken for a T wave."""
    kept = np.empty(len(positions), np.bool_)
    earlier = -1
    for later in range(len(positions)):
        kept[later] = True
        if earlier >= 0:
            distance = positions[later] - positions[earlier]
            ratio = widths[earlier] / widths[later]
            if distance < max(t_wave, same_beat):
                if ratio >= wide:
                    kept[earlier] = False
                elif ratio <= narrow or distance < same_beat:
                    kept[later] = False
        if kept[later]:
            earlier = later
    return kept


def reward(relen: Floats, upper: Floats, lower: Floats, p: Parameters) -> tuple[Ints, Ints, Bools]:
    """Every peak that crossed the thresholds, its width in samples, and whether it is a beat."""
    positions, widths = _hysteresis(relen, samples(p.window_s), upper, lower)
    limits = p.same_beat_within_s * FS_HZ, p.t_wave_within_s * FS_HZ
    ratios = float(p.narrow_ratio), float(p.wide_ratio)
    return positions, widths, _width_rule(positions, widths, *limits, *ratios)
