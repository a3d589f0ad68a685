"""Lesson 9's figures: two settings side by side, a map of verdicts, and each repair's worth."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.lesson09.odd_wave import EARLY, SIZES
from bayeslope_kit.course.shared.runs import Run
from bayeslope_kit.plots import (
    ACCENT,
    COLOURS,
    FAINT,
    GRID,
    INK,
    MUTED,
    SpanS,
    draw_beat_lanes,
    draw_signal,
    key,
    legend,
    look,
    shade_stretches,
    shade_windows,
    triggered_key,
)
from bayeslope_kit.recording import Bools, Floats

_PLATE = {"facecolor": "white", "edgecolor": "none", "pad": 1}  # keeps grid lines out of a number


def draw_what_it_sees(ax: Axes, run: Run, span_s: SpanS) -> None:
    """The detectors' input, over the windows that went to BayeSlope."""
    relen = run.trace.relen
    typical = np.median([part.max() for part in np.array_split(relen, len(run.result.triggered))])
    draw_signal(ax, relen / typical, run.recording.fs, span_s, linewidth=0.8)
    shade_windows(ax, run.result, run.result.triggered, span_s)
    ax.set(ylim=(-1.2, 1.9), ylabel="Rel-En\n(relative)", title="What the detectors see")
    legend(ax, [triggered_key()])


def draw_lane(ax: Axes, run: Run, span_s: SpanS, title: str) -> None:
    design = run.result.design
    draw_beat_lanes(ax, {design: run.result}, {design: run.score} if run.score else None, span_s)
    shade_stretches(ax, run.result, span_s)
    ax.set_title(title)


def draw_verdicts(ax: Axes, marked: Bools, shown: Bools, now: tuple[int, int]) -> None:
    """A dot for each earliness and size that is `shown`: filled if the wave was marked."""
    early, size = np.meshgrid(EARLY, SIZES)
    styles = {"marked": look("adaptive"), "not": {"marker": "o", "color": FAINT, "mfc": GRID}}
    for which, style in zip((marked, ~marked), styles.values(), strict=True):
        ax.plot(early[which & shown], size[which & shown], linestyle="none", ms=6, **style)
    ax.plot(*now, "s", markersize=11, color=ACCENT, mfc="none", mew=1.4)
    ax.set(xlim=(-5, 55), ylim=(-8, 108), xlabel="Early by (% of the interval)", ylabel="Size (%)")
    legend(ax, [key(name, **style) for name, style in styles.items()])


def draw_steps(
    ax: Axes, names: Sequence[str], values: Floats, reached: int, label: str, digits: int
) -> None:
    """A row per repair, each with those above it; rows beyond `reached` are still to come."""
    rows, style = np.arange(len(names)), look("adaptive")
    ax.plot(values[: reached + 1], rows[: reached + 1], markersize=5, **style)
    ax.plot(values[reached], reached, markersize=10, **style)
    side = 1 if values[reached] < (values.min() + values.max()) / 2 else -1
    ax.annotate(
        f"{values[reached]:.{digits}f}",
        (values[reached], reached),
        (10 * side, 0),
        ha="left" if side > 0 else "right",
        textcoords="offset points",
        va="center",
        color=INK,
        fontweight="bold",
        bbox=_PLATE,
    )
    ax.plot((values[0], values[0]), (-1, len(names)), color=FAINT, linestyle="--", linewidth=1)
    margin = 0.06 * (np.ptp(values) or 1)
    ax.set(xlim=(values.min() - margin, values.max() + margin), xlabel=label)
    ax.set(ylim=(len(names) - 0.4, -0.6))
    ax.set_yticks(rows, names)
    ax.grid(True, axis="y")


def draw_changes(ax: Axes, names: Sequence[str], changes: Floats, label: str, design: str) -> None:
    bars = ax.barh(range(len(names)), changes, 0.55, color=COLOURS[design])
    labels = [f"{change:+.2f}".replace("-", "−") if round(change, 2) else "0" for change in changes]
    ax.bar_label(bars, labels, padding=4, color=INK, bbox=_PLATE)
    ax.axvline(0, color=FAINT, linewidth=1)
    low, high = min(changes.min(), 0), max(changes.max(), 0)
    margin = 0.25 * max(high - low, 0.1)
    ax.set(xlim=(low - margin, high + margin), ylim=(len(names) - 0.4, -0.6), xlabel=label)
    ax.set_yticks(range(len(names)), names)
    ax.grid(True, axis="y")


def draw_tail_rules(ax: Axes, names: Sequence[str], values: dict[int, float], label: str) -> None:
    """`values` has the rules that are to be shown, by their row."""
    bars = ax.barh(list(values), list(values.values()), 0.55, color=COLOURS["adaptive"])
    ax.bar_label(bars, fmt="%.0f", padding=4, color=MUTED)
    ax.set_yticks(range(len(names)), names)
    ax.set(xlim=(0, 1.2 * max(*values.values(), 1)), ylim=(len(names) - 0.5, -0.5), xlabel=label)
