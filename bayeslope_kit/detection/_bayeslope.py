"""BayeSlope: lift small slopes where a beat is due, then split slopes into two clusters.

Algorithm 1 of the paper (lesson 5). Times are in samples and slopes in µV per sample.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import FS_HZ, Parameters, samples
from bayeslope_kit.recording import Floats, Ints

#: The rows that `bayeslope` fills in for a lesson to draw.
TRACE_ROWS = ("slope", "prior", "sigmoid", "normalised", "high", "low", "label")


class Constants(NamedTuple):
    """BayeSlope's parameters in the form that a kernel takes."""

    start_percentile: float
    start_low: float
    start_mu: float
    start_sigma: float
    sigma_min: float
    sigma_max: float
    history: int
    use_prior: bool
    use_sigmoid: bool
    refractory: int
    quiet: int
    qrs_max: int


def constants(p: Parameters) -> Constants:
    return Constants(
        float(p.start_percentile),
        float(p.start_low_uv),
        p.start_rr_s * FS_HZ,
        p.start_sigma_s * FS_HZ,
        p.sigma_min_s * FS_HZ,
        p.sigma_max_s * FS_HZ,
        int(p.rr_history),
        p.use_prior,
        p.use_sigmoid,
        samples(p.refractory_s),
        samples(p.qrs_quiet_s),
        samples(p.qrs_max_s),
    )


@kernel
def prior(t: float, mu: float, sigma: float) -> float:
    """How much a beat is expected `t` after the last: 1 at `mu`. It is not a density."""
    z = (t - mu) / sigma
    return math.exp(-0.5 * z * z) if abs(z) < 6 else 0.0


@kernel
def sigmoid(x: float, high: float, low: float) -> float:
    """The generalized logistic function: `low` stays `low`, and a few times that becomes `high`."""
    if high - low <= 2 or low <= 0:  # no contrast between the clusters, so nothing to stretch
        return x
    steepness = math.log((high - low) / 2) / (2 * low)
    inverse_nu = math.log2(high / low)
    return high * math.exp(-inverse_nu * math.log(1 + math.exp(-steepness * (x - low))))


@kernel
def first_high_centroid(relen: Floats, percentile: float) -> float:
    """A high percentile of the slopes. Only the few largest need to be kept, in order."""
    rank = (len(relen) - 2) * (1 - percentile / 100)
    largest = np.zeros(int(max(rank, 0)) + 2)
    for i in range(1, len(relen)):
        x = abs(relen[i] - relen[i - 1])
        for k in range(len(largest) if x > largest[-1] else 0):
            largest[k], x = max(x, largest[k]), min(x, largest[k])
    return largest[-2] + (rank - int(rank)) * (largest[-1] - largest[-2])


@kernel
def _expectation(beats: Ints, count: int, c: Constants) -> tuple[float, float]:
    """The prior's centre μ and width σ, from the latest RR intervals."""
    n = min(count - 1, c.history)
    if n < 1:
        return c.start_mu, c.start_sigma
    mu = float(beats[count - 1] - beats[count - 2])
    if n < 2:
        return mu, c.start_sigma
    mean = (beats[count - 1] - beats[count - 1 - n]) / n
    squares = 0.0
    for k in range(count - n, count):
        squares += (beats[k] - beats[k - 1] - mean) ** 2
    return mu, min(max(math.sqrt(squares / n), c.sigma_min), c.sigma_max)


@kernel
def _locate(relen: Floats, signed: Floats, opened: int, length: int, earliest: int) -> int:
    """The R peak of a QRS: climb from its steepest rise to the top of Rel-En."""
    rise = fall = plain_rise = plain_fall = 0
    up = down = relen[opened] - relen[opened - 1]
    for k in range(length):
        rise = k if signed[k] > signed[rise] else rise
        fall = k if signed[k] < signed[fall] else fall
        difference = relen[opened + k] - relen[opened + k - 1]
        if difference > up:
            plain_rise, up = k, difference
        if difference < down:
            plain_fall, down = k, difference
    if rise < fall:
        peak = opened + rise
    elif plain_rise < plain_fall:
        peak = opened + plain_rise
    else:  # the steepest rise is the way out of a deep S wave, so look before the fall
        peak = opened + plain_fall
        for i in range(opened, opened + plain_fall):
            if relen[i] - relen[i - 1] > relen[peak] - relen[peak - 1]:
                peak = i
    while peak + 1 < min(len(relen), opened + len(signed)) and relen[peak + 1] > relen[peak]:
        peak += 1
    while peak > earliest and relen[peak - 1] > relen[peak]:
        peak -= 1
    return peak


@kernel
def bayeslope(
    relen: Floats,
    start: int,
    stop: int,
    centroids: Floats,
    beats: Ints,
    count: int,
    c: Constants,
    trace: Floats,
) -> tuple[int, int]:
    """Append the beats of `relen[start:stop]` to the `count` in `beats`, and move the centroids.

    A QRS that is open at `stop` is finished. Returns the new count and the next sample to read.
    """
    high, low, n_high, n_low = centroids[0], centroids[1], centroids[2], centroids[3]
    mu, sigma = _expectation(beats, count, c)
    last = beats[count - 1] if count else -c.refractory
    signed = np.empty(c.qrs_max + 2, np.float32)
    opened = last_high = -1
    i = max(start, 1)
    while i < len(relen) and (i < stop or opened >= 0):
        difference = float(np.float64(relen[i] - relen[i - 1]))
        v = x = abs(difference)
        # The sigmoid lifts nothing below `low` and never passes `high`: most samples skip it.
        if x > low and c.use_prior:
            g = prior(float(i - last), mu, sigma)
            if high * g > x:
                v = max(x, g * (sigmoid(x, high, low) if c.use_sigmoid else high))
        is_high = v > (high + low) / 2
        if trace.shape[1]:
            g = prior(float(i - last), mu, sigma) if c.use_prior else 0.0
            b = sigmoid(x, high, low) if c.use_sigmoid else high
            for row, value in enumerate((x, g, b, v, high, low, 1.0 if is_high else 0.0)):
                trace[row, i] = value
        if is_high:
            n_high += 1
            high += (v - high) * (1 / n_high)
            last_high = i
            if opened < 0 and i - last > c.refractory:
                opened = i
        else:
            n_low += 1
            low += (v - low) * (1 / n_low)
        if opened >= 0:
            signed[i - opened] = v if difference > 0 else -v
            if i - last_high >= c.quiet or i - opened > c.qrs_max or i == len(relen) - 1:
                earliest = max(opened - c.refractory // 4, 0)
                last = beats[count] = _locate(
                    relen, signed, opened, last_high - opened + 1, earliest
                )
                count, opened = count + 1, -1
                mu, sigma = _expectation(beats, count, c)
        i += 1
    centroids[0], centroids[1], centroids[2], centroids[3] = high, low, n_high, n_low
    return count, i
