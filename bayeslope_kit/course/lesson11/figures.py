"""The figures of lesson 11."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from bayeslope_kit.course.lesson11.loops import Loop
from bayeslope_kit.course.lesson11.measures import Held
from bayeslope_kit.plots import (
    ACCENT,
    COLOURS,
    FAINT,
    GRID,
    INK,
    MUTED,
    STATE_COLOURS,
    SpanS,
    legend,
)

CORE_COLOURS = {"fabric": STATE_COLOURS["fc"], "cluster": STATE_COLOURS["cluster"]}
_PART_COLOURS = {
    "sleep": STATE_COLOURS["sleep"],
    "every window": CORE_COLOURS["fabric"],
    "BayeSlope": CORE_COLOURS["cluster"],
}
_CODE: dict[str, Any] = {"family": "DejaVu Sans Mono", "va": "center", "size": 9}
_FEWEST_ROWS = 9


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.95 else f"{round(value, 1):g}"


def ceiling(value: float) -> float:
    """A round limit above a value, so that a small change leaves the axis still."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(
        step * decade for step in (1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if step * decade >= value
    )


def _rows(ax: Axes, count: int) -> None:
    """Rows from the top down, with no y axis."""
    ax.set(ylim=(count - 0.4, -0.6), yticks=[])
    ax.spines["left"].set_visible(False)


def _bars(ax: Axes, rows: Any, values: Sequence[float], colour: Any, height: float = 0.7) -> None:
    ax.barh(rows, values, height, color=colour)
    for row, value in zip(rows, values, strict=True):
        ax.annotate(rounded(value), (value, row), (4, 0), textcoords="offset points", va="center")


def _names(ax: Axes, names: Sequence[str], colours: Sequence[str] = (), **style: Any) -> None:
    """A column of text on axes of its own, so that a long name moves nothing."""
    ax.set_axis_off()
    for row, name in enumerate(names):
        colour = colours[row] if colours else INK
        ax.text(0, row, name, color=colour, in_layout=False, **{"va": "center", **style})


def draw_listing(source: Axes, listing: Axes, bars: Axes, loop: Loop) -> None:
    """The C, its loop's instructions and their cycles. Colour ties an instruction to its line."""
    busy = sorted({step.line for step in loop.steps} - {0})
    colour = dict(zip(busy, (COLOURS["adaptive"], ACCENT, COLOURS["bayeslope"]), strict=False))
    colours = [colour.get(step.line, MUTED) for step in loop.steps]
    for ax, title in (
        (source, "The C"),
        (listing, "Its loop, compiled"),
        (bars, "What each costs"),
    ):
        _rows(ax, max(len(loop.steps), _FEWEST_ROWS))
        ax.set_title(title)
    _names(source, list(loop.lines.values()), [colour.get(n, MUTED) for n in loop.lines], **_CODE)
    _names(listing, [step.text for step in loop.steps], colours, **_CODE)
    cycles = [step.cycles for step in loop.steps]
    _bars(bars, range(len(cycles)), cycles, colours)
    bars.set(xlim=(0, ceiling(1.25 * max(cycles))), xlabel="Cycles a sample")


def draw_pairs(
    ax: Axes, names: Sequence[str], series: Mapping[str, tuple[str, Sequence[float]]]
) -> None:
    """Two bars for each name. `series` has each one's colour and values, by its label."""
    rows = np.arange(len(names))
    for offset, (colour, values) in zip((-0.2, 0.2), series.values(), strict=True):
        _bars(ax, rows + offset, values, colour, 0.38)
    ax.set_yticks(rows, names)
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(len(names) - 0.4, -0.6)
    legend(ax, [Patch(color=colour, label=label) for label, (colour, _) in series.items()])


def draw_ranking(
    names: Axes, bars: Axes, cycles: Mapping[str, float], colour: Any, title: str, **style: Any
) -> None:
    """A bar of cycles a sample beside each name."""
    for ax in (names, bars):
        _rows(ax, len(cycles))
    names.set_title(title)
    _names(names, list(cycles), **style)
    _bars(bars, range(len(cycles)), list(cycles.values()), colour)
    bars.set(xlim=(0, ceiling(1.25 * max(cycles.values()))), xlabel="Cycles a sample")


def draw_code_ranking(
    names: Axes, bars: Axes, cycles: Mapping[str, float], colour: str, title: str, width: int
) -> None:
    """The same for names from the C, cut to `width` characters."""
    cut = {name if len(name) <= width else name[: width - 1] + "…": n for name, n in cycles.items()}
    draw_ranking(names, bars, cut, colour, title, **_CODE)


def draw_buffers(ax: Axes, held: Held, span_s: SpanS) -> None:
    """What each buffer holds, and how far the beats have been reported."""
    lanes = {
        "Inbox, filling": (held.inbox, ACCENT),
        "Raw, kept": (held.raw, FAINT),
        "Filtered, kept": (held.filtered, FAINT),
        "Rel-En, waiting": (held.relen, CORE_COLOURS["fabric"]),
        "Beats reported": ((0.0, held.decided_s), COLOURS["adaptive"]),
    }
    starts, stops = np.array([stretch for stretch, _ in lanes.values()]).T
    ax.barh(range(len(lanes)), stops - starts, 0.7, starts, color=[c for _, c in lanes.values()])
    if not ax.get_xlabel():  # setting ticks is slow
        ax.set_yticks(range(len(lanes)), list(lanes))
        ax.tick_params(axis="y", length=0)
    ax.set(xlim=span_s, ylim=(len(lanes) - 0.4, -0.6), xlabel="Time (s)")


def draw_now(ax: Axes, now_s: float, span_s: SpanS) -> None:
    """A line at the present, and a veil over what has not happened yet."""
    ax.axvspan(now_s, span_s[1], color=GRID, alpha=0.85, linewidth=0, zorder=3)
    ax.axvline(now_s, color=INK, linewidth=1, zorder=4)


def draw_energy_parts(ax: Axes, designs: Mapping[str, Mapping[str, float]]) -> None:
    """A stacked bar for each design."""
    rows, left = range(len(designs)), np.zeros(len(designs))
    for part, colour in _PART_COLOURS.items():
        widths = [parts[part] for parts in designs.values()]
        ax.barh(rows, widths, 0.6, left, color=colour)
        left = left + widths
    for row, total in zip(rows, left, strict=True):
        ax.annotate(f"{total:.3f}", (total, row), (4, 0), textcoords="offset points", va="center")
    ax.set_yticks(rows, list(designs))
    ax.tick_params(axis="y", length=0)
    ax.set(xlim=(0, ceiling(1.15 * left.max())), ylim=(len(designs) - 0.4, -0.6))
    ax.set_xlabel("Energy of a segment (mJ)")
    legend(ax, [Patch(color=colour, label=part) for part, colour in _PART_COLOURS.items()])


def draw_saving(ax: Axes, ends: Sequence[float], percent: float, saving: float) -> None:
    """The saving is a straight line between no window triggered and all."""
    ax.axhline(0, color=FAINT, linewidth=0.8)
    ax.plot((0, 100), ends, color=COLOURS["adaptive"])
    ax.plot(percent, saving, "o", color=COLOURS["adaptive"], markersize=8, clip_on=False)
    ax.set(xlim=(0, 100), ylim=(-10, 100), xlabel="Windows triggered (%)")
    ax.set_ylabel("Saved by adaptivity (%)")
    ax.grid(True)
