"""BayeSlope: lift small slopes where a beat is due, then split slopes into two clusters.

Algorithm 1 of the paper (lesson 5). Times are in samples and slopes in µV per sample.
"""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._centroids import HIGH, HIGH_COUNT, LOW, LOW_COUNT
from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._jit import lean_kernel
from bayeslope_kit.detection._normalisation import (
    expectation,
    may_lift,
    prior,
    shaped_sigmoid,
    sigmoid_shape,
)
from bayeslope_kit.detection._qrs_search import locate
from bayeslope_kit.detection.robust._blind_spot import hidden_beat
from bayeslope_kit.detection.robust._second_look import outbids
from bayeslope_kit.recording import Bools, Floats, Ints

#: The rows that `bayeslope` fills in for a lesson to draw.
TRACE_ROWS = ("slope", "prior", "sigmoid", "normalised", "high", "low", "label")
#: Three more rows, filled in at the sample where a QRS closes.
SEARCH_ROWS = ("opened", "last_high", "peak")
# With limited pull the low centroid sinks to the level of the quietest noise, and the sigmoid
# would lift that noise. This floor, a share of the high centroid, comes with the limit.
_LOW_FLOOR = 0.006
_DRIFT = 0.01  # how far a centroid moves before the sigmoid's shape is worked out again


@lean_kernel
def bayeslope(
    filtered: Floats,
    relen: Floats,
    start: int,
    stop: int,
    centroids: Floats,
    beats: Ints,
    by_bayeslope: Bools,
    count: int,
    constants: Constants,
    signed: Floats,
    trace: Floats,
) -> tuple[int, int]:
    """Append the beats of `relen[start:stop]` to the `count` in `beats`, and move the centroids.

    A QRS that is open at `stop` is finished; `signed` is room for its slopes. Returns the new
    count and the next sample to read.
    """
    high, low = centroids[HIGH], centroids[LOW]
    n_high, n_low = centroids[HIGH_COUNT], centroids[LOW_COUNT]
    mu, sigma = expectation(beats, count, constants)
    last = beats[count - 1] if count else -constants.refractory
    shape, shape_high, shape_low = (0.0, 0.0), 0.0, 0.0
    opened = last_high = -1
    i = max(start, 1)
    while i < len(relen) and (i < stop or opened >= 0):
        # 1. Normalise: v = max(x, b·g). Unsigned indices spare numba a test for negative ones.
        difference = float(np.float64(relen[np.uintp(i)] - relen[np.uintp(i - 1)]))
        v = x = abs(difference)
        if constants.use_prior and may_lift(x, high, low, float(i - last), mu, sigma):
            if abs(high - shape_high) > _DRIFT * high or abs(low - shape_low) > _DRIFT * low:
                shape, shape_high, shape_low = sigmoid_shape(high, low), high, low
            b = shaped_sigmoid(x, high, low, shape) if constants.use_sigmoid else high
            v = max(x, b * prior(float(i - last), mu, sigma))
        is_high = v > (high + low) / 2
        if trace.shape[1]:
            g = prior(float(i - last), mu, sigma) if constants.use_prior else 0.0
            b = (
                shaped_sigmoid(x, high, low, sigmoid_shape(high, low))
                if constants.use_sigmoid
                else (high if x > low else x)  # a step at the low centroid, as in `may_lift`
            )
            for row, value in enumerate((x, g, b, v, high, low, 1.0 if is_high else 0.0)):
                trace[row, i] = value

        # 2. Online k-means: the nearer centroid becomes the mean of all that it has been given.
        if is_high:
            pull = min(v, constants.pull_limit * high) if constants.pull_limit else v
            n_high = min(n_high + 1, constants.high_memory)
            high += (pull - high) * (1 / n_high)
        else:
            pull = (
                max(min(v, constants.pull_limit * low), _LOW_FLOOR * high)
                if constants.pull_limit
                else v
            )
            n_low = min(n_low + 1, constants.low_memory)
            low += (pull - low) * (1 / n_low)

        # 3. A QRS opens at a high slope, and closes after a quiet spell or at its longest.
        if is_high:
            last_high = i
            if opened < 0 and i - last > constants.refractory:
                opened = i
            elif (
                opened < 0
                and constants.second_look
                and outbids(relen, i, high, beats, count, constants)
            ):
                count, opened = count - 1, i
                last = beats[count - 1]
                mu, sigma = expectation(beats, count, constants)
        if opened >= 0:
            signed[i - opened] = v if difference > 0 else -v
            if (
                i - last_high >= constants.quiet
                or i - opened > constants.qrs_max
                or i == len(relen) - 1
            ):
                earliest = max(opened - constants.refractory // 4, 0)
                last = locate(relen, signed, opened, last_high - opened + 1, earliest)
                if trace.shape[1]:
                    trace[-3, i], trace[-2, i], trace[-1, i] = opened, last_high, last
                if constants.blind_spot_check and count:
                    hidden = hidden_beat(filtered, beats[count - 1], last, constants)
                    if hidden:
                        beats[count], by_bayeslope[count], count = hidden, True, count + 1
                beats[count], by_bayeslope[count] = last, True
                count, opened = count + 1, -1
                mu, sigma = expectation(beats, count, constants)
        i += 1
    centroids[HIGH], centroids[LOW] = high, low
    centroids[HIGH_COUNT], centroids[LOW_COUNT] = n_high, n_low
    return count, i
