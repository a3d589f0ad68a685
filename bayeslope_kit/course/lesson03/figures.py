"""The figures of lesson 3: REWARD's thresholds, its width rule and its failures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.lesson03.failures import compared_pairs
from bayeslope_kit.course.shared.figures import REWARD_BEAT, draw_verdicts
from bayeslope_kit.course.shared.runs import Run
from bayeslope_kit.course.shared.signals import around
from bayeslope_kit.detection import FS_HZ, Parameters
from bayeslope_kit.plots import (
    ACCENT,
    COLOURS,
    ERROR_FILL,
    FAINT,
    GRID,
    MUTED,
    SpanS,
    draw_signal,
    legend,
    shade_windows,
    steady_limits,
)
from bayeslope_kit.recording import Floats, Ints

_UPPER: dict[str, Any] = {"color": COLOURS["reward"], "linewidth": 1.4}
_LOWER: dict[str, Any] = {"color": COLOURS["reward"], "linewidth": 1.0, "linestyle": "--"}
_DROPPED: dict[str, Any] = {
    "marker": "v",
    "color": MUTED,
    "mfc": "white",
    "markersize": 6.5,
    "linestyle": "none",
}


def draw_hysteresis(ax: Axes, signal: Floats, upper: float, lower: float, tops: Ints) -> None:
    """One window, its two thresholds, and a mark for each time that a peak opened and closed."""
    draw_signal(ax, signal, FS_HZ, (0, 2.05))
    levels = {"maximum": signal.max(), "mean": signal.mean()}
    ax.hlines(list(levels.values()), 0, 1.75, FAINT, ":")
    ax.plot((0, 1.75), (upper, upper), **_UPPER)
    ax.plot((0, 1.75), (lower, lower), **_LOWER)
    for name, level in levels.items():
        ax.text(1.77, level, name, color=MUTED, va="top")
    ax.text(1.77, upper, "upper: opens", color=COLOURS["reward"], va="bottom")
    ax.text(
        1.77,
        lower,
        "lower: closes",
        color=COLOURS["reward"],
        va="center" if upper - lower > 0.04 else "top",
    )
    ax.plot(tops / FS_HZ, signal[tops], label="peak", **REWARD_BEAT)
    ax.set(ylim=(-0.7, 1.15), xlabel="Time (s)", ylabel="Signal (mean = 0, maximum = 1)")
    ax.set_yticks([-0.4, 0, 0.2, 0.4, 0.6, 0.8, 1])
    ax.set_xticks(np.arange(8) / 4)
    legend(ax)


def draw_thresholds(ax: Axes, reward: Run, span_s: SpanS) -> None:
    """Rel-En under each window's thresholds, with every peak that crossed them."""
    trace, result = reward.trace, reward.result
    shade_windows(ax, result, np.arange(len(trace.upper)) % 2 == 1, span_s, "#F3F5F7")
    draw_signal(ax, trace.relen, FS_HZ, span_s, trace.time_s[0])
    first, stop = np.searchsorted(result.window_edges_s, span_s)
    windows = slice(max(first - 1, 0), stop)
    edges_s = np.repeat(result.window_edges_s[windows.start : stop + 1], 3)[2:-1]
    for name, levels, style in (("upper", trace.upper, _UPPER), ("lower", trace.lower, _LOWER)):
        steps = np.outer(levels[windows], [1, 1, np.nan]).ravel()
        ax.plot(edges_s, steps, label=f"{name} threshold", **style)
    shown = np.abs(trace.time_s[trace.candidates] - np.mean(span_s)) <= np.ptp(span_s) / 2
    for label, which, style in (
        (None, trace.kept, REWARD_BEAT),
        ("dropped by width", ~trace.kept, _DROPPED),
    ):
        tops = trace.candidates[which & shown]
        ax.plot(trace.time_s[tops], trace.relen[tops], label=label, **style)
    near = trace.relen[around(*span_s)]
    top = steady_limits(np.maximum(near, 0))[1]
    # Where the QRS points down, the troughs are all that there is to see.
    low = near.min() if -near.min() > 2 * top else -0.3 * top
    ax.set(ylim=(low, top), xlabel="Time (s)", ylabel=f"Rel-En ({reward.recording.unit})")
    legend(ax)


def draw_widths(ax: Axes, reward: Run, span_s: SpanS) -> None:
    """Each peak's width in ms, written above it while there is room."""
    if span_s[1] - span_s[0] > 8:
        return
    trace = reward.trace
    for top, width_s in zip(trace.candidates, trace.widths_s, strict=True):
        if span_s[0] + 0.1 < trace.time_s[top] < span_s[1] - 0.1:
            at = trace.time_s[top], trace.relen[top] + 0.06 * ax.get_ylim()[1]
            ax.text(*at, f"{1000 * width_s:.0f}", ha="center", color=ACCENT, clip_on=True)


def draw_rule(ax: Axes, reward: Run, p: Parameters) -> None:
    """What the width rule decides for every distance and ratio, with this recording's pairs."""
    near_s, far_s = p.same_beat_within_s, max(p.t_wave_within_s, p.same_beat_within_s)
    ax.fill([0, far_s, far_s, 0], [p.wide_ratio] * 2 + [2.2] * 2, color=ERROR_FILL, linewidth=0)
    x = [0, far_s, far_s, near_s, near_s, 0]
    ax.fill(x, [0, 0, p.narrow_ratio, p.narrow_ratio, p.wide_ratio, p.wide_ratio], color=GRID, lw=0)
    for at, text in (
        ((0.02, 1.87), "earlier\ndropped"),
        ((0.02, 1.1), "later\ndropped"),
        ((0.56, 1.87), "both\nstay"),
    ):
        ax.text(*at, text, color=MUTED, size=8.5, va="center")
    distance_s, ratio = compared_pairs(reward.trace)
    ax.plot(np.minimum(distance_s, 0.79), np.minimum(ratio, 2.15), ".", color=ACCENT, alpha=0.7)
    ax.set(xlim=(0, 0.8), ylim=(0, 2.2), title="Each beat and the next peak")
    ax.set(xticks=[0, 0.25, 0.5], yticks=[0.65, 1, 1.54])
    ax.set(xlabel="Distance (s)", ylabel="Width, earlier ÷ later")


def draw_causes(ax: Axes, counts: Mapping[str, int], chosen: str, *, revealed: bool) -> None:
    colours = [ACCENT if cause == chosen else FAINT for cause in counts]
    lengths = [count / max(1, *counts.values()) if revealed else 0 for count in counts.values()]
    bars = ax.barh(range(len(counts)), lengths, 0.7, color=colours)
    texts = [f"{count if revealed else '?'} · {cause}" for cause, count in counts.items()]
    ax.bar_label(bars, texts, padding=4)
    ax.set(xlim=(0, 1.35), ylim=(len(counts) - 0.5, -0.5), xticks=[], yticks=[])
    ax.set_title("REWARD's errors, by cause")
    ax.spines.bottom.set_visible(False)


def draw_example(ecg: Axes, relen: Axes, reward: Run, time_s: float, span_s: SpanS) -> None:
    """The recording of one error, which a band marks."""
    draw_verdicts(ecg, reward, span_s)
    draw_thresholds(relen, reward, span_s)
    for ax in (ecg, relen):
        ax.axvspan(time_s - 0.07, time_s + 0.07, color=ERROR_FILL, linewidth=0, zorder=0.5)
    ecg.set_title(reward.recording.name)
    relen.set_title("What REWARD sees")
    ecg.tick_params(labelbottom=False)
