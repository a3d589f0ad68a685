"""The exercises of lesson 4."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.checking import Attempt, Case, Exercise
from bayeslope_kit.detection import leave_one_out_tails, tails


def _leave_one_out_cases() -> list[Case]:
    rng = np.random.default_rng(0)
    spreads = {"A": 0.02, "B": 0.2, "C": 0.05}
    ratios = {name: rng.normal(1, spread, 200).round(3) for name, spread in spreads.items()}
    return [
        Case(ratios, name, want=learnt, about=f"{name} left out")
        for name, learnt in leave_one_out_tails(ratios).items()
    ]


def _others(a: Attempt) -> list[np.ndarray]:
    return [ratios for name, ratios in a.args[0].items() if name != a.args[1]]


EXERCISES = [
    Exercise(
        "interval_ratios",
        [
            Case(np.array([0, 100, 200, 400, 500]), want=[1, 2, 0.5], about="a missed beat"),
            Case(np.array([50, 150, 190, 250, 350]), want=[0.4, 1.5, 5 / 3], about="a false beat"),
            Case(np.array([10, 90]), want=[], about="only two beats"),
        ],
        mistakes={
            "Upside down: divide each interval by the one before it.": lambda a: a.gave(1 / a.want),
            "Those are ratios of the beats' positions. Take `np.diff` first.": (
                lambda a: a.gave(a.args[0][1:] / a.args[0][:-1])
            ),
            "Divide neighbouring intervals; do not subtract them.": (
                lambda a: a.gave(np.diff(a.args[0], 2))
            ),
            "Use `/`: `//` rounds down.": lambda a: a.gave(np.floor(a.want)),
        },
        hint="With `rr = np.diff(peaks)`, line up `rr[1:]` against `rr[:-1]`.",
        praise="It needs no sampling rate: the unit cancels.",
    ),
    Exercise(
        "tails_without",
        _leave_one_out_cases,
        mistakes={
            "The subject under test is still in your data: leave them out.": (
                lambda a: a.gave(tails(np.concatenate(list(a.args[0].values()))))
            ),
            "Those are the subject's own tails. Use everybody else's ratios.": (
                lambda a: a.gave(tails(a.args[0][a.args[1]]))
            ),
            "`np.percentile` takes per cent: 0.5 and 99.5.": lambda a: any(
                a.gave(tuple(np.percentile(np.concatenate(_others(a)), cuts)))
                for cuts in ([0.005, 0.995], [0.005, 99.995], [5, 95], [5, 99.5])
            ),
            "Pool the others' ratios first, then take the percentiles once.": (
                lambda a: a.gave(tuple(np.mean([tails(r) for r in _others(a)], axis=0)))
            ),
        },
        hint="`np.concatenate` the other subjects' arrays, then use `np.percentile`.",
        praise="Leaving out the noisiest subject, B, gave the narrowest tails.",
    ),
    Exercise(
        "window_in_error",
        [
            Case(3, np.array([1.0, 0.98, 1.02]), want=False, about="a steady window"),
            Case(3, np.array([1.0, 1.01, 2.0]), want=True, about="one high ratio"),
            Case(4, np.array([1.0, 0.5, 1.0, 1.0]), want=True, about="one low ratio"),
            Case(0, np.array([]), want=True, about="no peak at all"),
            Case(2, np.array([0.65, 1.46]), want=False, about="ratios exactly on the tails"),
        ],
        mistakes={
            "One ratio outside the tails is enough: use `np.any`, and test both tails.": (
                lambda a: a.args[0] > 0 and a.want and a.gave(False)
            ),
            "A window with no peak has no ratio to test, but it is an error too.": (
                lambda a: a.args[0] == 0
            ),
            "Only a ratio beyond a tail is an error: use `<` and `>`.": (
                lambda a: a.args[0] == 2 and a.gave(True)
            ),
            "Combine arrays with `|`, not `or`, and put each comparison in brackets.": (
                lambda a: a.args[0] > 0 and isinstance(a.error, ValueError | TypeError)
            ),
        },
        hint="Return one True or False: no peaks, or any ratio below 0.65 or above 1.46.",
        praise="This small test decides when the strong core wakes.",
    ),
]
