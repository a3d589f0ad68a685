"""Exercise 12.2: Rel-En with running sums."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from bayeslope_kit.course.checking import Attempt, Case
from bayeslope_kit.course.lesson12 import c_checks as c
from bayeslope_kit.course.lesson12.signals import signals
from bayeslope_kit.firmware.cores import Machine

BUDGET, SHORT, LONG = 400, 35, 237
_FIRST_LINE = (
    "void relative_energy(const int16_t *x, int32_t *out, int n, int short_width, int long_width)"
)
_WINDOWS = (
    "`x` holds `n + long_width - 1` samples. The long window of `out[i]` starts at `x[i]`, and "
    "both windows are centred on `x[i + long_width / 2]`."
)


def relative_energy(machine: Machine, x: Any, n: int, short_width: int, long_width: int) -> Any:
    out = np.full(n, c.UNWRITTEN, np.int32)
    machine.call("relative_energy", x, out, n, short_width, long_width, max_instructions=3 * 10**7)
    return out


def _enhanced(x: Any, short: int, long: int, power: int = 2) -> Any:
    x = np.array(x, float)
    around = np.convolve(abs(x) ** power, np.ones(long), "valid")
    near = np.convolve(abs(x) ** power, np.ones(short), "valid")[(long - short) // 2 :]
    return 16 * x[long // 2 :][: len(around)] * near[: len(around)] / np.maximum(around, 1)


def _case(x: Any, short: int, long: int, about: str, hint: str = _WINDOWS) -> tuple[Case, str]:
    want = _enhanced(x, short, long).astype(np.int64)
    return Case(np.array(x, np.int16), len(want), short, long, want=want, about=about), hint


@cache
def _cases() -> list[tuple[Case, str]]:
    ecg = signals()["an ECG"][: c.WINDOW + LONG - 1]
    loud = np.random.default_rng(12).choice([-1, 1], len(ecg)) * (32_000 - abs(ecg))
    wide = "An `int` wraps at 2³¹. Keep the sums, and their product with the sample, in `int64_t`."
    return [
        _case([10, 20, 90, 40, 30, 70, 50, 10, 60], 3, 5, "nine samples"),
        _case([10, -20, -90, 40, -30, 70, -50, 10, 60], 3, 7, "negative samples", "Rel-En keeps "
              "the sign. An unsigned number anywhere in the product or the division loses it."),
        _case([0, 0, 0, 0, 0, 0, 50, 0, 0, 0, 0, 0, 0], 1, 5, "silence", "Where the long window "
              "has no energy the answer is 0: do not divide by it."),
        _case(ecg, SHORT, LONG, "an ECG", wide),
        _case(loud, SHORT, LONG, "a very loud signal", wide),
    ]  # fmt: skip


def _only_starts_well(attempt: Attempt) -> bool:
    return len(attempt.want) < 10 and attempt.exercise.same(attempt.got[0], attempt.want[0])


_MISTAKES = {
    f"Some of `out` was never written, and still holds {c.UNWRITTEN}. Fill `out[0]` to "
    "`out[n - 1]`.": c.left_unwritten,
    "Dividing whole numbers drops the fraction, and the ratio is below 1. Multiply first.": (
        lambda a: a.gave(0 * a.want)
    ),
    "Those are whole microvolts: multiply by 16.": lambda a: a.gave(a.want / 16),
    "Multiply by 16 before you divide, or the four bits of fraction are lost.": (
        lambda a: not np.any(a.got % 16) and np.all(abs(a.got - a.want) <= 16)
    ),
    "Energy is the sum of the squares, not of the sizes.": (
        lambda a: a.gave(_enhanced(a.args[0], a.args[2], a.args[3], power=1))
    ),
    "Where the long window has no energy the answer is 0. On this core, dividing by 0 gives "
    "nonsense and no error.": lambda a: a.case.about == "silence",
    "The first is right, so the slip is in the update. From `i` to `i + 1`, a window that starts "
    "at `s` loses the square of `x[s]` and gains that of `x[s + width]`.": _only_starts_well,
}


def judge(source: Any) -> str:
    image = c.compiled(source, _FIRST_LINE)
    # A quarter of a microvolt, or 0.2 %: room for a cheaper division.
    c.try_cases(image, relative_energy, _cases(), _MISTAKES, atol=4, rtol=2e-3)
    ecg = signals()["an ECG"][: c.WINDOW + LONG - 1]
    cycles, machine = c.cycles_a_sample(image, relative_energy, ecg, c.WINDOW, SHORT, LONG)
    figures = f"{cycles:,.0f} cycles a sample on an ECG, against a budget of {BUDGET}. {c.COUNTED}"
    if cycles <= BUDGET:
        return f"{figures} A longer window now costs next to nothing."
    if c.uses_float(image):
        hint = "This core has no floating-point unit, so each float operation is a routine."
    else:
        hint = "Keep both energies as running sums: one square enters each, and one leaves."
    raise c.NotYet("wrong", f"Right, but too slow: {figures}", c.dearest_lines(machine), hint)
