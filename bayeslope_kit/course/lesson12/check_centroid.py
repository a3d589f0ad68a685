"""Exercise 12.3: a mean in 32-bit integers that neither overflows nor stalls."""

from __future__ import annotations

from contextlib import redirect_stdout
from functools import cache
from typing import Any

import numpy as np

from bayeslope_kit import firmware
from bayeslope_kit.course.checking import Attempt, Case
from bayeslope_kit.course.lesson12 import c_checks as c
from bayeslope_kit.datasets import real_recording
from bayeslope_kit.evaluation import scored
from bayeslope_kit.firmware.cores import Machine

MICROVOLT = 1 << 16
_HALF_HOUR = 1800 * 250
_FIRST_LINE = "void centroid_add(int32_t *c, int32_t v)"
_FEEDER = """
void add_every_slope(int32_t *c, const int32_t *v, int n) { while (n--) centroid_add(c, *v++); }
"""
_STEP = "The new mean is the old one plus `(v - c[0]) / c[1]`, with the count already raised."


def centroid_after(machine: Machine, start_uv: float, slopes_uv: Any) -> float:
    cluster = np.array([start_uv * MICROVOLT, 1, 0], np.int32)
    slopes = np.rint(slopes_uv * MICROVOLT).astype(np.int32)
    most = 1000 + 100 * len(slopes)
    machine.call("add_every_slope", cluster, slopes, len(slopes), max_instructions=most)
    return float(cluster[0] / MICROVOLT)


def _case(start_uv: float, slopes_uv: Any, about: str, hint: str) -> tuple[Case, str]:
    slopes_uv = np.array(slopes_uv, float)
    mean = (start_uv + slopes_uv.sum()) / (1 + len(slopes_uv))
    return Case(start_uv, slopes_uv, want=mean, about=about), hint


@cache
def _cases() -> list[tuple[Case, str]]:
    wide = "Something outgrew 32 bits. Hold no number much larger than a slope or the count."
    stalls = (
        "Once the count is large, each step rounds to nothing. Keep what the division leaves over "
        "in `c[2]`, and add it to the next difference before you divide."
    )
    return [
        _case(100, [200], "one slope", _STEP),
        _case(100, [200, 600], "two slopes", _STEP),
        _case(100, [0, 20], "slopes below the centroid", "A step can be negative: keep it signed."),
        _case(200, [150, 250] * 200, "400 slopes of about 200 µV", wide),
        _case(16_000, [16_383, 16_383, 0] * 20, "the steepest slopes", wide),
        _case(2, np.repeat([2, 8], _HALF_HOUR), "half an hour at 2 µV, then at 8 µV", stalls),
        _case(8, np.repeat([8, 2], _HALF_HOUR), "half an hour at 8 µV, then at 2 µV", stalls),
    ]


def _has_wrapped(attempt: Attempt) -> bool:
    """Whether the centroid is what a 32-bit sum can give, and the true one is not."""
    largest = 2**32 / MICROVOLT / (1 + len(attempt.args[1]))
    return abs(attempt.got) <= largest < attempt.want


def _forgets(attempt: Attempt) -> bool:
    latest = attempt.args[1][-1]
    is_nearer = abs(attempt.got - latest) < abs(attempt.want - latest)
    return len(attempt.args[1]) > _HALF_HOUR and is_nearer


_MISTAKES = {
    "The centroid did not move. Write the new one to `c[0]`.": (
        lambda a: len(a.args[1]) == 1 and a.gave(a.args[0])
    ),
    "The new slope counts too: raise `c[1]` before you divide by it.": (
        lambda a: len(a.args[1]) == 1 and a.gave(a.args[1][0])
    ),
    "The count never grows: store it in `c[1]`.": lambda a: a.gave(375),
    "That is the paper's overflow: `c[0] * c[1]` is the sum of every slope so far, and wraps at "
    "32,768 µV. Move the centroid by a step instead.": _has_wrapped,
    "This centroid leans to the latest slopes. Let the count grow, and carry the exact remainder: "
    "here the mean of them all is asked for.": _forgets,
}


def judge(source: Any) -> str:
    image = c.compiled(source, _FIRST_LINE)
    if needed := sorted(c.routines(image)):
        kind = "float" if c.uses_float(image) else "64-bit division"
        message = f"This needs {kind}, which the core only has as a routine: `{needed[0]}`."
        raise c.NotYet("wrong", message, (), f"Use `int32_t` alone. {_STEP}")
    with redirect_stdout(None):  # its warnings have been shown
        fed = c.compiled(source + _FEEDER, _FIRST_LINE)
    c.try_cases(fed, centroid_after, _cases(), _MISTAKES, rtol=2e-3)

    excerpt = real_recording(labelled=True)
    mine, overflowing = (
        scored(firmware.run(excerpt, None, "bayeslope", build="integer", **how).peaks, excerpt).f1
        for how in ({"code": source}, {"overflow": True})
    )
    return (
        f"The mean holds for an hour. With it, BayeSlope in integers has an F1 of {mine:.1f} % on "
        f"the real excerpt, whose beats are model-labelled; with the update that overflows, "
        f"{overflowing:.1f} %."
    )
