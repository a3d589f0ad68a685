"""Where a recording holds no heartbeat, and where noise leaves the beats in doubt (lesson 10)."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._gaps import joined
from bayeslope_kit.detection._jit import inline_kernel, kernel, lean_kernel
from bayeslope_kit.detection._parameters import FS_HZ
from bayeslope_kit.detection.robust._waves import COPY, Waves, alike, bluntness
from bayeslope_kit.recording import Bools, Floats, Ints

SILENCE = round(5.0 * FS_HZ)  #: this long without a sign of the heart is noise, or a pause
_LONGEST_PAUSE, _TWIN_WITHIN, _TWIN_AFTER = 12.0 * FS_HZ, 4.3 * FS_HZ, 0.2 * FS_HZ
_HINDSIGHT = 2.5 * FS_HZ  # how late a twin can still make a sign of a wave
_MARGIN = round(0.2 * FS_HZ)  # of a beat, on each side of it
_LONG_GAP = 0.5 * FS_HZ
_MEMORY = 4
# A wave's least contrast and likeness, to be a sign: while the heart is in sight; to bring it
# back into sight; and the same for a heart so fast that there is no rest to stand out from.
_KEEPS, _STARTS, _FAST = (1.6, 0.88), (1.9, 0.91), (1.3, COPY)
_SAME_SIZE, _TOO_BLUNT = 0.7, 1.0
_POOR, _POOR_WITHIN, _POOR_BEATS = (2.8, 0.95), 3.0 * FS_HZ, 3
_LONG_RR, _T_WAVE_OVER, _HALF = 2.0 * FS_HZ, round(0.5 * FS_HZ), -0.7


@inline_kernel
def _repeats(band: Floats, waves: Waves, k: int, other: int, in_sight: bool | np.bool_) -> bool:
    if abs(waves.sharp[k] - waves.sharp[other]) > _SAME_SIZE:
        return False
    contrast, likeness = _KEEPS if in_sight else _STARTS
    if min(waves.contrast[k], waves.contrast[other] + in_sight) < contrast:
        contrast, likeness = _FAST
    return waves.contrast[other] > _FAST[0] and alike(band, waves, k, other) > likeness


@lean_kernel
def _find_signs(band: Floats, waves: Waves, is_sign: Bools, signs: Ints) -> None:
    """Which waves stand out and repeat an earlier one. Noise does either, but seldom both."""
    at, count = waves.at, 0
    for k in range(len(at)):
        if waves.contrast[k] < _FAST[0] or bluntness(waves, k) > _TOO_BLUNT:
            continue
        since = at[k] - at[signs[count - 1]] if count else SILENCE
        for n in range(count - 1, max(count - _MEMORY, 0) - 1, -1):
            if _repeats(band, waves, k, signs[n], since < SILENCE):
                is_sign[k] = True
                break
        other = k - 1  # a new kind of beat needs a twin; there is time to look if signs are few
        while not is_sign[k] and since > FS_HZ and other >= 0 and at[k] - at[other] < _TWIN_WITHIN:
            if at[k] - at[other] > _TWIN_AFTER and _repeats(band, waves, k, other, np.False_):
                is_sign[k] = True
                is_sign[other] |= at[k] - at[other] < _HINDSIGHT
            other -= 1
        if is_sign[k]:
            signs[count], count = k, count + 1


def _is_pause(waves: Waves, beats: Ints, start: int, stop: int) -> bool:
    """The heart rests and the lead holds: all between two beats is small beside them."""
    # Each end is judged by its largest wave, since a sign may be a beat's P wave.
    ends = (start - _MARGIN, start + _MARGIN, stop - _MARGIN, stop + _MARGIN)
    before, inside, beyond, after = waves.at.searchsorted(ends)
    edges = (waves.sharp[before:inside].max(), waves.sharp[beyond:after].max())
    small = waves.sharp[inside:beyond].max(initial=-np.inf) < min(edges) - _SAME_SIZE
    marks = np.diff(beats.searchsorted((start + _MARGIN, stop - _MARGIN)))[0]
    return bool(stop - start < _LONGEST_PAUSE and small and not marks)


def without_heartbeat(band: Floats, waves: Waves, beats: Ints, gaps: Ints) -> Ints:
    """Rows of [start, stop) that hold a signal, but no sign of a heart. `gaps` hold no signal."""
    is_sign = np.zeros(len(waves.at), bool)
    _find_signs(band, waves, is_sign, np.empty_like(waves.at))
    signs = waves.at[is_sign]
    long_gaps = gaps[gaps[:, 1] - gaps[:, 0] > _LONG_GAP]
    stretches = []
    for start, stop in np.concatenate([[0], long_gaps.ravel(), [len(band)]]).reshape(-1, 2):
        inside = signs[slice(*signs.searchsorted((start, stop)))]
        if not len(inside):  # however short: a loose lead often flickers between noise and a rail
            is_all = stop - start == len(band)
            if stop - start > (SILENCE if is_all else 0):
                stretches.append((start, stop))
            continue
        edges = np.concatenate([[start], inside, [stop]])
        for n in np.flatnonzero(np.diff(edges) > SILENCE):
            after_beat, before_beat = n > 0, n < len(inside)
            if not (after_beat and before_beat and _is_pause(waves, beats, *edges[n : n + 2])):
                stretches.append(
                    (edges[n] + _MARGIN * after_beat, edges[n + 1] - _MARGIN * before_beat)
                )
    return np.array(stretches, np.int64).reshape(-1, 2)


@kernel
def _poor_beats(band: Floats, waves: Waves, beats: Ints, wave_of: Ints) -> Ints:
    """Rows of [start, stop) where several beats neither stand out nor resemble a neighbour."""
    stretches, poor = np.empty((len(beats), 2), np.int64), np.empty(len(beats), np.int64)
    count = n_poor = 0
    for n, k in enumerate(wave_of):
        convincing = k >= 0 and waves.contrast[k] > _POOR[0]
        for other in wave_of[max(n - 2, 0) : n + 3]:  # two away, since ectopic beats can alternate
            if not convincing and k >= 0 and 0 <= other != k:
                convincing = alike(band, waves, k, other) > _POOR[1]
        if convincing:
            continue
        poor[n_poor], n_poor = n, n_poor + 1
        first = poor[max(n_poor - _POOR_BEATS, 0)]
        if n_poor >= _POOR_BEATS and beats[n] - beats[first] < _POOR_WITHIN:
            start, stop = beats[first] - int(FS_HZ), beats[n] + int(FS_HZ)
            if count == 0 or start > stretches[count - 1, 1]:
                stretches[count, 0], count = max(start, 0), count + 1
            stretches[count - 1, 1] = min(stop, len(band))
    return stretches[:count]


def doubtful(band: Floats, waves: Waves, beats: Ints, wave_of: Ints, gaps: Ints) -> Ints:
    """Rows of [start, stop) that hold poor beats, or a long interval that is no quiet pause."""
    restless = []
    for n in np.flatnonzero((np.diff(beats) > _LONG_RR) & (wave_of[:-1] >= 0)):
        start, stop = beats[n : n + 2]
        between = waves.broad[slice(*waves.at.searchsorted((start + _T_WAVE_OVER, stop - _MARGIN)))]
        in_gap = ((gaps[:, 0] < stop) & (gaps[:, 1] > start)).any()
        if not in_gap and np.count_nonzero(between - waves.broad[wave_of[n]] > _HALF) > 1:
            restless.append((start, stop))
    poor = _poor_beats(band, waves, beats, wave_of)
    return joined(poor, np.array(restless, np.int64)) if restless else poor
