"""BayeSlope's prior and sigmoid, which lift a small slope where a beat is due (lesson 5)."""

from __future__ import annotations

import math

import numpy as np

from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._jit import lean_kernel
from bayeslope_kit.recording import Floats, Ints

# Exponentials would take most of BayeSlope's time, so, as on a small chip, they are looked up.
_STEPS, _LAST = 128, 18.0
_GRID = np.arange(_LAST * _STEPS + 2) / _STEPS
_DECAY = np.where(_GRID < _LAST, np.exp(-_GRID), 0.0)
_SOFTPLUS = np.log1p(_DECAY)


@lean_kernel
def _look_up(table: Floats, x: float) -> float:
    """A function of x ≥ 0, by a straight line between two entries: good to five digits."""
    place = min(x, _LAST) * _STEPS
    k = np.uintp(place)
    return table[k] + (place - k) * (table[k + np.uintp(1)] - table[k])


@lean_kernel
def prior(t: float, mu: float, sigma: float) -> float:
    """How much a beat is expected `t` after the last: exp(−(t − μ)² / 2σ²). Its top is 1."""
    return _look_up(_DECAY, (t - mu) * (t - mu) * (0.5 / (sigma * sigma)))


@lean_kernel
def may_lift(x: float, high: float, low: float, t: float, mu: float, sigma: float) -> bool:
    """A cheap test that spares most samples the prior and the sigmoid, which cost the most.

    The sigmoid raises nothing below `low` (bar a fraction of a µV) and never passes `high`, so
    b·g can beat x only where high·g does.
    With u = z²/2, (1 + u/8)⁸ is less than 1/g, and needs no exponential.
    """
    root = 1 + (t - mu) * (t - mu) * (1 / (16 * sigma * sigma))
    return x > low and high > x * root**8


@lean_kernel
def sigmoid_shape(high: float, low: float) -> tuple[float, float]:
    """B·l and 1/ν. Being logarithms, they hardly change as the centroids creep."""
    if high - low <= 2 or low <= 0:  # no contrast between the clusters, so nothing to stretch
        return 0.0, 0.0
    return math.log((high - low) / 2) / 2, math.log2(high / low)


@lean_kernel
def shaped_sigmoid(x: float, high: float, low: float, shape: tuple[float, float]) -> float:
    """h / (1 + exp(−s))^(1/ν) with s = B·(x − l), written as h·exp(−ln(1 + exp(−s)) / ν)."""
    steepness, inverse_nu = shape
    if steepness == 0:
        return x
    s = steepness * (x / low - 1)
    return high * _look_up(_DECAY, inverse_nu * (_look_up(_SOFTPLUS, abs(s)) + max(-s, 0.0)))


def sigmoid(x: float, high: float, low: float) -> float:
    """The generalized logistic function: `low` stays `low`, and a few times that becomes `high`."""
    return shaped_sigmoid(x, high, low, sigmoid_shape(high, low))


@lean_kernel
def expectation(beats: Ints, count: int, constants: Constants) -> tuple[float, float]:
    """The prior's centre μ and width σ, from the intervals between the first `count` beats."""
    n = min(count - 1, constants.history)
    mu = float(beats[count - 1] - beats[count - 2]) if n >= 1 else constants.start_mu
    if n < 2:
        return mu, constants.start_sigma
    mean = (beats[count - 1] - beats[count - 1 - n]) / n
    squares = 0.0
    for k in range(count - n, count):
        squares += (beats[k] - beats[k - 1] - mean) ** 2
    return mu, min(max(math.sqrt(squares / n), constants.sigma_min), constants.sigma_max)
