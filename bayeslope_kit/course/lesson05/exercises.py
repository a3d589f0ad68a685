"""Lesson 5: k-means and Bayesian normalisation."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from bayeslope_kit import paper
from bayeslope_kit.course.building import stage_exercise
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


def _switched(x: float, high: float, low: float, about: str) -> Case:
    return Case(x, high, low, want=paper.sigmoid(x, high, low), about=about)


def _with_logs(
    a: Attempt, in_steepness: Callable[..., float], in_power: Callable[..., float]
) -> bool:
    """Whether the answer is the sigmoid with these two logarithms."""
    x, high, low = a.args
    steepness = in_steepness((high - low) / 2) / (2 * low)
    return a.gave(high / (1 + np.exp(-steepness * (x - low))) ** in_power(high / low))


_BAYESLOPE_SLIPS = {
    "The slope `x` has no sign: take `abs`.": ("x = abs(slope)", "x = slope"),
    "`v` is the larger of x and b·g.": ("v = max(x, sigmoid", "v = max(0, sigmoid"),
    "The clusters are given `v`, not `x`.": (
        "if is_high else low\n        nearer.size += 1\n        nearer.centroid += (v",
        "if 2 * x > high.centroid + low.centroid else low; nearer.size += 1; nearer.centroid += (x",
    ),
    "It is `v`, not `x`, that is compared with the boundary.": (
        "nearer = high if is_high else low",
        "nearer = high if is_high else low; is_high = 2 * x > high.centroid + low.centroid",
    ),
    "`since` is in samples, and μ and σ in seconds: divide it by 250.": (
        "* prior(t, mu",
        "* prior(t * FS, mu",
    ),
    "Before there is an interval, μ is 0.8 s.": ("else 0.8 * FS", "else 800 * FS"),
    "Until there are two intervals, σ is 0.1 s.": (
        "else 0.1 * FS",
        "else (0.04 if len(rr) else 0.1) * FS",
    ),
    "With one interval, μ is already that interval.": ("if len(rr) > 0", "if len(rr) > 1"),
    "A QRS opens only if `since` is over 60 samples.": ("t > MIN_RR:", "t > 0:"),
    "`since` must be over 60: exactly 60 is too soon.": ("t > MIN_RR:", "t >= MIN_RR:"),
    "A QRS also closes once `i - opened` is over 35.": ("i - opened > MAX_QRS", "False"),
    "`i - opened` must be over 35: at exactly 35 the QRS stays open.": (
        "i - opened > MAX_QRS",
        "i - opened >= MAX_QRS",
    ),
    "A QRS also closes once `i - last_high` reaches 30.": ("i - last_high >= QUIET", "False"),
    "A QRS closes when `i - last_high` reaches 30, not a sample later.": (">= QUIET", "> QUIET"),
    "Work out μ and σ again after each beat.": (
        "(mu, sigma) = None, [], expectation(beats)\n    return",
        "_ = None, [], None\n    return",
    ),
}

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
            Case(61.0, 100.0, 20.0, 1, 4, want=(80.5, 20.0, 2, 4), about="a slope just over it"),
            Case(5.25, 9.0, 2.0, 3, 1, want=(9.0, 3.625, 3, 2), about="small slopes"),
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
            "Work in seconds: 40 ms is 0.04, and 200 ms is 0.2.": lambda a: (
                a.got[1] >= 40 or np.isclose(a.got[0], 1000 * a.want[0])
            ),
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
    Exercise(
        "soft_switch",
        lambda: [
            _switched(12.0, 160.0, 6.0, "a slope of twice l"),
            _switched(6.0, 160.0, 6.0, "a slope of l"),
            _switched(40.0, 160.0, 6.0, "a steep slope"),
            _switched(0.5, 90.0, 1.0, "a slope under l"),
            _switched(5.0, 5.5, 3.0, "centroids only 2.5 µV apart"),
            _switched(4.0, 5.0, 3.0, "centroids only 2 µV apart"),
            _switched(0.05, 0.16, 1.0, "a signal in mV, so that h is under l"),
            _switched(4.0, 90.0, 0.0, "a low centroid of 0"),
        ],
        mistakes={
            "Return `x` unchanged if `high - low <= 2` or `low <= 0`.": lambda a: (
                a.args[1] - a.args[2] <= 2 or a.args[2] <= 0
            ),
            "The power is a logarithm to base 2: `np.log2`.": (
                lambda a: _with_logs(a, np.log, np.log) or _with_logs(a, np.log, np.log10)
            ),
            "B has the natural logarithm: `np.log`.": (
                lambda a: _with_logs(a, np.log2, np.log2) or _with_logs(a, np.log10, np.log2)
            ),
            "1/ν is `np.log2(high / low)` itself: do not divide 1 by it.": (
                lambda a: _with_logs(a, np.log, lambda ratio: 1 / np.log2(ratio))
            ),
            "Put brackets round `2 * low`.": lambda a: _with_logs(
                a, lambda half: np.log(half) * a.args[2] ** 2, np.log2
            ),
        },
        hint="Work out B first, then the bracket, and raise only the bracket to the power.",
        praise="That was the hardest formula in the course.",
        rtol=1e-4,
    ),
    stage_exercise(
        "my_bayeslope",
        "bayeslope",
        slips=_BAYESLOPE_SLIPS,
        hint=(
            "Wrong clusters point to gaps 1 to 7; right clusters with a wrong beat, "
            "to the opening and closing of the QRS."
        ),
        praise="That is the paper's Algorithm 1.",
    ),
]
