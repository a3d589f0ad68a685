"""Lesson 9's figures: two settings side by side, and the repairs one after another."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.shared.runs import Run
from bayeslope_kit.plots import (
    COLOURS,
    FAINT,
    INK,
    MUTED,
    SpanS,
    draw_beat_lanes,
    draw_signal,
    legend,
    look,
    shade_windows,
    triggered_key,
)
from bayeslope_kit.recording import Floats


def draw_what_it_sees(ax: Axes, run: Run, span_s: SpanS) -> None:
    """The detectors' input, over the windows that went to BayeSlope."""
    relen = run.trace.relen
    typical = np.median([part.max() for part in np.array_split(relen, len(run.result.triggered))])
    draw_signal(ax, relen / typical, run.recording.fs, span_s, linewidth=0.8)
    shade_windows(ax, run.result, run.result.triggered, span_s)
    ax.set(ylim=(-1.2, 1.9), ylabel="Rel-En\n(relative)", title="What the detectors see")
    legend(ax, [triggered_key()])


def draw_lane(ax: Axes, run: Run, span_s: SpanS, title: str) -> None:
    scores = {"adaptive": run.score} if run.score else None
    draw_beat_lanes(ax, {"adaptive": run.result}, scores, span_s)
    ax.set_title(title)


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
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
    )
    ax.plot((values[0], values[0]), (-1, len(names)), color=FAINT, linestyle="--", linewidth=1)
    margin = 0.06 * (np.ptp(values) or 1)
    ax.set(xlim=(values.min() - margin, values.max() + margin), xlabel=label)
    ax.set(ylim=(len(names) - 0.4, -0.6))
    ax.set_yticks(rows, names)
    ax.grid(True, axis="y")


def draw_tail_rules(ax: Axes, names: Sequence[str], values: Sequence[float], label: str) -> None:
    bars = ax.barh(range(len(names)), values, 0.55, color=COLOURS["adaptive"])
    ax.bar_label(bars, fmt="%.0f", padding=4, color=MUTED)
    ax.set_yticks(range(len(names)), names)
    ax.set(xlim=(0, 1.2 * max(*values, 1)), ylim=(len(names) - 0.5, -0.5), xlabel=label)
