"""Lesson 7: the PULP mapping."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from bayeslope_kit.course.checking import Case, Exercise
from bayeslope_kit.course.lesson07.registers import Register, TooWideError
from bayeslope_kit.energy import Mapping, cluster_mw

_ONE = 2**16
_FAR_OUT = (-40000.0, 200000.0)


def _on_cores(work_ms: float, cores: int, share: float, about: str) -> Case:
    speed_up = Mapping(cluster_cores=cores, parallel_share=share).speed_up
    return Case(work_ms, cores, share, want=cluster_mw(cores) * work_ms / speed_up, about=about)


def _update(centroid_uv: int, count: int, slope_uv: int, want_uv: float, about: str) -> Case:
    registers = map(np.int32, (centroid_uv * _ONE, count, slope_uv * _ONE))
    return Case(*registers, want=round(want_uv * _ONE), about=about)


def _stays_in_32_bits(update: Callable[..., Any]) -> tuple[bool, str]:
    try:
        for slope_uv in (150, 50):  # a step up and a step down may take different paths
            got = update(Register(100 * _ONE), np.int32(999), Register(slope_uv * _ONE))
            if not isinstance(got, Register) and np.asarray(got).dtype != np.int32:
                raise TooWideError(f"`{type(got).__name__}`")
    except TooWideError as kind:
        return False, (
            f"The values are right, but on the way they pass through {kind}. The fabric "
            "controller has only 32-bit integers: divide with `//`, and convert nothing."
        )
    return True, "Right on every test input, and all in 32 bits."


EXERCISES = [
    Exercise(
        "cluster_energy_uj",
        [
            _on_cores(29.0, 1, 0.9, "one core"),
            _on_cores(29.0, 2, 0.9, "two cores"),
            _on_cores(10.0, 8, 1.0, "work that divides perfectly"),
            _on_cores(50.0, 4, 0.0, "work that does not divide at all"),
        ],
        mistakes={
            "Only the parallel share is divided among the cores.": lambda a: a.gave(
                cluster_mw(a.args[1]) * a.args[0] / a.args[1]
            ),
            "More cores also shorten the time.": lambda a: a.gave(
                cluster_mw(a.args[1]) * a.args[0]
            ),
            "Add the 1.59 mW that flows however many cores run.": lambda a: a.gave(
                a.want * (1 - cluster_mw(0) / cluster_mw(a.args[1]))
            ),
            "mW × ms is already µJ.": lambda a: a.gave(a.want / 1000) or a.gave(a.want * 1000),
        },
        hint="The time is `work_ms * (1 - parallel_share + parallel_share / cores)`.",
        praise="More cores pay only while the time falls faster than the power rises.",
        rtol=2e-3,
    ),
    Exercise(
        "as_fixed_point",
        [
            Case(1.0, want=65536),
            Case(-2.25, want=-147456, about="a negative number"),
            Case(0.1, want=6554, about="a number between two steps"),
            Case(0.2, want=13107, about="a number just above a step"),
            Case(-0.1, want=-6554, about="a negative number between two steps"),
            Case(32767.0, want=2147418112, about="the largest whole number that fits"),
            Case(32768.0, want=-2147483648, about="a number that just overflows"),
            Case(70000.0, want=292552704, about="a number that wraps right round"),
            Case(-32768.0, want=-2147483648, about="the lowest number that fits"),
            Case(-40000.0, want=1673527296, about="a number that overflows downwards"),
            Case(200000.0, want=222298112, about="a number that wraps three times"),
        ],
        mistakes={
            "Now make it wrap: add 2**31, take `% 2**32`, and subtract 2**31 again.": (
                lambda a: a.gave(round(a.args[0] * _ONE)) or isinstance(a.error, OverflowError)
            ),
            "That saturates: it stops at the end of the range. A register wraps instead, so that "
            "one step past the top is the bottom.": lambda a: a.gave(
                min(max(round(a.args[0] * _ONE), -(2**31)), 2**31 - 1)
            ),
            "Round to the nearest step; `int` alone cuts the fraction off.": lambda a: (
                abs(a.got - a.want) == 1
            ),
            "A number can be out of range in either direction, and by more than one turn: `%` "
            "handles them all.": lambda a: (a.got - a.want) % 2**32 == 0 and a.args[0] in _FAR_OUT,
            "The top bit is the sign: from 2**31 up, the numbers are negative.": lambda a: a.gave(
                a.want % 2**32
            ),
        },
        hint="One step is 2**-16, so start from `round(value * 2**16)`.",
        praise="Nothing warns you: 32,768 simply reads back as −32,768.",
        rtol=0,
    ),
    Exercise(
        "safe_centroid",
        [
            _update(100, 3, 60, 90, "a young cluster"),
            _update(4, 9, 14, 5, "the low cluster"),
            _update(100, 399, 300, 100.5, "a sum of 40,000, which does not fit"),
            _update(80, 10_239, 40, 80 - 1 / 256, "five minutes of high slopes"),
        ],
        mistakes={
            "`centroid * count` has overflowed. Move the centroid by a step instead.": lambda a: (
                a.gave((a.args[0] * a.args[1] + a.args[2]) // (a.args[1] + 1))
            ),
            "Count the newcomer too: divide by `count + 1`.": lambda a: a.gave(
                a.args[0] + (a.args[2] - a.args[0]) // a.args[1]
            ),
        },
        hint="(c·n + v) / (n + 1) is the same number as c + (v − c) / (n + 1).",
        praise="The same mean, and no number in it ever exceeds a single slope.",
        judge=_stays_in_32_bits,
        rtol=0,
        atol=1,
    ),
]
