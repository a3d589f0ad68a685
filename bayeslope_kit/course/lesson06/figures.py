"""Lesson 6: the data flow, the hand-over, and how far a comparison carries."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.shared.annotations import arrow, blank, box, note
from bayeslope_kit.detection import DESIGNS, Result, Trace
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison
from bayeslope_kit.plots import COLOURS, ERROR, INK, MUTED, SpanS, look, steady_limits
from bayeslope_kit.recording import PHASES, Floats

_REWARD, _BAYESLOPE, _ADAPTIVE = (COLOURS[design] for design in DESIGNS)


def draw_data_flow(ax: Axes, flagged: bool, triggered: bool) -> None:
    """The paper's block diagram, lit along the path that one window takes."""
    blank(ax, 800, 104)
    lefts = (2, 112, 222, 332, 442)
    names = ("ECG", "Filter", "Rel-En", "REWARD", "Error test")
    colours = (MUTED, MUTED, MUTED, _REWARD, ERROR if flagged else _REWARD)
    for left, name, colour in zip(lefts, names, colours, strict=True):
        box(ax, (left, 64, 84, 34), name, colour)
    for left, right in pairwise(lefts):
        arrow(ax, (left + 84, 81), (right, 81), colour=MUTED)
    strong = _BAYESLOPE if triggered else None
    box(ax, (590, 4, 94, 34), "BayeSlope", strong)
    box(ax, (714, 64, 84, 34), "Beats", _ADAPTIVE)
    arrow(ax, (526, 81), (714, 81), colour=None if triggered else _REWARD)
    arrow(ax, (484, 64), (484, 29), (590, 29), colour=ERROR if triggered else None)
    arrow(ax, (264, 64), (264, 12), (590, 12), colour=strong)
    arrow(ax, (684, 21), (756, 21), (756, 64), colour=strong)
    ax.text(615, 87, "no error here or next", ha="center", color=MUTED, fontsize=8.5)
    ax.text(491, 42, "error here or next", color=MUTED, fontsize=8.5)
    ax.text(271, 18, "the same signal, kept in memory", color=MUTED, fontsize=8.5)


def frame_window(ax: Axes, result: Result, window: int) -> None:
    start_s, stop_s = result.window_edges_s[window : window + 2]
    ax.axvspan(start_s, stop_s, facecolor="none", edgecolor=INK, linewidth=1.4, zorder=4)


def label_ratios(ax: Axes, trace: Trace, span_s: SpanS) -> None:
    """Write out the ratios that are not close to 1."""
    for time_s, ratio in zip(trace.time_s[trace.reward_peaks], trace.ratios, strict=True):
        if span_s[0] < time_s < span_s[1] - (span_s[1] - span_s[0]) / 20 and abs(ratio - 1) > 0.08:
            note(ax, time_s + 0.04, float(np.clip(ratio, 0.3, 3.3)), f"{ratio:.2f}")


def draw_subject(
    ax: Axes, comparison: Comparison, designs: Sequence[str], metric: str, subject: str, top: float
) -> None:
    """One cell of the paper's figures of its worst, average and best subject."""
    scale = 100 if metric == "triggered_share" else 1
    phases = comparison.phases
    ax.set(xlim=(0.5, len(PHASES) + 0.5), ylim=(-0.06 * top, 1.06 * top))
    for method in designs:
        values = [scale * comparison.value(metric, method, phase, subject) for phase in phases]
        ax.plot(phases, values, ms=7, mec="white", **look(method))
    ax.locator_params(axis="x", integer=True)
    ax.grid(True, axis="y")


def draw_studies(scores: Axes, f1: Mapping[str, Floats], lowest: float) -> None:
    """A dot for each imagined study, and a bar over the middle 95 % of them."""
    for lane, design in enumerate(DESIGNS):
        _strip(scores, lane, f1[design], design)
    scores.set_yticks(range(len(DESIGNS)), [METHOD_NAMES[design] for design in DESIGNS])
    scores.set(xlim=(lowest, 100.5), ylim=(2.6, -0.6), xlabel="F1 (%)")


def draw_gaps(ax: Axes, gap: Floats | None) -> None:
    """BayeSlope's lead in each study, or only the axes for it."""
    usual = np.array([-0.4, 1.5])
    if gap is not None:
        _strip(ax, 0, gap, "bayeslope")
    ax.axvline(0, color=INK, linewidth=0.9)
    ax.grid(True, axis="x")
    ax.set(xlim=steady_limits(usual, usual if gap is None else gap), ylim=(0.9, -0.9), yticks=())
    ax.set_xlabel("BayeSlope − adaptive (points of F1)")


def _strip(ax: Axes, lane: int, values: Floats, design: str) -> None:
    scatter = 0.22 * np.sin(2.4 * np.arange(len(values)))
    ax.plot(values, lane + scatter, ".", color=COLOURS[design], alpha=0.25, ms=4, mew=0)
    low, middle, high = np.percentile(values, (2.5, 50, 97.5))
    ax.plot((low, high), (lane + 0.36,) * 2, "|-", color=INK, linewidth=1)
    ax.plot(middle, lane + 0.36, mec="white", ms=7, **look(design))
    ax.grid(True, axis="x")
