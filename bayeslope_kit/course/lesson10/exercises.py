"""Exercises of lesson 10: your own recording."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.checking import Case, Exercise

_ROUNDED_MS = np.round(np.arange(3601) * 1000 / 360)
_NAN = np.nan
_PEAKS = np.arange(100, 700, 100)

EXERCISES = [
    Exercise(
        "rate_from_timestamps",
        [
            Case(np.array([0.0, 4, 8, 12, 16]), want=250.0),
            Case(np.array([5000.0, 5002, 5004]), want=500.0, about="a clock that starts late"),
            Case(_ROUNDED_MS, want=360.0, about="times rounded to whole milliseconds"),
        ],
        mistakes={
            "The times are in milliseconds, and Hz is per second.": lambda a: a.gave(a.want / 1000),
            "That is the step between samples: the rate is its inverse.": lambda a: (
                a.gave(1000 / a.want) or a.gave(1 / a.want)
            ),
            "n samples have only n − 1 steps between them.": lambda a: a.gave(
                a.want * len(a.args[0]) / (len(a.args[0]) - 1)
            ),
            "The clock need not start at 0: subtract the first time.": lambda a: a.gave(
                1000 * (len(a.args[0]) - 1) / a.args[0][-1]
            ),
            "Rounding makes most steps 3 ms, so one step or the median gives 333 Hz. Use the "
            "whole span.": lambda a: a.gave(1000 / 3),
        },
        hint="Divide the number of steps by the seconds from the first time to the last.",
        praise="The reader does the same, over each stretch between gaps.",
    ),
    Exercise(
        "heart_rate_across_gaps",
        [
            Case(np.array([0.5, 0.5, 0.5]), want=120.0),
            Case(np.array([_NAN, 0.8, 0.8, _NAN, 0.8]), want=75.0, about="a recording with a gap"),
            Case(np.array([_NAN, 0.5, 1.0]), want=80.0, about="an uneven rhythm"),
        ],
        mistakes={
            "One NaN makes an ordinary mean NaN: leave them out.": lambda a: np.isnan(a.got),
            "A NaN is an unknown interval, not one of 0 s: do not count it.": lambda a: a.gave(
                60 * len(a.args[0]) / np.nansum(a.args[0])
            ),
            "Average the intervals first, then convert. A mean of rates gives short intervals too "
            "much weight.": lambda a: a.gave(np.nanmean(60 / a.args[0])),
            "That is beats per second: a minute has 60.": lambda a: a.gave(a.want / 60),
        },
        hint="`np.nanmean` gives the mean of the intervals that are known.",
        praise="This is `result.heart_rate_bpm`.",
    ),
    Exercise(
        "trusted_peaks",
        [
            Case(_PEAKS, np.array([[250, 450]]), want=[100, 200, 500, 600]),
            Case(
                _PEAKS,
                np.array([[50, 150], [350, 550]]),
                want=[200, 300, 600],
                about="two stretches",
            ),
            Case(
                _PEAKS,
                np.array([[200, 400]]),
                want=[100, 400, 500, 600],
                about="beats on the edges",
            ),
            Case(_PEAKS, np.empty((0, 2), int), want=_PEAKS, about="a clean recording"),
        ],
        mistakes={
            "Those are the beats inside a stretch. Return the others.": lambda a: a.gave(
                np.setdiff1d(_PEAKS, a.want)
            ),
            "That says which beats to keep. Use it to index `peaks`.": lambda a: a.gave(
                np.isin(_PEAKS, a.want)
            ),
            "A clean recording has no stretch: return every beat then.": lambda a: (
                not len(a.args[1])
            ),
            "A beat must lie outside every stretch, not only one.": lambda a: len(a.args[1]) == 2,
            "A stretch includes its `start`, and not its `stop`.": lambda a: a.args[1][0, 0] == 200,
        },
        hint="For each `start, stop`, keep the peaks that are `< start` or `>= stop`.",
        praise="Take no interval across the holes that this leaves: it would be a pause again.",
    ),
]
