"""Lesson 6: the adaptive design."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.building import stage_exercise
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
            _counts([7, 8], [1, 0], [0, 0], 3000 / 31),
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
    stage_exercise(
        "my_hand_over",
        "hand_over",
        slips={
            "The window before an error is triggered too: use `triggered_windows`.": (
                "errors | np.append(errors[1:], False)",
                "errors",
            ),
            "Make the clusters once. They persist from one run of BayeSlope to the next.": (
                "if clusters is None:",
                "if True:",
            ),
            "h starts from the slopes of two windows.": ("+ 2 * WINDOW]", "+ WINDOW]"),
            "Slopes have no sign: take `abs` of the differences.": ("x = abs(np.d", "x = (np.d"),
            "`np.percentile` takes per cent: 99.": ("(x, 99)", "(x, 0.99)"),
            "BayeSlope may have read past the seam: begin at the later of `start` and `resume`.": (
                "max(start, resume)",
                "start",
            ),
            "`resume` may be long ago: begin at the later of `start` and `resume`.": (
                "max(start, resume)",
                "resume",
            ),
            "A beat is doubled at a seam: keep only peaks over 60 samples after `last_costly`.": (
                " & (peaks > last_costly + MIN_RR)",
                "",
            ),
            "A beat is lost at a seam: after a triggered window, REWARD starts 34 samples early.": (
                "start - MAX_QRS + 1 if",
                "start if",
            ),
            "REWARD takes over exactly 34 samples before the seam.": (
                "start - MAX_QRS + 1 if",
                "start - MAX_QRS + 2 if",
            ),
            "A peak on the sample `first` counts: use `>=`.": ("peaks >= first", "peaks > first"),
            "A peak exactly 60 samples after `last_costly` is too soon: use `>`.": (
                "peaks > last_costly",
                "peaks >= last_costly",
            ),
            "REWARD starts early only if the window before was triggered.": (
                "if w > 0 and triggered[w - 1] else",
                "if True else",
            ),
        },
        hint="In the picture, the dotted lines are the seams. If the clusters differ from the "
        "start, look at gap 2: the `abs` of `np.diff(relen[start : start + 2 * 437])`.",
        praise="That was the last stage.",
    ),
]
