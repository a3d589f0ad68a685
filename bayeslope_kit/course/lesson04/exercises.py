"""The exercises of lesson 4."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.building import stage_exercise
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


def _needs_a_ratio(error: BaseException | None) -> bool:
    return isinstance(error, ValueError | IndexError) and "truth value" not in str(error)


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
            Case(2, np.array([0.649, 1.0]), want=True, about="a ratio just under the low tail"),
            Case(1, np.array([1.461]), want=True, about="a ratio just over the high tail"),
            Case(3, np.array([2.0, 0.5, 1.0]), want=True, about="a missed beat"),
            Case(1, np.array([1.0]), want=False, about="a slow, steady heart"),
            Case(1, np.array([]), want=False, about="a recording's first peak, so no ratio"),
            Case(2, np.array([]), want=False, about="a recording's first two peaks, so no ratio"),
        ],
        mistakes={
            "One ratio outside the tails is enough: use `np.any`, and test both tails.": (
                lambda a: a.args[0] > 0 and a.want and a.gave(False)
            ),
            "A window with no peak has no ratio to test, but it is an error too.": (
                lambda a: a.args[0] == 0 and a.error is None
            ),
            "A window can have peaks and no ratio. Tell an empty one by `peak_count`.": (
                lambda a: a.args[0] > 0 and len(a.args[1]) == 0 and a.gave(True)
            ),
            "`min`, `max` and `[0]` fail when there is no ratio. `np.any` gives False.": (
                lambda a: len(a.args[1]) == 0 and _needs_a_ratio(a.error)
            ),
            "Only a ratio beyond a tail is an error: use `<` and `>`.": (
                lambda a: 1.46 in a.args[1] and a.gave(True)
            ),
            "Combine arrays with `|`, not `or`, and put each comparison in brackets.": (
                lambda a: len(a.args[1]) > 1 and isinstance(a.error, ValueError | TypeError)
            ),
        },
        hint="Return one True or False: no peaks, or any ratio below 0.65 or above 1.46.",
        praise="This small test decides when the strong core wakes.",
    ),
    stage_exercise(
        "my_error_test",
        "error_test",
        slips={
            "Window 0 is never in error: start the loop at 1.": ("errors[0] = False", "pass"),
            "A window with no peak in it is in error too.": (") == 0  # no", ") < 0  # no"),
            "The first ratio ends at the third peak: `ratios[k]` belongs to `peaks[k + 2]`.": (
                "window_of[2:]",
                "window_of[1:-1]",
            ),
            "A ratio belongs to the last of its three peaks, not the first.": (
                "window_of[2:]",
                "window_of[:-2]",
            ),
            "A ratio under 0.65 is an error too.": ("ratios < 0.65", "ratios < 0"),
            "A ratio over 1.46 is an error too.": ("ratios > 1.46", "ratios > np.inf"),
            "Divide each interval by the one before it.": ("rr[1:] / rr[:-1]", "rr[:-1] / rr[1:]"),
            "A signal of exactly eight windows has no ninth: use `int(np.ceil(...))`.": (
                "minlength=-(-n_samples // WINDOW)",
                "minlength=n_samples // WINDOW + 1",
            ),
            "Round the number of windows up: the last part of one counts.": (
                "    return errors\n",
                "    return errors[: n_samples // WINDOW]\n",
            ),
        },
        hint="Sample `i` lies in window `i // 437`.",
        praise="Your detector can now tell when it is wrong.",
    ),
]
