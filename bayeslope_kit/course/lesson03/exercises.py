"""The exercises of lesson 3."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.checking import Attempt, Case, Exercise

_HILLS = np.array([0.0, 6, 9, 7, 1, 0, 5, 0])
_ROUGH = np.array([0.0, 6, 4, 8, 3, 7, 1, 0])


def _from(a: Attempt, base: float, top: float) -> bool:
    return a.gave((base + 0.4 * (top - base), base + 0.15 * (top - base)))


def _crossings(signal: np.ndarray, level: float) -> int:
    above = signal >= level
    return int(np.sum(above[:-1] & ~above[1:]))


EXERCISES = [
    Exercise(
        "window_thresholds",
        [
            Case(np.array([0.0, 0, 125, 0, 0]), want=(65.0, 40.0)),
            Case(np.array([-50.0, 100, -50, 0]), want=(40.0, 15.0), about="a mean of zero"),
            Case(np.array([10.0, 30, -60, 0]), want=(9.0, 0.25), about="a deep pit"),
        ],
        mistakes={
            "Return the upper threshold first.": lambda a: a.gave(a.want[::-1]),
            "Measure from the window's mean, not from zero.": lambda a: _from(
                a, 0, a.args[0].max()
            ),
            "Measure from the window's mean, not from its minimum.": (
                lambda a: _from(a, a.args[0].min(), a.args[0].max())
            ),
            "Add the mean back: each threshold lies that far above it.": (
                lambda a: a.gave(tuple(np.subtract(a.want, a.args[0].mean())))
            ),
            "Take the share of `maximum - mean`, not of the maximum.": (
                lambda a: _from(a, a.args[0].mean(), a.args[0].mean() + a.args[0].max())
            ),
        },
        hint="Each is `mean + share * (maximum - mean)`, with shares of 0.40 and 0.15.",
        praise="Note that one sample, the maximum, decides both.",
    ),
    Exercise(
        "count_peaks",
        [
            Case(_HILLS, 4, 2, want=2, about="two smooth hills"),
            Case(_ROUGH, 5, 2, want=1, about="one rough hill"),
            Case(np.array([0.0, 3, 0, 9, 0]), 5, 2, want=1, about="a hill between the thresholds"),
            Case(np.array([0.0, 5, 2, 5, 2]), 5, 2, want=2, about="samples on the thresholds"),
            Case(np.array([0.0, 8, 0, 7, 6]), 5, 2, want=1, about="a peak still open at the end"),
        ],
        mistakes={
            "You are counting samples. Keep a flag that says whether a peak is open.": (
                lambda a: (
                    a.gave(np.sum(a.args[0] >= a.args[1]))
                    and a.got > _crossings(a.args[0], a.args[1])
                )
            ),
            "A peak closes at the lower threshold, not on dipping below the upper one.": (
                lambda a: a.case.args[0] is _ROUGH and a.gave(3)
            ),
            "A peak opens only at the upper threshold.": (
                lambda a: a.gave(_crossings(a.args[0], a.args[2])) and a.got > a.want
            ),
            "Reaching a threshold is enough: use `>=` and `<=`.": (
                lambda a: "on the thresholds" in a.case.about and a.error is None
            ),
            "Count a peak when it closes, not when it opens.": (
                lambda a: "still open" in a.case.about and a.gave(2)
            ),
        },
        hint="Walk through the samples with a flag `is_open`, and count each time it closes.",
        praise="Two comparisons and a flag: this is why REWARD costs almost nothing.",
    ),
    Exercise(
        "who_stays",
        [
            Case(0.8, 30, 90, want="both", about="two peaks far apart"),
            Case(0.3, 30, 90, want="earlier", about="an R peak and its T wave"),
            Case(0.4, 90, 30, want="later", about="a T wave and the next R peak"),
            Case(0.33, 30, 32, want="both", about="two beats at 180 bpm"),
            Case(0.15, 30, 32, want="earlier", about="two like peaks, too close to be two beats"),
            Case(0.15, 60, 30, want="later", about="a wide peak just before a narrow one"),
            Case(0.6, 90, 30, want="both", about="two peaks far apart"),
        ],
        mistakes={
            "The narrower peak stays. The ratio is earlier ÷ later.": (
                lambda a: {a.got, a.want} == {"earlier", "later"}
            ),
            "Peaks 0.5 s or more apart are not compared at all.": (
                lambda a: a.args[0] >= 0.5 and a.got in ("earlier", "later")
            ),
            "Under 0.25 s apart, only one may stay, however alike they are.": (
                lambda a: a.args[0] < 0.25 and a.gave("both")
            ),
            "From 0.25 s apart, two peaks of similar width both stay.": (
                lambda a: a.args[0] == 0.33 and a.got in ("earlier", "later")
            ),
        },
        hint='Return "earlier", "later" or "both". Test the distance first, then the ratio.',
        praise="You have now written every decision that REWARD makes.",
    ),
]
