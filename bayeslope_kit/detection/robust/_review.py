"""The review: one check of each wave, and one of each interval (lesson 9).

Each wave earns points for looking like a beat, and each interval costs points for breaking the
rhythm. The beats are the chain of waves with the most points. So a clear wave is a beat however
early it comes, a mark on the baseline is none however well timed, and rhythm settles the rest.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection._jit import inline_kernel, lean_kernel
from bayeslope_kit.detection._parameters import FS_HZ, REVIEW_STEP_S, samples
from bayeslope_kit.detection.robust._waves import SHAPE, Waves, alike, bluntness, correlation
from bayeslope_kit.recording import Bools, Floats, Ints


class Weights(NamedTuple):
    """Points, and the limits within which they are given. Ratios are natural logarithms."""

    bar: float = 5.0  #: what a wave must earn to be worth marking
    contrast: float = 2.1  #: for standing out of its background,
    full_contrast: float = 3.25  #: up to this
    small: float = 2.5  #: taken off for being smaller than recent beats,
    size_slack: float = 0.45  #: by more than this
    tall: float = 2.0  #: for a broad wave, once it is
    tall_from: float = 1.5  #: within this of the recent beats' height,
    own_t: float = 3.0  #: and for its own T wave
    no_t: float = 0.6  #: a broad wave counts as this much smaller without one,
    restless: float = 0.5  #: and as this much smaller again
    calm: float = 2.5  #: if it tops the unrest around it by less than this
    like_usual: float = 1.0  #: for resembling the average beat
    like_recent: float = 0.5  #: for resembling any recent beat
    marked: float = 0.9  #: for having been marked by REWARD or BayeSlope
    clutter_from: float = 1.4  #: a rejected wave within this of the beats' size is clutter, which
    clutter_bar: float = 1.0  #: raises the bar,
    clutter_like: float = 0.5  #: and the worth of resembling the average beat,
    clutter_rhythm: float = 0.75  #: and the share by which rhythm counts
    rhythm: float = 6.0  #: taken off for an interval unlike the recent ones,
    full_surprise: float = 0.7  #: up to this
    steady: float = 0.07  #: the spread of recent intervals at which rhythm counts half
    calm_rhythm: float = 2.85  #: where beats top the unrest by this, rhythm counts least,
    least_rhythm: float = 0.3  #: namely this share
    t_wave: float = 8.0  #: taken off for a wave with no T wave of its own that comes
    t_wave_within: float = 0.36  #: this soon after a beat (seconds, at 60 bpm)
    t_wave_blunter: float = 0.4  #: and is this much blunter
    unequal: float = 3.0  #: taken off for two close waves of unequal size: one is a P or T wave
    run: float = 0.97  #: an early beat this like the one before it costs nothing


WEIGHTS = Weights()
STEP = samples(REVIEW_STEP_S)  #: samples settled at a time, looking as far again ahead
_MEMORY = 8  # beats
_SHORTEST_RR, _CLOSE = 0.216 * FS_HZ, 0.3 * FS_HZ
_TINY = -2.6  # a thirteenth of the recent beats' size
_HOPELESS = -6.0  # points that no rhythm makes up for
_CLEAR, _BLUNT, _NEW_SIZE = 2.3, 0.1, 1.2
_TWIN, _SAME_SIZE, _EARLY = 0.95, 0.25, 0.8
_FORGETTING = 0.3  # how far one step moves the clutter
_QRS_AND_T = 100  # samples
_SETTLED = 4.0  # points, either way, that are not worked out a second time
_LEARNING = 0.1  # how far one clear beat moves the average beat


class Recent(NamedTuple):
    """What the last few beats were like."""

    sharp: float
    broad: float
    rr: float
    steadiness: float  #: 0 to 1
    clutter: float  #: 0 to 1: how near the rejected waves came to the beats in size


class _Room(NamedTuple):
    """Working memory, made outside the kernels so that they can be lean."""

    beats: Ints
    points: Floats
    previous: Ints
    rivals: Ints
    total: Floats
    known: Ints  #: the last few beats, in a ring
    usual: Floats  #: the average beat, around its top and around its bottom
    spare: Floats


@inline_kernel
def _median(values: Floats) -> float:
    """The middle value, or the upper of two. Counting ranks beats sorting for so few."""
    middle = -math.inf
    for value in values:
        below = 0
        for other in values:
            below += other < value
        middle = max(middle, value if below <= len(values) // 2 else -math.inf)
    return middle


@lean_kernel
def _recent(
    waves: Waves, known: Ints, beats: Ints, room: Floats, steady: float, clutter: float
) -> Recent:
    for n, k in enumerate(known):
        room[0, n], room[1, n] = waves.sharp[k], waves.broad[k]
    sharp, broad = _median(room[0, : len(known)]), _median(room[1, : len(known)])
    if len(beats) < 4:
        return Recent(sharp, broad, FS_HZ, 0.0, clutter)
    intervals = room[0, : min(len(beats) - 1, _MEMORY - 1)]
    for n in range(len(intervals)):
        intervals[n] = waves.at[beats[-1 - n]] - waves.at[beats[-2 - n]]
    rr = _median(intervals)
    for n in range(len(intervals)):
        intervals[n] = abs(intervals[n] / rr - 1)
    return Recent(sharp, broad, rr, 1 / (1 + (_median(intervals) / steady) ** 2), clutter)


@inline_kernel
def _unit(value: float) -> float:
    return min(max(value, 0.0), 1.0)


@inline_kernel
def _for_likeness(r: float) -> float:
    """0 for no likeness, 2 at a correlation of 0.9, and 3.5 for a perfect copy."""
    return -math.log(1.03 - max(r, 0.0))


@inline_kernel
def wave_points(
    band: Floats, waves: Waves, k: int, known: Ints, usual: Floats, recent: Recent, w: Weights
) -> float:
    """The check of a wave: does it stand out, is it large enough, does it look like a beat?"""
    # A wide beat is small after the band-pass, and a narrow one before it. A P wave is both.
    restless = _unit(w.calm - (waves.broad[k] - waves.unrest[k]))
    own_t = waves.own_t[k] * (1 - restless)
    broad = waves.broad[k] - recent.broad - w.no_t * (1 - own_t) - w.restless * restless
    size = max(waves.sharp[k] - recent.sharp, broad)
    if size < _TINY:
        return -math.inf
    points = w.contrast * min(waves.contrast[k], w.full_contrast) - w.bar
    points += w.small * min(size + w.size_slack, 0.0)
    points -= w.clutter_bar * recent.clutter
    # A wide ectopic beat resembles nothing, and the band-pass leaves little of it. On a clean
    # baseline, though, nothing else is as tall as the beats.
    points += _unit(broad + w.tall_from) * (1 - recent.clutter) * (w.tall + w.own_t * own_t)
    usual_weight = w.like_usual + w.clutter_like * recent.clutter
    if points < _HOPELESS:  # likeness cannot make up for that
        return -math.inf
    like_usual = correlation(band, waves.top[k], usual[0], SHAPE // 2)
    if like_usual < _TWIN:
        like_usual = max(like_usual, correlation(band, waves.bottom[k], usual[1], SHAPE // 2))
    if like_usual >= _TWIN:
        return points + (usual_weight + w.like_recent) * _for_likeness(like_usual)
    like_recent = like_usual
    points += usual_weight * _for_likeness(like_usual)
    for other in known:
        if like_recent >= _TWIN or points < _HOPELESS / 2:
            break
        like_recent = max(like_recent, alike(band, waves, k, other) if other != k else 0.0)
    return points + w.like_recent * _for_likeness(like_recent)


@inline_kernel
def _surprise(waves: Waves, k: int, interval: float, recent: Recent, w: Weights) -> float:
    """Rhythm counts as far as it has been steady, and as far as noise leaves room for doubt."""
    doubt = max(_unit(w.calm_rhythm - (recent.broad - waves.unrest[k])), w.least_rhythm)
    doubt += w.clutter_rhythm * recent.clutter
    off = min(abs(math.log(interval / recent.rr)), w.full_surprise)
    return w.rhythm * recent.steadiness * doubt * off


@inline_kernel
def _are_copies(band: Floats, waves: Waves, k: int, other: int, run: float) -> bool:
    same_size = abs(waves.broad[k] - waves.broad[other]) < _SAME_SIZE
    return bool(same_size and alike(band, waves, k, other) > run)


@inline_kernel
def interval_cost(
    band: Floats, waves: Waves, before: int, k: int, last_rr: float, recent: Recent, w: Weights
) -> float:
    """The check of an interval: what it costs for wave `k` to be the beat after `before`."""
    interval = float(waves.at[k] - waves.at[before])
    if interval < _SHORTEST_RR:
        return math.inf
    cost = _surprise(waves, k, interval, recent, w)
    if interval < _EARLY * recent.rr and _are_copies(band, waves, k, before, w.run):
        cost = 0.0  # the heart has broken into a run
    # The T wave comes later in a slower heart, by the square root of the interval (Bazett).
    cycle_s = min(max(max(recent.rr, last_rr) / FS_HZ, 0.6), 1.5)
    blunter = bluntness(waves, k) - bluntness(waves, before)
    if interval < w.t_wave_within * math.sqrt(cycle_s) * FS_HZ and blunter > w.t_wave_blunter:
        cost += w.t_wave * (1 - waves.own_t[k])
    if interval < min(_CLOSE, 0.65 * recent.rr):
        larger = max(waves.sharp[k], waves.broad[k]) - max(waves.sharp[before], waves.broad[before])
        cost += w.unequal * abs(larger)
    return cost


@lean_kernel
def _learn(band: Floats, waves: Waves, k: int, usual: Floats) -> None:
    """Move the average beat towards wave `k`: the further, the clearer the wave."""
    share = np.float32(_LEARNING * min(max(waves.contrast[k] - 1.5, 0.05), 1.5))
    scale = np.float32(math.exp(-waves.sharp[k]))
    for row, centre in enumerate((waves.top[k], waves.bottom[k])):
        if SHAPE // 2 <= centre <= len(band) - SHAPE // 2:
            shape, average = band[centre - SHAPE // 2 :], usual[row]
            for i in range(SHAPE):
                average[i] += share * (scale * shape[i] - average[i])


@inline_kernel
def _is_clear_mark(waves: Waves, marked: Bools, k: int, bluntest: float) -> bool:
    return marked[k] and waves.contrast[k] > _CLEAR and bluntness(waves, k) < bluntest


@lean_kernel
def _clear_marks(
    waves: Waves, marked: Bools, first: int, stop: int, bluntest: float
) -> tuple[int, float, float]:
    """How many of these waves are marked and beyond doubt, the smallest, and the largest."""
    count, smallest, largest = 0, math.inf, -math.inf
    for k in range(first, stop):
        if _is_clear_mark(waves, marked, k, bluntest):
            count += 1
            smallest, largest = min(smallest, waves.sharp[k]), max(largest, waves.sharp[k])
    return count, smallest, largest


@lean_kernel
def _relearn(
    band: Floats, waves: Waves, marked: Bools, first: int, stop: int, known: Ints, usual: Floats
) -> int:
    """Forget what a beat is like, and learn it from these marks: the clear ones, if any are."""
    any_mark = _clear_marks(waves, marked, first, stop, _BLUNT)[0] < 2
    usual.fill(0)
    learnt = 0
    for k in range(first, stop):
        if _is_clear_mark(waves, marked, k, _BLUNT) or (any_mark and marked[k]):
            known[learnt % _MEMORY], learnt = k, learnt + 1
            _learn(band, waves, k, usual)
    return learnt


@lean_kernel
def _best_chain(
    band: Floats,
    waves: Waves,
    rivals: Ints,
    total: Floats,
    previous: Ints,
    end: int,
    recent: Recent,
    w: Weights,
) -> int:
    """The last wave of the best chain through `rivals`, by Viterbi's method.

    The first rival is the last settled beat, or −1. `total` comes in as each wave's own points
    and becomes those of the best chain that ends in it; `previous` leads back along that chain.
    """
    at, best, best_total = waves.at, rivals[0], -math.inf
    for n, k in enumerate(rivals):
        points, total[n] = total[n], -math.inf if n else 0.0
        for m in range(n - 1, -1, -1):
            via, before = total[m] + points, rivals[m]
            if via > total[n] and before >= 0:
                rr = float(at[before] - at[previous[before]]) if previous[before] >= 0 else 0.0
                via -= interval_cost(band, waves, before, k, rr, recent, w)
            if via > total[n]:
                total[n], previous[k] = via, before
    for n in range(len(rivals) - 1, -1, -1):  # a chain that stops short pays for the wait
        k, final = rivals[n], total[n]
        if k >= 0 and final > best_total:
            final -= _surprise(waves, k, max(float(end - at[k]), recent.rr), recent, w)
        if final > best_total:
            best, best_total = k, final
    return best


@lean_kernel
def _review(band: Floats, waves: Waves, marked: Bools, w: Weights, room: _Room) -> int:
    at, (beats, points, previous, rivals, total, known, usual, spare) = waves.at, room
    count = learnt = first = stop = int(np.int64(0))
    clutter = 0.0
    for start in range(0, len(band), STEP):
        end = min(start + 2 * STEP, len(band))
        while first < len(at) and at[first] < start:
            first += 1
        while stop < len(at) and at[stop] < end:
            stop += 1

        # 1. Learn what a beat is from the marks: at the start, and if its size has changed.
        recent = _recent(waves, known[:learnt], beats[:count], spare, w.steady, clutter)
        # Blunt marks are P waves in a pause, unless this heart's beats are as blunt, or unknown.
        bluntest = max(recent.broad - recent.sharp + _SAME_SIZE, _BLUNT) if count > 3 else math.inf
        clear, smallest, largest = _clear_marks(waves, marked, first, stop, bluntest)
        outgrown = max(smallest - recent.sharp, recent.sharp - largest) > _NEW_SIZE
        if learnt == 0 or (clear >= 2 and outgrown):
            learnt = _relearn(band, waves, marked, first, stop, known, usual)
            if learnt == 0:
                continue
            points[first:stop].fill(0)
            recent = _recent(waves, known[:learnt], beats[:count], spare, w.steady, clutter)

        # 2. Check each wave, then each interval between those that have a chance.
        rivals[0], n = beats[count - 1] if count else -1, 1
        for k in range(first, stop):
            if abs(points[k]) < _SETTLED:
                points[k] = wave_points(band, waves, k, known[:learnt], usual, recent, w)
            rivals[n], total[n] = k, points[k] + w.marked * marked[k]
            n += total[n] > _HOPELESS
        k = _best_chain(band, waves, rivals[:n], total, previous, end, recent, w)

        # 3. Settle the first half of the best chain. The second is looked at again.
        length = 0
        while k != rivals[0]:
            rivals[length + 1], length, k = k, length + 1, previous[k]
        loudest, m = -math.inf, length
        for k in range(first, stop):
            if m and rivals[m] == k:
                m -= 1
            elif at[k] < end - _QRS_AND_T:
                loudest = max(loudest, waves.sharp[k] - recent.sharp)
        clutter += _FORGETTING * (_unit(loudest + w.clutter_from) - clutter)
        for k in rivals[length:0:-1]:
            if at[k] < start + STEP:
                beats[count] = known[learnt % _MEMORY] = k
                count, learnt = count + 1, learnt + 1
                _learn(band, waves, k, usual)
    return count


def review(band: Floats, waves: Waves, marked: Bools, weights: Weights) -> Ints:
    """Which waves are beats. `marked` says which of them REWARD or BayeSlope took for one."""
    room = _Room(
        beats=np.empty(len(marked), np.int64),
        points=np.zeros(len(marked)),
        previous=np.empty(len(marked), np.int64),
        rivals=np.empty(STEP, np.int64),
        total=np.empty(STEP),
        known=np.empty(_MEMORY, np.int64),
        usual=np.zeros((2, SHAPE), np.float32),
        spare=np.empty((2, _MEMORY)),
    )
    return room.beats[: _review(band, waves, marked, weights, room)]
