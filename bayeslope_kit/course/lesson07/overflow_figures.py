"""Lesson 7: the centroid update in 32-bit integers, against floating point."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.lesson07.fixed_point import Replay
from bayeslope_kit.course.shared.annotations import note
from bayeslope_kit.plots import (
    ACCENT,
    COLOURS,
    ERROR,
    ERROR_FILL,
    FAINT,
    INK,
    MUTED,
    SpanS,
    key,
    legend,
    steady_limits,
)

_FLOAT = COLOURS["bayeslope"]


def draw_widest(ax: Axes, fixed: Replay, shown: slice) -> None:
    """How full the 32 bits are, in each cluster's update."""
    for row, colour, name in ((1, ACCENT, "high cluster"), (0, FAINT, "low cluster")):
        share = 100 * fixed.widest_uv[row, shown] / fixed.limit_uv
        ax.plot(fixed.time_s[shown], share, color=colour, label=name)
    for limit in (-100, 100):
        ax.axhline(limit, color=ERROR, linestyle="--", linewidth=0.9)
    note(ax, 0.2, 124, f"the format ends at ±{fixed.limit_uv:,.0f}", ERROR)
    ax.set(ylim=(-120, 145), yticks=(-100, 0, 100), ylabel="Of range (%)")
    ax.set_title("Largest number in the update")
    legend(ax)


def draw_centroids(ax: Axes, fixed: Replay, floating: Replay, shown: slice) -> None:
    for run, colour, width in ((floating, _FLOAT, 3.2), (fixed, INK, 1.1)):
        alpha = 0.4 if run is floating else 1.0
        ax.plot(
            run.time_s[shown], run.centroids_uv[:, shown].T, color=colour, lw=width, alpha=alpha
        )
    top = 1.15 * steady_limits(floating.centroids_uv[1, shown], np.zeros(1))[1]
    for row, name in enumerate("lh"):
        note(ax, 1.5, floating.centroids_uv[row, 400] + top / 7, name, MUTED, bbox=None)
    ax.set(ylim=(-top, top), ylabel="µV per sample")
    ax.set_title("Centroids")
    keys = [
        key("float32", color=_FLOAT, alpha=0.4, linestyle="-", linewidth=3.2),
        key("fixed point", color=INK, linestyle="-"),
    ]
    legend(ax, keys)


def draw_labels(ax: Axes, fixed: Replay, floating: Replay, shown: slice) -> None:
    for lane, (run, colour) in enumerate(((floating, _FLOAT), (fixed, INK))):
        high_s = run.time_s[shown][run.is_high[shown]]
        ax.plot(high_s, np.full(len(high_s), lane), "|", color=colour, ms=11, mew=0.7)
    ax.set_yticks((0, 1), ("float32", "fixed point"))
    ax.set(ylim=(1.6, -0.6), xlabel="Time (s)")
    ax.tick_params(axis="y", length=0)
    ax.set_title("Samples labelled high")


def shade_overflow(ax: Axes, overflow_s: float | None, span_s: SpanS) -> None:
    if overflow_s is not None and overflow_s < span_s[1]:
        ax.axvspan(overflow_s, span_s[1], color=ERROR_FILL, alpha=0.6, lw=0, zorder=0)
    ax.set_xlim(span_s)
