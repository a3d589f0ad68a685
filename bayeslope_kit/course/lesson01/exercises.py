"""The exercises of lesson 1."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.checking import Case, Exercise

EXERCISES = [
    Exercise(
        "rr_intervals_ms",
        [
            Case(np.array([100, 350, 550]), 250, want=[1000, 800]),
            Case(np.array([36, 216, 360, 468]), 360, want=[500, 400, 300], about="another rate"),
            Case(np.array([0, 101]), 400, want=[252.5], about="no whole number of ms"),
            Case(np.array([90]), 250, want=[], about="a single beat"),
        ],
        mistakes={
            "Those are seconds: multiply by 1000.": lambda a: a.gave(a.want / 1000),
            "Those are samples. One sample lasts `1000 / fs` ms.": lambda a: a.gave(
                np.diff(a.args[0])
            ),
            "Use `fs`: not every recording is at 250 Hz.": lambda a: a.gave(4 * np.diff(a.args[0])),
            "Those are the times of the beats. An interval is the difference of two.": (
                lambda a: a.gave(a.args[0] * 1000 / a.args[1])
            ),
            "Do not round: divide with `/`, not `//`.": lambda a: a.gave(np.floor(a.want)),
            "One beat has no interval: return an empty array.": (
                lambda a: isinstance(a.error, IndexError)
            ),
        },
        hint="`np.diff(peaks)` gives the distances in samples, and `fs` samples make a second.",
        praise="Heart rate, its variability and the paper's error test all start from these.",
    ),
    Exercise(
        "f1_percent",
        [
            Case(90, 10, 10, want=90.0),
            Case(60, 40, 0, want=75.0, about="a detector that only misses"),
            Case(30, 0, 90, want=40.0, about="a detector that only invents"),
            Case(2, 1, 0, want=80.0, about="a single error"),
            Case(7, 2, 2, want=700 / 9, about="a score that is no whole number"),
            Case(0, 5, 3, want=0.0, about="no hit at all"),
        ],
        mistakes={
            "That is a fraction: multiply by 100.": lambda a: a.gave(a.want / 100),
            "Each error counts half: `(missed + false) / 2`.": (
                lambda a: a.gave(100 * a.args[0] / sum(a.args))
            ),
            "Half an error counts too: divide with `/`, not `//`.": (
                lambda a: (
                    a.gave(100 * a.args[0] / (a.args[0] + sum(a.args[1:]) // 2))
                    or a.gave(a.want // 1)
                )
            ),
            "That is the sensitivity, which ignores false beats.": (
                lambda a: a.gave(100 * a.args[0] / (a.args[0] + a.args[1]))
            ),
            "That is the PPV, which ignores missed beats.": (
                lambda a: a.gave(100 * a.args[0] / (a.args[0] + a.args[2]))
            ),
            "With no hit, sensitivity + PPV is 0. Work from the three counts instead.": (
                lambda a: isinstance(a.error, ZeroDivisionError)
            ),
        },
        hint="Divide the hits by the hits plus half of all the errors.",
        praise="The paper's error rate is 100 minus this.",
        atol=0.05,  # a score may be rounded to a tenth
    ),
    Exercise(
        "rmssd",
        [
            Case(np.array([800.0, 810, 800, 810]), want=10.0),
            Case(np.array([300.0, 301, 308]), want=5.0),
            Case(np.array([500.0, 497, 499]), want=6.5**0.5),
            Case(np.array([400.0, 400, 400]), want=0.0, about="a perfectly steady heart"),
            Case(np.array([320.0] * 4 + [640] + [320] * 4), want=160.0, about="a missed beat"),
        ],
        mistakes={
            "That is the standard deviation of the intervals. Take `np.diff` of them first.": (
                lambda a: a.gave(np.std(a.args[0])) or a.gave(np.std(a.args[0], ddof=1))
            ),
            "Take the square root at the end.": lambda a: a.gave(a.want**2),
            "Square first, then average, then take the root: large steps must weigh more.": (
                lambda a: a.gave(np.abs(np.diff(a.args[0])).mean())
            ),
            "`np.std` subtracts the mean step first, which RMSSD does not.": (
                lambda a: a.gave(np.diff(a.args[0]).std())
            ),
            "Average the squares over the differences, of which there is one fewer.": (
                lambda a: a.gave(np.sqrt(np.sum(np.diff(a.args[0]) ** 2) / len(a.args[0])))
            ),
        },
        hint="Read the name backwards: successive differences, square, mean, root.",
        praise="The square is why a single error can outweigh a whole minute of true beats.",
        atol=0.05,
    ),
]
