"""Exercise 12.1: a sliding minimum whose cost does not grow with its width."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bayeslope_kit.course.checking import Attempt, Case
from bayeslope_kit.course.lesson12 import c_checks as c
from bayeslope_kit.course.lesson12.signals import SAMPLES, signals
from bayeslope_kit.firmware.cores import Machine

BUDGET, WIDTH = 100, 51
_FIRST_LINE = "void sliding_min(const int16_t *x, int16_t *out, int n, int width)"
_ENDS = (
    "`x` holds `n + width - 1` samples, and `out[i]` is the least of `x[i]` to `x[i + width - 1]`."
)


def sliding_min(machine: Machine, x: Any, n: int, width: int) -> Any:
    out = np.full(n, c.UNWRITTEN, np.int16)
    machine.call("sliding_min", x, out, n, width, max_instructions=30_000_000)
    return out


def _case(x: Any, width: int, about: str, hint: str = _ENDS) -> tuple[Case, str]:
    want = sliding_window_view(x, width).min(axis=1)
    return Case(np.array(x, np.int16), len(want), width, want=want, about=about), hint


@cache
def _cases() -> list[tuple[Case, str]]:
    noise = np.random.default_rng(12).integers(-3000, 3000, SAMPLES)
    room = (
        f"`n + width` can reach {SAMPLES:,}: are your arrays, and the type of an index, that large?"
    )
    return [
        _case([5, 3, 8, 6, 9, 7, 2, 4, 9, 8], 3, "ten samples"),
        _case([4, 1, 1, 6, 1, 5, 5, 5, 7], 3, "equal samples", "When one copy of the minimum "
              "leaves the window, another may still be in it. Go by places, not by values."),
        _case([-5, 3, -32768, 32767, 32767, 32767, -1], 3, "the extremes of 16 bits", "Samples "
              "are signed, and can be anything from −32768 to 32767."),
        _case([4, 2, 7], 1, "a width of 1"),
        _case([4, 9, 7, 5, 3], 5, "a single window"),
        *(_case(noise[: 4 * 7 + extra], 7, "a length that is no multiple of the width")
          for extra in (1, 2, 6)),
        *(_case(x[: c.WINDOW + WIDTH - 1], WIDTH, name, room) for name, x in signals().items()),
        _case(noise[:-1], 349, "the longest call that the firmware can make", room),
        _case(signals()["a rising baseline"][:-1], 349, "a long, rising baseline", room),
    ]  # fmt: skip


def _slid(attempt: Attempt, before: int, after: int, pick: Any = min) -> bool:
    """Whether the answer's window is wrong by some samples at either end."""
    x, n, width = attempt.args
    return attempt.gave([pick(x[max(i + before, 0) : i + width + after]) for i in range(n)])


_MISTAKES = {
    f"Some of `out` was never written, and still holds {c.UNWRITTEN}. Fill `out[0]` to "
    "`out[n - 1]`; that takes all `n + width - 1` samples of `x`.": c.left_unwritten,
    "That is the sliding maximum: turn the comparison round.": lambda a: _slid(a, 0, 0, max),
    "Each window misses its last sample, `x[i + width - 1]`.": lambda a: _slid(a, 0, -1),
    "Each window misses its first sample: `x[i]` leaves one step too soon.": (
        lambda a: _slid(a, 1, 0)
    ),
    "A sample stays one step too long: `x[i - 1]` is no part of window `i`.": (
        lambda a: _slid(a, -1, 0)
    ),
    "An old minimum never leaves. Drop it when its place falls out of the window.": (
        lambda a: _slid(a, -SAMPLES, 0)
    ),
}


def judge(source: Any) -> str:
    image = c.compiled(source, _FIRST_LINE)
    c.try_cases(image, sliding_min, _cases(), _MISTAKES)
    costs = {
        name: c.cycles_a_sample(image, sliding_min, x[: c.WINDOW + WIDTH - 1], c.WINDOW, WIDTH)
        for name, x in signals().items()
    }
    cycles = {name: cost for name, (cost, _) in costs.items()}
    worst = max(cycles, key=lambda name: cycles[name])
    took = ", ".join(f"{cost:.0f} on {name}" for name, cost in cycles.items())
    figures = f"Cycles a sample: {took}. The budget is {BUDGET}. {c.COUNTED}"
    if cycles[worst] <= BUDGET:
        return f"{figures} Your worst case is one that a designer can plan for."
    machine = costs[worst][1]
    if min(cycles.values()) < cycles[worst] / 3:
        hint = f"It is quick only when it is lucky. On {worst} it searches again at every step."
    elif c.divides(machine):
        hint = "A `/` or `%` by a variable takes 38 cycles here. Count along, or nest two loops."
    elif cycles[worst] > 3 * BUDGET:
        hint = "Neighbouring windows share all but one sample: keep a queue, or work in blocks."
    else:
        hint = "Nearly. Each load or store takes 2 cycles: keep what you can in local variables."
    raise c.NotYet("wrong", f"Right, but too slow. {figures}", c.dearest_lines(machine), hint)
