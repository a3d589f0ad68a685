"""What three ways to a sliding minimum cost, by the width of the window."""

from __future__ import annotations

from functools import cache

from bayeslope_kit import firmware
from bayeslope_kit.course.lesson12.c_checks import WINDOW
from bayeslope_kit.course.lesson12.check_minimum import sliding_min
from bayeslope_kit.course.lesson12.signals import signals
from bayeslope_kit.firmware.cores import Machine, build, have_compiler

WIDTHS = range(3, 152, 4)
NAIVE, REMEMBERED, BLOCKS = "search every window", "remember the minimum", "work in blocks"

_NAIVE_C = """
void sliding_min(const short *x, short *out, int n, int width) {
    for (int i = 0; i < n; i++) {
        short least = x[i];
        for (int k = 1; k < width; k++)
            if (x[i + k] < least)
                least = x[i + k];
        out[i] = least;
    }
}
"""


def methods() -> list[str]:
    """The last two are the firmware's own, and need no compiler."""
    return [NAIVE, REMEMBERED, BLOCKS] if have_compiler() else [REMEMBERED, BLOCKS]


@cache
def cycles_by_width(method: str, signal: str) -> dict[int, float]:
    """Cycles a sample on the fabric controller, for one window of the signal."""
    if method == NAIVE:
        machine = Machine(build({"naive.c": _NAIVE_C}))
    else:
        machine = Machine(firmware.shipped("plain" if method == REMEMBERED else "tuned", "fabric"))
    cycles = {}
    for width in WIDTHS:
        before = machine.cycles
        sliding_min(machine, signals()[signal][: WINDOW + width - 1], WINDOW, width)
        cycles[width] = (machine.cycles - before) / WINDOW
    return cycles
