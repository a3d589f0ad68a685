"""Every wave that might be a QRS, and what is known of it (lesson 9).

The signal is summed up in cells of 20 ms. Sizes are natural logarithms of µV, so that a
difference is a ratio: 0.7 is twice, and 2.3 ten times.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection._jit import inline_kernel, kernel, summing_kernel
from bayeslope_kit.recording import Floats, Ints

CELL = 5  # samples: one period of 50 Hz hum
SHAPE = 32  # samples that are compared, 128 ms
COPY = 0.985  #: a likeness that needs no second opinion
_SLOW = 3  # cells on each side, against which a broad wave is measured
_BROAD_SHARE = np.float32(0.4)
_APART = 3  # a wave is the largest within this many cells
_AROUND = 25  # cells on each side that give its background
_T_WAVE_WITHIN, _T_WAVE_BLUNTNESS = 100, 0.4  # samples, and see `bluntness`
_UNREST_AROUND = 50  # and that give its unrest
_T_FROM, _T_UNTIL, _T_HALF = 10, 18, 5  # cells: where a wave's own T wave peaks, and its flanks
_LEAST_T, _NEXT_QRS = 0.09, 0.2  # of the wave's height
_FAINT_UV = np.float32(1e-3)
_LEAST_RISE = 0.55  # above the background; anything lower is part of it


class Waves(NamedTuple):
    """A column for each property, and an entry for each wave."""

    at: Ints  #: the band-passed signal's largest excursion
    top: Ints  #: its highest and its lowest sample
    bottom: Ints
    sharp: Floats  #: its size after the band-pass, where a narrow QRS stands out
    broad: Floats  #: its size at about 4 to 12 Hz, where a wide one does
    contrast: Floats  #: `sharp` over the background: about 1.2 in noise, and 3 to 4 for a clean QRS
    unrest: Floats  #: the background of `broad`, which a moving electrode raises
    own_t: Floats  #: 0 to 1: how clearly a T wave follows that points the other way


@kernel
def _cells(signal: Floats, band: Floats) -> tuple[Floats, Floats, Floats]:
    """Each cell's largest band-passed sample, its height over those 60 ms away, and its level."""
    n = len(signal) // CELL
    sharp, broad = np.empty(n, np.float32), np.zeros(n, np.float32)
    level = np.empty(n + 2 * _SLOW, np.float32)
    for c in range(n):
        largest = _FAINT_UV
        for k in range(CELL):
            value = abs(band[CELL * c + k])
            largest = value if value > largest else largest
        sharp[c] = largest
    inner, samples = level[_SLOW + 1 :], signal[3:]
    for c in range(n - 2):  # a triangle two cells wide, so that hum cannot fold down
        total = np.float32(0)
        for k in range(2 * CELL - 1):
            total += np.float32((CELL - abs(k - CELL + 1)) / CELL**2) * samples[CELL * c + k]
        inner[c] = total
    for k in range(_SLOW + 1):
        level[k], level[-1 - k] = inner[0], inner[n - 3]
    for c in range(n):
        height = level[c + _SLOW] - np.float32(0.5) * (level[c] + level[c + 2 * _SLOW])
        broad[c] = abs(height) + _FAINT_UV
    return sharp, broad, level[_SLOW : n + _SLOW]


