"""BayeSlope's prior and sigmoid, which lift a small slope where a beat is due (lesson 5)."""

from __future__ import annotations

import math

from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.recording import Ints


@kernel
def prior(t: float, mu: float, sigma: float) -> float:
    """How much a beat is expected `t` after the last: 1 at `mu`. It is not a density."""
    z = (t - mu) / sigma
    return math.exp(-0.5 * z * z) if abs(z) < 6 else 0.0


@kernel
def may_lift(x: float, high: float, low: float, t: float, mu: float, sigma: float) -> bool:
    """A cheap test that spares most samples the prior and the sigmoid, which cost the most.

    The sigmoid raises nothing below `low` (bar a fraction of a µV) and never passes `high`, so
    b·g can beat x only where high·g does.
    With u = z²/2, (1 + u/8)⁸ is less than 1/g, and needs no exponential.
    """
    root = 1 + (t - mu) * (t - mu) * (1 / (16 * sigma * sigma))
    return (x > low) & (high > x * root**8)


@kernel
def sigmoid(x: float, high: float, low: float) -> float:
    """The generalized logistic function: `low` stays `low`, and a few times that becomes `high`."""
    if high - low <= 2 or low <= 0:  # no contrast between the clusters, so nothing to stretch
        return x
    steepness = math.log((high - low) / 2) / (2 * low)
    if steepness * (x - low) > 16:  # within a millionth of its top
        return high
    inverse_nu = math.log2(high / low)
    return high * math.exp(-inverse_nu * math.log(1 + math.exp(-steepness * (x - low))))


@kernel
def expectation(beats: Ints, count: int, c: Constants) -> tuple[float, float]:
    """The prior's centre μ and width σ, from the intervals between the first `count` beats."""
    n = min(count - 1, c.history)
    mu = float(beats[count - 1] - beats[count - 2]) if n >= 1 else c.start_mu
    if n < 2:
        return mu, c.start_sigma
    mean = (beats[count - 1] - beats[count - 1 - n]) / n
    squares = 0.0
    for k in range(count - n, count):
        squares += (beats[k] - beats[k - 1] - mean) ** 2
    return mu, min(max(math.sqrt(squares / n), c.sigma_min), c.sigma_max)
