"""BayeSlope: lift small slopes where a beat is due, then split slopes into two clusters.

Algorithm 1 of the paper (lesson 5). Times are in samples and slopes in µV per sample.
"""

from __future__ import annotations

import numpy as np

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
    ours: Bools,
    count: int,
    c: Constants,
    signed: Floats,
    trace: Floats,
) -> tuple[int, int]:
    """Append the beats of `relen[start:stop]` to the `count` in `beats`, and move the centroids.

    A QRS that is open at `stop` is finished; `signed` is room for its slopes. Returns the new
    count and the next sample to read.
    """
    high, low, n_high, n_low = centroids[0], centroids[1], centroids[2], centroids[3]
    mu, sigma = expectation(beats, count, c)
    last = beats[count - 1] if count else -c.refractory
    shape, shape_high, shape_low = (0.0, 0.0), 0.0, 0.0
    opened = last_high = -1
    i = max(start, 1)
    while i < len(relen) and (i < stop or opened >= 0):
        # 1. Normalise: v = max(x, b·g). Unsigned indices spare numba a test for negative ones.
        difference = float(np.float64(relen[np.uintp(i)] - relen[np.uintp(i - 1)]))
        v = x = abs(difference)
        if c.use_prior and may_lift(x, high, low, float(i - last), mu, sigma):
            if abs(high - shape_high) > _DRIFT * high or abs(low - shape_low) > _DRIFT * low:
                shape, shape_high, shape_low = sigmoid_shape(high, low), high, low
            b = shaped_sigmoid(x, high, low, shape) if c.use_sigmoid else high
            v = max(x, b * prior(float(i - last), mu, sigma))
        is_high = v > (high + low) / 2
        if trace.shape[1]:
            g = prior(float(i - last), mu, sigma) if c.use_prior else 0.0
            b = shaped_sigmoid(x, high, low, sigmoid_shape(high, low)) if c.use_sigmoid else high
            for row, value in enumerate((x, g, b, v, high, low, 1.0 if is_high else 0.0)):
                trace[row, i] = value

        # 2. Online k-means: the nearer centroid becomes the mean of all that it has been given.
        if is_high:
            pull = min(v, c.pull_limit * high) if c.pull_limit else v
            n_high = min(n_high + 1, c.high_memory)
            high += (pull - high) * (1 / n_high)
        else:
            pull = max(min(v, c.pull_limit * low), _LOW_FLOOR * high) if c.pull_limit else v
            n_low = min(n_low + 1, c.low_memory)
            low += (pull - low) * (1 / n_low)

        # 3. A QRS opens at a high slope, and closes after a quiet spell or at its longest.
        if is_high:
            last_high = i
            if opened < 0 and i - last > c.refractory:
                opened = i
            elif opened < 0 and c.second_look and outbids(relen, i, high, beats, count, c):
                count, opened = count - 1, i
                last = beats[count - 1]
                mu, sigma = expectation(beats, count, c)
        if opened >= 0:
            signed[i - opened] = v if difference > 0 else -v
            if i - last_high >= c.quiet or i - opened > c.qrs_max or i == len(relen) - 1:
                earliest = max(opened - c.refractory // 4, 0)
                last = locate(relen, signed, opened, last_high - opened + 1, earliest)
                if c.blind_spot_check and count:
                    hidden = hidden_beat(filtered, beats[count - 1], last, c)
                    if hidden:
                        beats[count], ours[count], count = hidden, True, count + 1
                beats[count], ours[count] = last, True
                count, opened = count + 1, -1
                mu, sigma = expectation(beats, count, c)
        i += 1
    centroids[0], centroids[1], centroids[2], centroids[3] = high, low, n_high, n_low
    return count, i
