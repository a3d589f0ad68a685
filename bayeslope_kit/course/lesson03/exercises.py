"""The exercises of lesson 3."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.building import stage_exercise
from bayeslope_kit.course.checking import Attempt, Case, Exercise

_HILLS = np.array([0.0, 6, 9, 7, 1, 0, 5, 0])
_EDGE = "a pair on an edge of the table"
_WINDOW = "relen[i : i + WINDOW].mean(), relen[i : i + WINDOW].max()"
_TOP = "opened + int(relen[opened:i].argmax())"
_ROUGH = np.array([0.0, 6, 4, 8, 3, 7, 1, 0])


def _from(a: Attempt, base: float, top: float) -> bool:
    return a.gave((base + 0.4 * (top - base), base + 0.15 * (top - base)))


def _on_edge(a: Attempt) -> bool:
    return a.case.about.startswith(_EDGE)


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
            Case(np.array([7.0, 0, 0, 6, 1]), 5, 2, want=2, about="a peak at the first sample"),
            Case(np.array([0.0, 3, 4, 1]), 5, 2, want=0, about="no peak at all"),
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
            Case(0.15, 30, 90, want="earlier", about="a narrow peak just before a wide one"),
            Case(0.5, 30, 90, want="both", about=f"{_EDGE}: exactly 0.5 s"),
            Case(0.5, 90, 30, want="both", about=f"{_EDGE}: exactly 0.5 s"),
            Case(0.496, 30, 90, want="earlier", about=f"{_EDGE}: just under 0.5 s"),
            Case(0.496, 90, 30, want="later", about=f"{_EDGE}: just under 0.5 s"),
            Case(0.25, 30, 32, want="both", about=f"{_EDGE}: exactly 0.25 s"),
            Case(0.248, 30, 32, want="earlier", about=f"{_EDGE}: just under 0.25 s"),
            Case(0.3, 65, 100, want="earlier", about=f"{_EDGE}: a ratio of exactly 0.65"),
            Case(0.3, 131, 200, want="both", about=f"{_EDGE}: a ratio just over 0.65"),
            Case(0.3, 154, 100, want="later", about=f"{_EDGE}: a ratio of exactly 1.54"),
            Case(0.3, 307, 200, want="both", about=f"{_EDGE}: a ratio just under 1.54"),
            Case(0.15, 154, 100, want="later", about=f"{_EDGE}: a ratio of exactly 1.54"),
            Case(0.15, 307, 200, want="earlier", about=f"{_EDGE}: a ratio just under 1.54"),
        ],
        mistakes={
            "The narrower peak stays. The ratio is earlier ÷ later.": (
                lambda a: {a.got, a.want} == {"earlier", "later"} and not _on_edge(a)
            ),
            "Peaks 0.5 s or more apart are not compared at all.": (
                lambda a: a.args[0] >= 0.5 and a.got in ("earlier", "later")
            ),
            "Under 0.25 s apart, only one may stay, however alike they are.": (
                lambda a: a.args[0] < 0.25 and a.gave("both")
            ),
            "From 0.25 s apart, two peaks of similar width both stay.": (
                lambda a: a.args[0] in (0.25, 0.33) and a.got in ("earlier", "later")
            ),
            "Mind the edges of the table: a ratio of exactly 0.65 or 1.54 is outside "
            '"in between", so use `<=` and `>=` with those very numbers.': (
                lambda a: "a ratio" in a.case.about and a.args[1] in (65, 154) and not a.error
            ),
        },
        hint='Return "earlier", "later" or "both". Test the distance first, then the ratio, with '
        "the table's own numbers.",
        praise="You have now written every decision that REWARD makes.",
    ),
    stage_exercise(
        "my_reward",
        "reward",
        slips={
            "Step 1: give `window_thresholds` this window alone, not the whole signal.": (
                _WINDOW,
                "relen.mean(), relen.max()",
            ),
            "Step 1: the window starts at `i`, and ends at `i + WINDOW`.": (
                _WINDOW,
                "relen[i:].mean(), relen[i:].max()",
            ),
            "Step 2: a peak opens at the upper threshold.": ("value >= upper", "value >= lower"),
            "Step 2: only a value above 0 may open a peak, or a flat line is full of them.": (
                " and value > 0",
                "",
            ),
            "Step 3: a peak closes at the lower threshold.": ("value <= lower", "value <= upper"),
            "Step 4: the top is the peak's highest sample, not its first.": (_TOP, "opened"),
            "Step 4: the top is the peak's highest sample, not its last.": (_TOP, "i"),
            "Step 4: `argmax` counts from the start of the slice, so add `opened`.": (
                _TOP,
                "int(relen[opened:i].argmax())",
            ),
            "Step 4: the width is `i - opened`, without the sample that closes the peak.": (
                ", i - opened\n",
                ", i - opened + 1\n",
            ),
            "Step 5: no peak is ever dropped. Finish `who_stays`, and give it seconds: "
            "divide the distance by `FS`.": ("< 0.5 * FS", "< 0"),
            "Step 5: give `who_stays` the earlier width first.": (
                "kept[-1][1] / width",
                "width / kept[-1][1]",
            ),
            'Step 6: on "later", the new peak replaces the last one kept.': ("kept.pop()", "pass"),
            'Step 6: on "later", keep the new peak as well as dropping the old.': (
                "kept.pop()",
                "kept.pop()\n                continue",
            ),
            'Step 6: on "earlier", the new peak is not kept.': (
                "0.25 * FS:\n                continue",
                "0.25 * FS:\n                pass",
            ),
        },
        hint="It builds on `window_thresholds` and `who_stays`, so exercises 3.1 and 3.3 must pass "
        "first. Then follow the steps at the red line: is that peak not found, or wrongly dropped?",
        praise="That is the whole of the cheap detector.",
    ),
]
