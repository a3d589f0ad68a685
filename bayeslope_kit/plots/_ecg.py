"""A recording and what was detected in it, on a shared time axis."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter

from bayeslope_kit.detection import Result
from bayeslope_kit.evaluation import METHOD_NAMES, Score
from bayeslope_kit.plots._style import (
    ACCENT,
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
_GAP: dict[str, Any] = {"facecolor": GRID, "edgecolor": "none"}
# Hatched, so that the shade of a triggered window or a gap still shows through.
_DOUBT: dict[str, Any] = {"facecolor": "none", "edgecolor": "#DFA0A0", "hatch": "///", "lw": 0}
MISSED_BEAT: dict[str, Any] = {"marker": "o", "color": ERROR, "mfc": "white", "mew": 1.6, "ms": 7}
FALSE_BEAT: dict[str, Any] = {"marker": "x", "color": ERROR, "mew": 2, "ms": 7}


_ERROR_KEYS = [key("missed beat", **MISSED_BEAT), key("false beat", **FALSE_BEAT)]
_RATIO_KEYS = [
    key("tails", color=MUTED, linestyle="--", linewidth=0.9),
    key("outside them", color=ERROR, marker="D", markersize=4.5),
    Patch(color=ERROR_FILL, label="window in error"),
]


def _thinned(values: Floats) -> tuple[Ints, Floats]:
    """Positions and values: all of a short signal, or the extremes of each part of a long one."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values)), values
    where = np.linspace(0, len(values), _MOST_POINTS // 4, endpoint=False).astype(np.int64)
    extremes = np.fmin.reduceat(values, where), np.fmax.reduceat(values, where)
    return np.repeat(where, 2), np.column_stack(extremes).ravel()


def draw_signal(
    ax: Axes, values: Floats, fs: float, span_s: SpanS, first_s: float = 0.0, **style: Any
) -> None:
    """The part of an evenly sampled signal that is in view, thinned without losing its peaks."""
    start = max(math.floor((span_s[0] - first_s) * fs), 0)
    part = values[start : max(math.ceil((span_s[1] - first_s) * fs) + 1, 0)]
    where, part = _thinned(part)
    ax.set_xlim(*span_s)
    ax.plot(first_s + (start + where) / fs, part, **{"color": INK, "linewidth": 1.0, **style})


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
    ax.set_ylabel(f"ECG ({recording.unit or 'no unit'})")


def in_view(samples: Ints, fs: float, span_s: SpanS) -> Ints:
    return samples[slice(*np.searchsorted(samples, np.multiply(span_s, fs)))]


def draw_marks(ax: Axes, recording: Recording, samples: Ints, span_s: SpanS, **style: Any) -> None:
    """Marks on the ECG, at those of `samples` that are in view."""
    samples = in_view(samples, recording.fs, span_s)
    heights = np.take(recording.signal, samples, mode="clip")
    ax.plot(samples / recording.fs, heights, **{"linestyle": "none", **style})


def beats_by_finder(result: Result) -> dict[str, tuple[Ints, dict[str, Any]]]:
    """The beats and the look of each stage that found any, by its label in a legend."""
    reviewed, costly = result.from_review, result.from_bayeslope & ~result.from_review
    kinds = {
        "REWARD's beat": (~costly & ~reviewed, look("reward")),
        "BayeSlope's beat": (costly, look("bayeslope")),
        "added by the review": (reviewed, {"color": ACCENT, "marker": "D"}),
    }
    return {
        name: (result.peaks[gave], style) for name, (gave, style) in kinds.items() if gave.any()
    }


def draw_peaks(ax: Axes, recording: Recording, result: Result, span_s: SpanS) -> None:
    """Marks on the ECG, in the look of the stage that gave each beat."""
    for label, (peaks, style) in beats_by_finder(result).items():
        draw_marks(ax, recording, peaks, span_s, label=label, ms=_marker_size(span_s), **style)


def shade_stretches(ax: Axes, result: Result, span_s: SpanS) -> list[Patch]:
    """Mark the stretches that a result warns of. Returns a key for each kind that it has."""
    keys = []
    for label, stretches, style in (
        ("gap", result.gaps, _GAP),
        ("doubtful", result.doubtful, _DOUBT),
    ):
        if len(stretches):
            starts_s, stops_s = stretches.T / result.fs
            shown = (stops_s > span_s[0]) & (starts_s < span_s[1])
            where = {"transform": ax.get_xaxis_transform(), "zorder": 0.5}
            draw_bands(ax, starts_s[shown], stops_s[shown], 0, 1, **where, **style)
            keys.append(Patch(label=label, **style))
    return keys


def _marker_size(span_s: SpanS) -> float:
    return float(np.interp(span_s[1] - span_s[0], (15, 60), (5.5, 2.5)))


def name_lanes(ax: Axes, names: list[str], span_s: SpanS) -> None:
    """Make `ax` a ruled lane for each name, from the top down."""
    formatter = ax.yaxis.get_major_formatter()
    if [formatter(lane, lane) for lane in range(len(names) + 1)] != [*names, ""]:  # it is slow
        ax.set_yticks(range(len(names)), names)
        ax.tick_params(axis="y", length=0)
        ax.grid(True, axis="y")
    ax.set_xlim(*span_s)
    ax.set_ylim(len(names) - 0.4, -0.6)


def draw_bands(ax: Axes, starts: Any, stops: Any, low: float, high: float, **style: Any) -> None:
    """Rectangles side by side, like `Axes.broken_barh` but quicker."""
    corners = [
        [(a, low), (a, high), (b, high), (b, low)] for a, b in zip(starts, stops, strict=True)
    ]
    ax.add_collection(PolyCollection(corners, **style), autolim=False)


def draw_beat_lanes(
    ax: Axes, results: Mapping[str, Result], scores: Mapping[str, Score] | None, span_s: SpanS
) -> None:
    """A lane per design, with its beats and, given scores, its misses and false beats."""
    name_lanes(ax, [METHOD_NAMES[design] for design in results], span_s)
    misses: list[tuple[float, int]] = []
    false_beats: list[tuple[float, int]] = []
    for lane, (design, result) in enumerate(results.items()):
        found = in_view(result.peaks, result.fs, span_s)
        if scores:
            score = scores[design]
            found = np.setdiff1d(found, score.false_beats, True)
            for marks, samples in ((misses, score.misses), (false_beats, score.false_beats)):
                marks += [(s / result.fs, lane) for s in in_view(samples, result.fs, span_s)]
        style = {**look(design), "markersize": _marker_size(span_s), "linestyle": "none"}
        ax.plot(found / result.fs, np.full(len(found), lane), **style)
    for marks, style in ((misses, MISSED_BEAT), (false_beats, FALSE_BEAT)):
        if marks:
            ax.plot(*np.transpose(marks), linestyle="none", **style)
    if scores:
        legend(ax, _ERROR_KEYS)


def shade_windows(
    ax: Axes,
    result: Result,
    which: Bools,
    span_s: SpanS,
    colour: str = TRIGGERED_FILL,
    *,
    joined: bool = False,
) -> None:
    """A band behind each chosen window, such as `result.triggered`."""
    starts_s, stops_s = result.window_edges_s[:-1], result.window_edges_s[1:]
    shown = which & (stops_s > span_s[0]) & (starts_s < span_s[1])
    starts_s, stops_s, edge = starts_s[shown], stops_s[shown], "white"
    if len(starts_s) and (joined or span_s[1] - span_s[0] >= 120):
        apart = starts_s[1:] - stops_s[:-1] > (span_s[1] - span_s[0]) / 1000  # a pixel
        starts_s, stops_s, edge = starts_s[np.r_[True, apart]], stops_s[np.r_[apart, True]], "none"
    style: dict[str, Any] = {"facecolor": colour, "edgecolor": edge, "zorder": 0}
    draw_bands(ax, starts_s, stops_s, 0, 1, transform=ax.get_xaxis_transform(), **style)


def triggered_key() -> Patch:
    return Patch(color=TRIGGERED_FILL, label="BayeSlope runs")


def draw_ratios(ax: Axes, result: Result, span_s: SpanS) -> None:
    """REWARD's RR ratios against the tails, over the flagged windows. Needs `trace=True`."""
    trace = result.trace
    assert trace is not None
    ax.set(xlim=span_s, ylim=(0.24, 4.2), ylabel="RR ratio")
    shade_windows(ax, result, result.flagged, span_s, ERROR_FILL)
    edges_s = np.clip(result.window_edges_s, *span_s)
    windows = np.flatnonzero(np.diff(edges_s))
    steps_s = np.append(np.column_stack([edges_s[windows], edges_s[windows + 1]]), np.nan)
    levels = [np.append(np.repeat(tail[windows], 2), np.nan) for tail in trace.tails.T]
    ax.plot(np.tile(steps_s, 2), np.ravel(levels), color=MUTED, linestyle="--", linewidth=0.9)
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
        ax.set_ylim(0.24, 4.2)
    legend(ax, _RATIO_KEYS)


def draw_heart_rate(ax: Axes, result: Result, span_s: SpanS, **style: Any) -> None:
    """Beat-to-beat heart rate, broken at gaps."""
    style = {"color": COLOURS[result.design], "linewidth": 1.0, **style}
    first, stop = np.searchsorted(result.peaks, np.multiply(span_s, result.fs))
    shown = slice(max(first - 1, 0), stop + 1)
    where, bpm = _thinned(60 / result.rr_s[shown])
    ax.plot(result.peaks[shown][where] / result.fs, bpm, **style)
    ax.set(xlim=span_s, ylabel="Heart rate (bpm)")
