"""The exercises of lesson 9."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.checking import Case, Exercise

_POINTS = np.array([8.0, -1.0, 5.0])
_WAVE = np.array([0.0, 1.0, 4.0, -2.0, 0.0])

EXERCISES = [
    Exercise(
        "likeness",
        [
            Case(_WAVE, 0.4 * _WAVE, want=1.0, about="a smaller copy"),
            Case(
                np.array([3.0, 4.0]), np.array([4.0, 3.0]), want=0.96, about="two near neighbours"
            ),
            Case(_WAVE, -_WAVE, want=-1.0, about="an upside-down copy"),
            Case(np.array([1.0, 0.0]), np.array([0.0, 5.0]), want=0.0, about="nothing in common"),
        ],
        mistakes={
            "That depends on size. Divide by the length of each vector.": (
                lambda a: a.gave(a.args[0] @ a.args[1])
            ),
            "Take the square root of each sum of squares before dividing.": (
                lambda a: a.gave(a.want / np.prod(np.linalg.norm(a.args, axis=1)))
            ),
            "Do not subtract the means, as `np.corrcoef` does: the band-pass already has.": (
                lambda a: a.gave(np.corrcoef(*a.args)[0, 1])
            ),
            "Keep the sign: an upside-down wave is not a copy.": lambda a: a.gave(abs(a.want)),
        },
        hint="`np.sum(a * b)`, divided by the square root of `np.sum(a * a) * np.sum(b * b)`.",
        praise="A small beat scores as high as a large one, which no threshold on height can do.",
    ),
    Exercise(
        "forgetful_mean",
        [
            Case(100.0, 3, 200.0, 10, want=125.0, about="a centroid that is still young"),
            Case(100.0, 999, 200.0, 10, want=110.0, about="an old centroid"),
            Case(100.0, 999, 9000.0, 10, want=120.0, about="a spike"),
            Case(100.0, 9, 0.0, 10, want=90.0, about="a small slope"),
            Case(2.0, 99, 3.0, 4, want=2.25, about="a step of less than 1"),
        ],
        mistakes={
            "The new slope counts too: divide by `count + 1`, or by `memory` if that is less.": (
                lambda a: a.args[1] == 3
            ),
            "This centroid never forgets. Hold the divisor at `memory`.": (
                lambda a: a.gave(100 + (min(a.args[2], 300) - 100) / (a.args[1] + 1))
            ),
            "One spike dragged it away. Count the slope as three times the centroid at most.": (
                lambda a: a.gave(100 + (a.args[2] - 100) / a.args[3])
            ),
        },
        hint="Move towards `min(slope, 3 * centroid)` by one part in `min(count + 1, memory)`.",
        praise="The count is bounded too, which also ends lesson 7's overflow.",
    ),
    Exercise(
        "chain_points",
        [
            Case(_POINTS, np.array([1.0, 1.8, 2.6]), 0.8, 6.0, want=12.0, about="a steady rhythm"),
            Case(
                _POINTS,
                np.array([0.0, 0.4, 1.6]),
                0.8,
                2.0,
                want=12 - 2 * np.log(3),
                about="an early wave",
            ),
            Case(_POINTS, np.array([0.0, 1.0, 6.0]), 1.0, 5.0, want=8.5, about="a long pause"),
        ],
        rtol=1e-4,
        mistakes={
            "The intervals cost points: subtract them from the waves'.": lambda a: (
                a.gave(12) or a.gave(24 - a.want)
            ),
            "A short interval is as surprising as a long one: take the absolute value.": lambda a: (
                a.gave(12 - 2 * np.log(0.75))
            ),
            "Use the natural logarithm, `np.log`.": lambda a: a.gave(12 - 2 * np.log10(3)),
            "Hold each interval's surprise at 0.7, or a pause would cost any number of points.": (
                lambda a: a.gave(12 - 5 * np.log(5))
            ),
            "Limit each interval's surprise before you add them up: `np.minimum`, not `min`.": (
                lambda a: a.gave(12 - 2 * 0.7)
            ),
        },
        hint="`np.diff(times_s) / usual_s` gives the ratios. Work out a surprise for each.",
        praise="The review tries every chain in a few seconds of waves, and keeps the best.",
    ),
]
