"""Lesson 5: k-means and Bayesian normalisation."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.checking import Attempt, Case, Exercise
from bayeslope_kit.detection import prior


def _lifted(x: float, b: float, t_s: float, mu_s: float, sigma_s: float, about: str) -> Case:
    want = max(x, b * prior(t_s, mu_s, sigma_s))
    return Case(x, b, t_s, mu_s, sigma_s, want=want, about=about)


def _with_prior(a: Attempt, scale: float = 1.0, power: float = 1.0) -> float:
    """b·g, with the prior bent the way that a mistake would bend it."""
    return a.args[1] * scale * prior(*a.args[2:]) ** power


def _sigma_s(rr_s: np.ndarray, ddof: int = 0) -> float:
    return float(np.clip(rr_s.std(ddof=ddof), 0.04, 0.2))


EXERCISES = [
    Exercise(
        "join_nearer_centroid",
        [
            Case(70.0, 100.0, 4.0, 2, 9, want=(90.0, 4.0, 3, 9), about="a steep slope"),
            Case(14.0, 100.0, 4.0, 2, 9, want=(100.0, 5.0, 2, 10), about="a gentle slope"),
            Case(
                55.0,
                100.0,
                20.0,
                1,
                4,
                want=(100.0, 27.0, 1, 5),
                about="a slope just under the boundary",
            ),
            Case(200.0, 80.0, 1.0, 1, 1, want=(140.0, 1.0, 2, 1), about="a slope above h"),
        ],
        mistakes={
            "Count the newcomer too: the new mean divides by the count plus one.": lambda a: (
                np.isclose(a.got[0], a.args[1] + (a.args[0] - a.args[1]) / a.args[3])
                or np.isclose(a.got[1], a.args[2] + (a.args[0] - a.args[2]) / a.args[4])
            ),
            "The centroids are right. Add one to the count of the cluster that grew.": lambda a: (
                np.allclose(a.got[:2], a.want[:2])
            ),
            "The boundary is halfway between the two centroids, `(high + low) / 2`.": lambda a: (
                a.got[2] != a.want[2] and a.got[3] != a.want[3]
            ),
        },
        hint="Only the nearer centroid moves, by `(x - centroid) / (count + 1)`.",
        praise="That is all the learning that BayeSlope does, 250 times a second.",
    ),
    Exercise(
        "normalised_slope",
        lambda: [
            _lifted(20.0, 150.0, 0.5, 0.5, 0.04, "a small slope exactly on time"),
            _lifted(20.0, 150.0, 0.46, 0.5, 0.04, "a small slope one σ early"),
            _lifted(20.0, 150.0, 0.3, 0.5, 0.04, "a small slope far too early"),
            _lifted(240.0, 150.0, 0.85, 0.8, 0.1, "a slope that needs no help"),
        ],
        mistakes={
            "Take the larger of `x` and `b * g`: the prior may lift a slope, never lower it.": (
                lambda a: a.gave(_with_prior(a))
            ),
            "This prior peaks at 1. It is not a density, so leave out 1/(σ√2π).": lambda a: a.gave(
                max(a.args[0], _with_prior(a, scale=1 / (a.args[4] * np.sqrt(2 * np.pi))))
            ),
            "The exponent's denominator is `2 * sigma_s**2`: the 2 is missing.": lambda a: (
                a.want > a.args[0] and a.gave(max(a.args[0], _with_prior(a, power=2)))
            ),
        },
        hint="Find `g = np.exp(-(t_s - mu_s)**2 / (2 * sigma_s**2))`, then max(x, b·g).",
        praise="A small slope counts only if it comes on time; a large one always does.",
        rtol=1e-4,  # the library looks its prior up in a table
    ),
    Exercise(
        "next_prior",
        [
            Case(np.array([0.9, 0.5, 0.7, 0.5, 0.7]), want=(0.7, 0.1), about="an uneven rhythm"),
            Case(np.array([0.35, 0.35, 0.35, 0.35]), want=(0.35, 0.04), about="a steady rhythm"),
            Case(np.array([0.5, 0.5, 0.5, 1.5]), want=(1.5, 0.2), about="two missed beats"),
            Case(np.array([1.0, 0.4, 0.56, 0.56, 0.4]), want=(0.4, 0.08), about="five intervals"),
        ],
        mistakes={
            "μ is the last interval alone, not a mean.": lambda a: any(
                np.isclose(a.got[0], rr.mean()) and not np.isclose(a.got[0], rr[-1])
                for rr in (a.args[0], a.args[0][-4:])
            ),
            "Hold σ between 0.04 and 0.2 s: `np.clip` does it.": lambda a: a.gave(
                (a.want[0], a.args[0][-4:].std())
            ),
            "σ comes from the last four intervals only: `rr_s[-4:]`.": lambda a: a.gave(
                (a.want[0], _sigma_s(a.args[0]))
            ),
            "Divide by n, not n − 1, as `np.std` does by default.": lambda a: a.gave(
                (a.want[0], _sigma_s(a.args[0][-4:], ddof=1))
            ),
        },
        hint="Return two numbers, `mu_s, sigma_s`.",
        praise="Look at the third case, 0.5, 0.5, 0.5, 1.5: one long gap moves μ all the way.",
    ),
]
