"""A recording and what was detected in it, on a shared time axis."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter

from bayeslope_kit.detection import Result
from bayeslope_kit.evaluation import METHOD_NAMES, Score
from bayeslope_kit.plots._style import (
    COLOURS,
    ERROR,
    ERROR_FILL,
    GRID,
    INK,
    MUTED,
    TRIGGERED_FILL,
    key,
    legend,
    look,
)
from bayeslope_kit.recording import Bools, Floats, Ints, Recording

SpanS: TypeAlias = tuple[float, float]
_MOST_POINTS = 4000
_MISS: dict[str, Any] = {"marker": "o", "color": ERROR, "mfc": "white", "mew": 1.6, "ms": 7}
_FALSE: dict[str, Any] = {"marker": "x", "color": ERROR, "mew": 2, "ms": 7}


def draw_signal(
    ax: Axes, values: Floats, fs: float, span_s: SpanS, first_s: float = 0.0, **style: Any
) -> None:
    """The part of an evenly sampled signal that is in view, thinned without losing its peaks."""
    start = max(math.floor((span_s[0] - first_s) * fs), 0)
    part = values[start : max(math.ceil((span_s[1] - first_s) * fs) + 1, 0)]
    where = np.arange(len(part))
    if len(part) > _MOST_POINTS:
        where = np.linspace(0, len(part), _MOST_POINTS // 4, endpoint=False).astype(int)
        extremes = np.fmin.reduceat(part, where), np.fmax.reduceat(part, where)
        where, part = np.repeat(where, 2), np.column_stack(extremes).ravel()
    ax.plot(first_s + (start + where) / fs, part, **{"color": INK, "linewidth": 1.0, **style})
    ax.set_xlim(*span_s)


def steady_limits(*signals: Floats) -> tuple[float, float]:
    """Round limits that hold the signals, so that a small change does not move the axis."""
    known = [part for s in signals if len(part := s[np.isfinite(s)])] or [np.zeros(1)]
    low, high = min(float(s.min()) for s in known), max(float(s.max()) for s in known)
    span = high - low or 1.0
    step = 10 ** math.floor(math.log10(span)) / 2
    return step * math.floor((low - span / 25) / step), step * math.ceil((high + span / 12) / step)


def draw_ecg(ax: Axes, recording: Recording, span_s: SpanS, **style: Any) -> None:
    """The ECG, with limits taken from the minute around the view so that panning is steady."""
    draw_signal(ax, recording.signal, recording.fs, span_s, **style)
    start, stop = (
        round(30 * f(t / 30) * recording.fs)
        for f, t in zip((math.floor, math.ceil), span_s, strict=True)
    )
    ax.set_ylim(*steady_limits(recording.signal[max(start, 0) : stop]))
    ax.set_ylabel(f"ECG ({recording.unit or 'as recorded'})")


def in_view(samples: Ints, fs: float, span_s: SpanS) -> Ints:
    return samples[slice(*np.searchsorted(samples, np.multiply(span_s, fs)))]


def draw_peaks(ax: Axes, recording: Recording, result: Result, span_s: SpanS) -> None:
    """Marks on the ECG, in the look of the detector that gave each beat."""
    for method, gave in (("reward", ~result.from_bayeslope), ("bayeslope", result.from_bayeslope)):
        peaks = in_view(result.peaks[gave], result.fs, span_s)
        style = {**look(method), "markersize": _marker_size(span_s), "linestyle": "none"}
        label = f"{METHOD_NAMES[method]}'s beat" if gave.any() else None
        ax.plot(peaks / result.fs, recording.signal[peaks], label=label, **style)


def _marker_size(span_s: SpanS) -> float:
    return float(np.interp(span_s[1] - span_s[0], (15, 60), (5.5, 2.5)))


def draw_beat_lanes(
    ax: Axes, results: Mapping[str, Result], scores: Mapping[str, Score] | None, span_s: SpanS
) -> None:
    """A lane per design, with its beats and, given scores, its misses and false beats."""
    for lane, (design, result) in enumerate(results.items()):
        marks = [(result.peaks, {**look(design), "markersize": _marker_size(span_s)})]
        if scores:
            score = scores[design]
            marks[0] = np.setdiff1d(result.peaks, score.false_beats, True), marks[0][1]
            marks += [(score.misses, _MISS), (score.false_beats, _FALSE)]
        ax.plot(span_s, (lane, lane), color=GRID, linewidth=1)
        for samples, style in marks:
            time_s = in_view(samples, result.fs, span_s) / result.fs
            ax.plot(time_s, np.full(len(time_s), lane), linestyle="none", **style)
    ax.set_yticks(range(len(results)), [METHOD_NAMES[design] for design in results])
    ax.set(xlim=span_s, ylim=(len(results) - 0.4, -0.6))
    ax.tick_params(axis="y", length=0)
    if scores:
        legend(ax, [key("missed beat", **_MISS), key("false beat", **_FALSE)])


def shade_windows(
    ax: Axes, result: Result, which: Bools, span_s: SpanS, colour: str = TRIGGERED_FILL
) -> None:
    """A band behind each chosen window, such as `result.triggered`."""
    starts_s, stops_s = result.window_edges_s[:-1], result.window_edges_s[1:]
    shown = which & (stops_s > span_s[0]) & (starts_s < span_s[1])
    edge = "white" if span_s[1] - span_s[0] < 120 else "none"
    bars = list(zip(starts_s[shown], (stops_s - starts_s)[shown], strict=True))
    style: dict[str, Any] = {"facecolor": colour, "edgecolor": edge, "zorder": 0}
    ax.broken_barh(bars, (0, 1), transform=ax.get_xaxis_transform(), **style)


def triggered_key() -> Patch:
    return Patch(color=TRIGGERED_FILL, label="BayeSlope runs")


def draw_ratios(ax: Axes, result: Result, span_s: SpanS) -> None:
    """REWARD's RR ratios against the tails, over the flagged windows. Needs `trace=True`."""
    trace = result.trace
    assert trace is not None
    shade_windows(ax, result, result.flagged, span_s, ERROR_FILL)
    for tail in trace.tails.T:
        ax.stairs(tail, result.window_edges_s, baseline=None, color=MUTED, linestyle="--", lw=0.9)
    time_s, ratios = trace.time_s[trace.reward_peaks], trace.ratios
    low, high = trace.tails[np.searchsorted(result.window_edges_s, time_s, "right") - 1].T
    outside, shown = (ratios < low) | (ratios > high), (time_s >= span_s[0]) & (time_s <= span_s[1])
    ratios = np.clip(ratios, 0.27, 3.7)  # one that is off the scale waits at its edge
    ax.plot(time_s[shown & ~outside], ratios[shown & ~outside], ".", color=COLOURS["reward"])
    ax.plot(time_s[shown & outside], ratios[shown & outside], "D", color=ERROR, markersize=4.5)
    if ax.get_yscale() != "log":  # half and double are then equally far from 1
        ax.set_yscale("log")
        ax.set_yticks([0.5, 1, 2], ["0.5", "1", "2"])
        ax.yaxis.set_minor_formatter(NullFormatter())
        ax.minorticks_off()
    ax.set(xlim=span_s, ylim=(0.24, 4.2), ylabel="RR ratio")
    legend(
        ax,
        [
            key("tails", color=MUTED, linestyle="--", linewidth=0.9),
            key("outside them", color=ERROR, marker="D", markersize=4.5),
            Patch(color=ERROR_FILL, label="window in error"),
        ],
    )


def draw_heart_rate(ax: Axes, result: Result, span_s: SpanS, **style: Any) -> None:
    """Beat-to-beat heart rate, broken at gaps."""
    style = {"color": COLOURS[result.design], "linewidth": 1.0, **style}
    ax.plot(result.peaks / result.fs, 60 / result.rr_s, **style)
    ax.set(xlim=span_s, ylabel="Heart rate (bpm)")
