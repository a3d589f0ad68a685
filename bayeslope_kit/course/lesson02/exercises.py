"""The exercises of lesson 2."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bayeslope_kit.course.building import stage_exercise
from bayeslope_kit.course.checking import Attempt, Case, Exercise
from bayeslope_kit.detection import dilate, erode

_RAMP = np.array([5.0, 3, 8, 9, 7, 1, 4, 6])
_PEAK_AND_PIT = np.array([0.0, 0, 0, 9, 0, 0, 0, -7, 0, 0, 0])
_TWO_HILLS = np.array([1.0, 1, 5, 6, 1, 1, 4, 5, 4, 1, 1])
_SLOPE = np.arange(8) + 1.5
_BASELINE = "ndimage.grey_closing(ndimage.grey_opening(x, 51), 75)"
_SPIKE = np.array([0.0, 1, -1, 4, 1, -1, 0])


def _trailing_minimum(a: Attempt) -> bool:
    signal, width = a.args
    behind = [signal[max(n - width + 1, 0) : n + 1].min() for n in range(len(signal))]
    return a.gave(behind) or a.gave([signal[n : n + width].min() for n in range(len(signal))])


def _padded_minimum(a: Attempt, mode: Any) -> np.ndarray:
    signal, width = a.args
    return sliding_window_view(np.pad(signal, width // 2, mode), width).min(axis=1)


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
            Case(_SLOPE, 7, want=_SLOPE[[0, 0, 0, 0, 1, 2, 3, 4]], about="a rising signal"),
            Case(-_SLOPE, 3, want=-_SLOPE[[1, 2, 3, 4, 5, 6, 7, 7]], about="a falling signal"),
        ],
        mistakes={
            "That is a dilation. An erosion takes the minimum.": lambda a: a.gave(dilate(*a.args)),
            "Centre the element: it reaches `width // 2` samples to each side.": _trailing_minimum,
            "You pad the ends with zeros, and a zero wins the minimum. Use only the samples that "
            'exist, or pad with `mode="edge"`.': (lambda a: a.gave(_padded_minimum(a, "constant"))),
            "Your element wraps round to the other end, as a negative index or `np.roll` does.": (
                lambda a: a.gave(_padded_minimum(a, "wrap"))
            ),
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
            Case(-_SLOPE, 3, want=-_SLOPE[[1, 1, 2, 3, 4, 5, 6, 7]], about="a signal below zero"),
        ],
        mistakes={
            "That is a closing: it fills pits. Erode first, then dilate.": (
                lambda a: a.gave(erode(dilate(*a.args), a.args[1]))
            ),
            "That is only the erosion. Dilate it to restore what survived.": (
                lambda a: a.gave(erode(*a.args))
            ),
            "Dilate the eroded signal, not the original.": lambda a: a.gave(dilate(*a.args)),
            "You pad the ends with zeros. Use only the samples that exist, as in exercise 2.1.": (
                lambda a: a.got[0] == 0 != a.want[0] and np.allclose(a.got[2:-2], a.want[2:-2])
            ),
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
            Case(_RAMP, 5, 3, 5, want=66 / 183, about="a sample that is not in the middle"),
            Case(_SPIKE / 1000, 3, 3, 7, want=0.0036, about="a very small signal"),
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
    stage_exercise(
        "my_filter",
        "morphological_filter",
        slips={
            "Step 2: the opening is 51 samples long, and the closing 75.": (
                "(x, 51), 75)",
                "(x, 75), 51)",
            ),
            "Step 2: open first (erode, then dilate), and then close (dilate, then erode).": (
                _BASELINE,
                "ndimage.grey_opening(ndimage.grey_closing(x, 51), 75)",
            ),
            "Step 2: the opening comes first, and the closing second.": (
                _BASELINE,
                "ndimage.grey_opening(ndimage.grey_closing(x, 75), 51)",
            ),
            "Step 2: close the result of the opening, not the ECG.": (
                _BASELINE,
                "ndimage.grey_closing(x, 75)",
            ),
            "Step 2: after the opening comes a closing, which is a dilation and then an erosion.": (
                _BASELINE,
                "ndimage.grey_opening(x, 51)",
            ),
            "Step 2: a closing dilates first. Yours is a second opening.": (
                _BASELINE,
                "ndimage.grey_opening(x, 75)",
            ),
            "Step 3: subtract the baseline from the ECG, and use that from there on.": (
                f"x - {_BASELINE}",
                "x",
            ),
            "Step 3: that is the baseline itself. Subtract it from the ECG.": (
                f"x - {_BASELINE}",
                _BASELINE,
            ),
            "Step 4: begin the short opening with `ndimage.grey_erosion` and the bump.": (
                "ndimage.grey_erosion(x, structure=element_uv)",
                "ndimage.grey_erosion(x, 5)",
            ),
            "Step 4: the bump belongs in the first half of both short operations.": (
                "[0.0, 1, 5, 1, 0]",
                "[0.0, 0, 0, 0, 0]",
            ),
            "Step 5: halve the sum.": ("(closed + opened) / 2", "(closed + opened)"),
            "Step 5: average the short closing and the short opening.": (
                "(closed + opened) / 2",
                "closed",
            ),
        },
        hint="Far off everywhere: check `dilate`, with its two minus signs, and step 2. "
        "Off by a few µV, or only at the peaks: check steps 4 and 5.",
        praise="Minima, maxima and one halving: that is the whole filter.",
    ),
    stage_exercise(
        "my_relen",
        "relative_energy",
        slips={
            "Step 1: energy is the sum of squares, not of absolute values.": ("x**2.0", "abs(x)"),
            "Step 1: square the samples before you add them up.": ("x**2.0", "x"),
            "Step 1: add the squares up; do not average them.": ("np.ones(n)", "np.ones(n) / n"),
            'Step 1: centre the windows on the sample, with `mode="same"`.': (
                'mode="constant")',
                'mode="constant", origin=-(n // 2))',
            ),
            "Step 2: the share is short ÷ long.": ("(35, 237)", "(237, 35)"),
            "Step 2: where the long window has no energy, the share is 0. Do not divide there.": (
                "np.zeros(len(x)), where",
                "np.full(len(x), np.nan), where",
            ),
            "Step 3: that is the share. Multiply each sample by it.": ("x * np.d", "np.d"),
            "Step 3: the result keeps the sample's sign.": ("x * np.d", "abs(x) * np.d"),
        },
        hint='Both windows are centred (`mode="same"`), and are 35 and 237 samples long. At any '
        "sample `n`, the result must equal your `rel_en_at(filtered_uv, n, 35, 237)`.",
        praise="Every detector in the course starts from this signal.",
    ),
]
