"""Mark like beats on the same wave, so that a jump from R to S is not read as variability."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._jit import inline_kernel, lean_kernel
from bayeslope_kit.detection._parameters import FS_HZ
from bayeslope_kit.detection.robust._waves import SHAPE, correlation
from bayeslope_kit.recording import Floats, Ints

_KINDS = 4  # of beat, remembered at a time
_REACH, _FLANK = round(0.1 * FS_HZ), round(0.04 * FS_HZ)
_SHOULDER = 0.08
_ALIKE, _CLOSELY_ALIKE, _IN_PLACE = 0.7, 0.8, 0.9
_LEARNING, _FADING = 0.1, 0.98
_OVERRULED, _FEWEST_VOTES, _MOST_VOTES = 0.75, 8, 20
# A kind is a row: its shape around the mark, and these. The commonest kind comes first.
_SIDE, _COUNT, _DISSENT, _VOTES = range(SHAPE, SHAPE + 4)
_MIDDLE = SHAPE // 2


@inline_kernel
def _is_crest(signal: Floats, i: int, side: float) -> bool:
    """Whether the signal falls on both sides of a top: no ripple on the shoulder of a QS wave."""
    top = side * signal[i]
    before = top - min(side * signal[i - _FLANK], side * signal[i - _FLANK // 2])
    after = top - min(side * signal[i + _FLANK], side * signal[i + _FLANK // 2])
    return bool(min(before, after) > _SHOULDER * max(before, after))


@lean_kernel
def _matching_wave(signal: Floats, band: Floats, mark: int, shape: Floats, least: float) -> int:
    """The wave near `mark` on which a kind of beat is marked, or −1 if this is another kind."""
    if correlation(band, mark, shape, _MIDDLE) > _IN_PLACE:
        return mark
    best, best_likeness = -1, least
    side, first = shape[_SIDE], max(mark - _REACH, _FLANK)
    near = signal[first - 1 : min(mark + _REACH, len(signal) - _FLANK)]
    for k in range(len(near) - 2):
        i, top = first + k, side * near[k + 1]
        if (side * near[k] <= top) & (top > side * near[k + 2]) and _is_crest(signal, i, side):
            likeness = correlation(band, i, shape, _MIDDLE)
            for beside in (i - 1, i + 1):  # noise can move a crest by a sample
                if likeness > least / 2:
                    likeness = max(likeness, correlation(band, beside, shape, _MIDDLE))
            if likeness > best_likeness:
                best, best_likeness = i, likeness
    return best


@lean_kernel
def _follow_kinds(signal: Floats, band: Floats, marks: Ints, sides: Floats, kinds: Floats) -> None:
    k = 0
    for n in range(len(marks)):
        # A close likeness to the beat before comes first, so that two kinds do not take turns;
        # unless that beat was the only one of its kind, as one cut by a gap is.
        follows = k > 0 and kinds[k, _COUNT] > 1
        wave = _matching_wave(signal, band, marks[n], kinds[k], _CLOSELY_ALIKE) if follows else -1
        k = k if wave >= 0 else -1
        while wave < 0 and k + 1 < len(kinds) and kinds[k + 1, _COUNT] > 0:
            k += 1
            wave = _matching_wave(signal, band, marks[n], kinds[k], _ALIKE)
        if wave < 0:  # a new kind takes an empty place, or the rarest one's
            k = min(k + 1, len(kinds) - 1)
            kinds[k, _COUNT] = 0
        kind = kinds[k]
        # A kind's first beat may have been a freak. It is overruled if hardly any other agrees.
        kind[_VOTES] = min(kind[_VOTES] + 1, _MOST_VOTES)
        kind[_DISSENT] += ((sides[n] != kind[_SIDE]) - kind[_DISSENT]) / kind[_VOTES]
        is_new = wave < 0 or (kind[_DISSENT] > _OVERRULED and kind[_VOTES] >= _FEWEST_VOTES)
        if is_new:
            kind[_SIDE], kind[_DISSENT], kind[_VOTES] = sides[n], 0, 0
        else:
            marks[n], sides[n] = wave, kind[_SIDE]
        if not _MIDDLE <= marks[n] <= len(band) - _MIDDLE:
            continue
        beat, share = band[marks[n] - _MIDDLE :], np.float32(1 if is_new else _LEARNING)
        for i in range(SHAPE):
            kind[i] += share * (beat[i] - kind[i])
        for other in range(len(kinds)):
            kinds[other, _COUNT] = _FADING * kinds[other, _COUNT] + (other == k)
        if k and kind[_COUNT] > kinds[k - 1, _COUNT]:
            for i in range(len(kind)):
                kind[i], kinds[k - 1, i] = kinds[k - 1, i], kind[i]
            k -= 1


def onto_the_same_wave(signal: Floats, band: Floats, marks: Ints, sides: Floats) -> None:
    """Move each mark, in place, to where the commonest kind of beat that it resembles has it."""
    _follow_kinds(signal, band, marks, sides, np.zeros((_KINDS, SHAPE + 4), np.float32))