@kernel
def _crests(sharp: Floats, broad: Floats, log_sharp: Floats) -> tuple[Ints, Floats]:
    """The cells that top their neighbours and rise out of the background, and that background.

    The background is a mean of logarithms, which the beats themselves hardly raise.
    """
    n = len(sharp)
    height, is_top = np.zeros(n + 2 * _APART, np.float32), np.empty(n, np.bool_)
    for c in range(n):
        height[c + _APART] = sharp[c] + _BROAD_SHARE * broad[c]
    for c in range(n):
        own, tops = height[c + _APART], True
        for k in range(_APART):
            tops &= (own > height[c + k]) & (own >= height[c + _APART + 1 + k])
        is_top[c] = tops
    crests, total = np.empty(n // _APART + 2, np.int64), np.empty(n + 1)
    count, total[0], running = 0, 0.0, 0.0
    for c in range(n):  # without a branch, which the processor could not predict
        total[c + 1] = running = running + log_sharp[c]
        crests[np.uintp(count)] = c
        count += is_top[c]
    background, kept = np.empty(count + 1), 0
    for c in crests[:count]:
        first, stop = max(c - _AROUND, 0), min(c + _AROUND + 1, n)
        crests[kept], background[kept] = c, (total[stop] - total[first]) / (stop - first)
        own = max(log_sharp[max(c - 1, 0)], log_sharp[c], log_sharp[min(c + 1, n - 1)])
        kept += own > background[kept] + _LEAST_RISE
    return crests[:kept], background[:kept]


@kernel
def _extremes(band: Floats, broad: Floats, crests: Ints) -> tuple[Ints, Floats]:
    """Within two cells of each crest: the places that `Waves` lists, and the two sizes in µV."""
    places, sizes = np.empty((3, len(crests)), np.int64), np.empty((2, len(crests)), np.float32)
    for n, c in enumerate(crests):
        first = min(max(c - 2, 0), len(broad) - 5)
        near = band[CELL * first :]
        top = bottom = 0
        highest = lowest = near[0]
        for i in range(1, 5 * CELL):
            top, highest = (i, near[i]) if near[i] > highest else (top, highest)
            bottom, lowest = (i, near[i]) if near[i] < lowest else (bottom, lowest)
        widest = _FAINT_UV
        for value in broad[first : first + 5]:
            widest = value if value > widest else widest
        places[0, n] = CELL * first + (top if highest >= -lowest else bottom)
        places[1, n], places[2, n] = CELL * first + top, CELL * first + bottom
        sizes[0, n], sizes[1, n] = highest - lowest + _FAINT_UV, widest
    return places, sizes


@kernel
def _unrest(log_broad: Floats, crests: Ints) -> Floats:
    """The mean of `log_broad` around each crest."""
    total, unrest = np.empty(len(log_broad) + 1), np.empty(len(crests))
    total[0] = running = 0.0
    for c in range(len(log_broad)):
        total[c + 1] = running = running + log_broad[c]
    for n, c in enumerate(crests):
        first, stop = max(c - _UNREST_AROUND, 0), min(c + _UNREST_AROUND + 1, len(log_broad))
        unrest[n] = (total[stop] - total[first]) / (stop - first)
    return unrest


@kernel
def _own_t_waves(sharp: Floats, level: Floats, crests: Ints) -> Floats:
    """A ventricular beat is followed by a trough, its T wave. A P or T wave is not."""
    own_t = np.zeros(len(crests))
    for n, crest in enumerate(crests):
        if not _T_HALF <= crest < len(level) - _T_UNTIL - _T_HALF:
            continue
        height = level[crest] - np.float32(0.5) * (level[crest - _T_HALF] + level[crest + _T_HALF])
        side, depth = np.sign(height), np.float32(0)
        for c in range(crest + _T_FROM, crest + _T_UNTIL):
            if sharp[c + _T_HALF] > _NEXT_QRS * abs(height):
                break
            before, after = level[c - _T_HALF] - level[c], level[c + _T_HALF] - level[c]
            depth = max(depth, min(side * before, side * after))
        own_t[n] = min(max(depth / (_LEAST_T * abs(height) + _FAINT_UV) - 1, 0.0), 1.0)
    return own_t


def find_waves(signal_uv: Floats, band_uv: Floats, resumes: Ints) -> Waves:
    """`resumes` are the samples at which the signal starts, or starts again after a gap."""
    sharp, broad, level = _cells(signal_uv, band_uv)
    crests, background = _crests(sharp, broad, np.log(sharp))
    (at, top, bottom), sizes = _extremes(band_uv, broad, crests)
    unrest, own_t = _unrest(np.log(broad), crests), _own_t_waves(sharp, level, crests)
    sharp, broad = np.log(sizes).astype(np.float64)
    contrast = sharp - background
    for first, stop in at.searchsorted(resumes[:, None] + (0, _T_WAVE_WITHIN)).tolist():
        # The T wave of a beat that was not recorded has nothing to be compared with.
        contrast[first:stop] *= broad[first:stop] - sharp[first:stop] < _T_WAVE_BLUNTNESS
    return Waves(at, top, bottom, sharp, broad, contrast, unrest, own_t)


@summing_kernel
def correlation(a: Floats, i: int, b: Floats, j: int) -> float:
    """−1 to 1, of the `SHAPE` samples around `a[i]` and around `b[j]`; 0 if one is cut off."""
    x, y = a[max(i - SHAPE // 2, 0) : i + SHAPE // 2], b[max(j - SHAPE // 2, 0) : j + SHAPE // 2]
    if len(x) != len(y):
        return 0.0
    xy = xx = yy = np.float32(0)
    for k in range(len(x)):
        xy, xx, yy = xy + x[k] * y[k], xx + x[k] * x[k], yy + y[k] * y[k]
    return float(xy / np.sqrt(np.float64(xx) * np.float64(yy) + 1e-30))


@inline_kernel
def alike(band: Floats, waves: Waves, k: int, other: int) -> float:
    """The likeness of two waves, laid top on top or bottom on bottom."""
    by_tops = correlation(band, waves.top[k], band, waves.top[other])
    if waves.top[k] - waves.top[other] == waves.bottom[k] - waves.bottom[other] or by_tops > COPY:
        return by_tops
    return max(by_tops, correlation(band, waves.bottom[k], band, waves.bottom[other]))


@inline_kernel
def bluntness(waves: Waves, k: int) -> float:
    """About −0.5 for a narrow QRS, and +0.5 or more for a T wave."""
    return float(waves.broad[k] - waves.sharp[k])


@kernel
def nearest_waves(at: Ints, marks: Ints, reach: int) -> Ints:
    """For each mark, the wave nearest to it, or −1 if none is within `reach` samples."""
    nearest, k = np.full(len(marks), -1, np.int64), 0
    for n, mark in enumerate(marks):
        while k + 1 < len(at) and at[k + 1] - mark <= mark - at[k]:
            k += 1
        if k < len(at) and abs(at[k] - mark) <= reach:
            nearest[n] = k
    return nearest
