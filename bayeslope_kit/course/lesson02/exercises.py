"""The exercises of lesson 2."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.checking import Attempt, Case, Exercise
from bayeslope_kit.detection import dilate, erode

_RAMP = np.array([5.0, 3, 8, 9, 7, 1, 4, 6])
_PEAK_AND_PIT = np.array([0.0, 0, 0, 9, 0, 0, 0, -7, 0, 0, 0])
_TWO_HILLS = np.array([1.0, 1, 5, 6, 1, 1, 4, 5, 4, 1, 1])
_SPIKE = np.array([0.0, 1, -1, 4, 1, -1, 0])


def _trailing_minimum(a: Attempt) -> bool:
    signal, width = a.args
    behind = [signal[max(n - width + 1, 0) : n + 1].min() for n in range(len(signal))]
    return a.gave(behind) or a.gave([signal[n : n + width].min() for n in range(len(signal))])


def _around(a: Attempt, width: int) -> np.ndarray:
    signal, n = a.args[:2]
    return signal[n - width // 2 : n + width // 2 + 1]


def _ratio_of(a: Attempt, power: int, average: bool = False) -> float:
    short, long = (np.abs(_around(a, width)) ** power for width in a.args[2:])
    return short.mean() / long.mean() if average else short.sum() / long.sum()


EXERCISES = [
    Exercise(
        "erosion",
        [
            Case(_RAMP, 3, want=[3, 3, 3, 7, 1, 1, 1, 4]),
            Case(_RAMP, 5, want=[3, 3, 3, 1, 1, 1, 1, 1], about="a wider element"),
            Case(_RAMP, 1, want=_RAMP, about="an element of one sample"),
            Case(_PEAK_AND_PIT, 3, want=[0, 0, 0, 0, 0, 0, -7, -7, -7, 0, 0]),
        ],
        mistakes={
            "That is a dilation. An erosion takes the minimum.": lambda a: a.gave(dilate(*a.args)),
            "Centre the element: it reaches `width // 2` samples to each side.": _trailing_minimum,
            "A slice that starts below 0 or stops too soon is empty. "
            "Use `signal[max(n - half, 0) : n + half + 1]`.": (
                lambda a: isinstance(a.error, ValueError)
            ),
            "Return one value for every sample: near the ends, use the samples that exist.": (
                lambda a: len(a.got) != len(a.want)
            ),
        },
        hint="Build a new array, so that earlier results do not leak into later windows. "
        "A slice stops before its end, so the last index is `n + half + 1`.",
        praise="There is not one multiplication in it, which suits a tiny processor.",
    ),
    Exercise(
        "opening",
        [
            Case(_PEAK_AND_PIT, 3, want=np.minimum(_PEAK_AND_PIT, 0), about="a peak and a pit"),
            Case(_TWO_HILLS, 3, want=[1, 1, 1, 1, 1, 1, 4, 4, 4, 1, 1], about="two hills"),
            Case(_TWO_HILLS, 5, want=np.ones(11), about="an element wider than both hills"),
        ],
        mistakes={
            "That is a closing: it fills pits. Erode first, then dilate.": (
                lambda a: a.gave(erode(dilate(*a.args), a.args[1]))
            ),
            "That is only the erosion. Dilate it to restore what survived.": (
                lambda a: a.gave(erode(*a.args))
            ),
            "Dilate the eroded signal, not the original.": lambda a: a.gave(dilate(*a.args)),
            "Upside down: a dilation is `-erosion(-x, width)`, with two minus signs.": (
                lambda a: a.gave(-a.want)
            ),
            "If you call `erosion`, finish exercise 2.1 first, and let it return a numpy array.": (
                lambda a: isinstance(a.error, TypeError | NameError)
            ),
        },
        hint="Two steps with the same width: erode the signal, then dilate the result.",
        praise="Peaks narrower than the element are gone, and the pits are untouched.",
    ),
    Exercise(
        "rel_en_at",
        [
            Case(_SPIKE, 3, 1, 5, want=3.2, about="a peak"),
            Case(_SPIKE, 3, 3, 7, want=3.6),
            Case(-_SPIKE, 3, 3, 5, want=-3.6, about="a peak that points down"),
            Case(np.zeros(7), 3, 3, 7, want=0.0, about="no energy at all"),
        ],
        mistakes={
            "Where the long window has no energy, return 0 and do not divide.": (
                lambda a: isinstance(a.error, ZeroDivisionError) or np.isnan(a.got)
            ),
            "That is the ratio. Multiply the sample by it.": (
                lambda a: a.gave(a.want / a.args[0][a.args[1]])
            ),
            "Energy is the sum of squares, not of absolute values.": (
                lambda a: a.gave(a.args[0][a.args[1]] * _ratio_of(a, 1))
            ),
            "Add the squares up; do not average them.": (
                lambda a: a.gave(a.args[0][a.args[1]] * _ratio_of(a, 2, average=True))
            ),
            "The result keeps the sample's sign.": lambda a: a.gave(-a.want),
        },
        hint="A window of `w` samples around `n` is `signal[n - w // 2 : n + w // 2 + 1]`.",
        praise="The kit does the same for every sample, with a running sum of squares.",
    ),
]
