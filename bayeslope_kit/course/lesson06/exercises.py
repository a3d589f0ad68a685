"""Lesson 6: the adaptive design."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.checking import Case, Exercise


def _windows(errors: str, triggered: str, about: str) -> Case:
    flagged, want = (np.array([mark == "x" for mark in row]) for row in (errors, triggered))
    return Case(flagged, want=want, about=about)


def _counts(hits: list[int], misses: list[int], false_beats: list[int], want: float) -> Case:
    return Case(*map(np.array, (hits, misses, false_beats)), want=want)


EXERCISES = [
    Exercise(
        "triggered_windows",
        [
            _windows("...x..", "..xx..", "one error"),
            _windows("..xx..x", ".xxx.xx", "two errors in a row, and one at the end"),
            _windows("x....", "x....", "an error in the first window, which has none before it"),
            _windows("....", "....", "no errors"),
        ],
        mistakes={
            "An error also sends the window before it to BayeSlope.": lambda a: a.gave(a.args[0]),
            "The extra window is the one before the error, not the one after.": lambda a: a.gave(
                a.args[0] | np.r_[False, a.args[0][:-1]]
            ),
            "`np.roll` and the index -1 wrap round, but the last window is not before the first.": (
                lambda a: a.gave(a.args[0] | np.roll(a.args[0], -1))
            ),
        },
        hint="Window w is triggered if window w or window w + 1 is in error.",
        praise="Scattered errors cost two windows each; a run of them costs only one extra.",
    ),
    Exercise(
        "pooled_f1",
        [
            _counts([90, 5], [0, 10], [0, 0], 95.0),
            _counts([50, 30, 10], [2, 4, 6], [0, 3, 5], 90.0),
            _counts([40], [15], [5], 80.0),
            _counts([30, 0], [0, 20], [0, 0], 75.0),
        ],
        mistakes={
            "That is a fraction: multiply by 100.": lambda a: a.gave(a.want / 100),
            "That is the mean of each recording's F1. Add up the counts first.": lambda a: a.gave(
                np.mean(200 * a.args[0] / (2 * a.args[0] + a.args[1] + a.args[2]))
            ),
            "Misses and false beats count a half each.": lambda a: a.gave(
                100 * a.args[0].sum() / np.sum(a.args)
            ),
        },
        hint="Sum each array, then F1 = 100 · hits / (hits + (misses + false beats) / 2).",
        praise="The first case pools to 95 %, yet one of its two recordings scores only 50 %.",
    ),
]
