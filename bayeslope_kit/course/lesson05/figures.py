"""Lesson 5: two clusters of slopes, the prior and the sigmoid, and the QRS search."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from bayeslope_kit.course.lesson05.qrs_search import Search
from bayeslope_kit.course.shared.annotations import corner, note
from bayeslope_kit.course.shared.signals import around
from bayeslope_kit.detection import FS_HZ, Parameters, Trace, sigmoid
from bayeslope_kit.evaluation import Comparison, Score
from bayeslope_kit.plots import (
    ACCENT,
    COLOURS,
    FAINT,
    FALSE_BEAT,
    GRID,
    INK,
    MISSED_BEAT,
    MUTED,
    TRIGGERED_FILL,
    SpanS,
    draw_bands,
    draw_signal,
    in_view,
    key,
    legend,
    look,
    steady_limits,
)
from bayeslope_kit.recording import PHASES, Ints

_HIGH = COLOURS["bayeslope"]
_BOUNDARY: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 0.9}
# Not a ring, which means a missed beat, nor any detector's own mark.
_STEEPEST: dict[str, Any] = {"marker": "*", "color": INK, "mec": "white", "mew": 0.5, "ms": 13}
_MOST_DOTS = 5000


def _within(trace: Trace, span_s: SpanS) -> Ints:
    """The samples in view that BayeSlope has read, and one beyond each edge."""
    start, stop = np.searchsorted(trace.time_s, span_s)
    at = np.arange(max(start - 1, 0), min(stop + 1, len(trace.time_s)))
    return at[np.isfinite(trace.slope[at])]


def _thinned(at: Ints) -> Ints:
    return at[:: len(at) // _MOST_DOTS + 1]


def draw_relen(
    ax: Axes, trace: Trace, span_s: SpanS, unit: str, limits: SpanS | None = None
) -> None:
    draw_signal(ax, trace.relen, FS_HZ, span_s, trace.time_s[0])
    limits = limits or steady_limits(trace.relen[around(*span_s)])
    ax.set(ylim=limits, ylabel=f"Rel-En ({unit})")


def draw_verdicts(ax: Axes, trace: Trace, score: Score, fs: float, span_s: SpanS) -> None:
    """Found, missed and false beats, marked on Rel-En."""
    marks = {
        "found": (score.hits, look("bayeslope")),
        "missed": (score.misses, MISSED_BEAT),
        "false": (score.false_beats, FALSE_BEAT),
    }
    for name, (beats, style) in marks.items():
        time_s = in_view(beats, fs, span_s) / fs
        style = {**style, "ms": 2} if name == "found" and len(time_s) > 100 else style
        ax.plot(time_s, np.interp(time_s, trace.time_s, trace.relen), linestyle="none", **style)
    legend(ax, [key(name, **style) for name, (_, style) in marks.items()])


def draw_clusters(
    ax: Axes, piles: Axes, trace: Trace, span_s: SpanS, now_s: float, unit: str
) -> None:
    """Every slope read so far in its cluster's colour, over time and piled up by size."""
    read = slice(int(np.searchsorted(trace.time_s, now_s, "right")))
    seen = _within(trace, span_s)
    seen = seen[seen < read.stop]
    top = steady_limits(trace.slope[around(*span_s)])[1]
    decades = max(np.ceil(np.log10(read.stop) - 0.4), 3) + 0.4
    for label, colour in ((0, FAINT), (1, _HIGH)):
        members = _thinned(seen[trace.label[seen] == label])
        ax.plot(trace.time_s[members], trace.slope[members], ".", color=colour, ms=4, mew=0)
        counts, edges = np.histogram(trace.slope[read][trace.label[read] == label], 40, (0, top))
        heights = np.log10(np.maximum(np.repeat(counts, 2), 0.5))
        piles.fill_betweenx(np.repeat(edges, 2)[1:-1], -0.3, heights, color=colour, lw=0, alpha=0.7)
    at = np.append(_thinned(seen), read.stop - 1)
    high, low = trace.high[at], trace.low[at]
    for name, values, style in (
        ("high centroid h", high, {"color": ACCENT}),
        ("boundary", (high + low) / 2, _BOUNDARY),
        ("low centroid l", low, {"color": INK}),
    ):
        ax.plot(trace.time_s[at], values, **style)
        piles.axhline(values[-1], **style)
        height = min(values[-1] + top / 24, top)
        note(piles, decades - 0.05, height, name, style["color"], ha="right")
    ax.set(xlim=span_s, ylim=(0, top), xlabel="Time (s)", ylabel=f"Slope x ({unit} per sample)")
    powers = range(0, int(decades) + 1, 1 if decades < 4 else 2)
    piles.set_xticks(powers, [str(10**power) for power in powers])
    piles.set(xlim=(-0.3, decades), ylim=(0, top), xlabel="Samples so far")
    piles.tick_params(labelleft=False)
    legend(ax, [key("high", marker=".", color=_HIGH), key("low", marker=".", color=FAINT)])


def draw_prior(ax: Axes, trace: Trace, span_s: SpanS) -> None:
    shown = _within(trace, span_s)
    ax.fill_between(trace.time_s[shown], trace.prior[shown], color=ACCENT, alpha=0.15, lw=0)
    ax.plot(trace.time_s[shown], trace.prior[shown], color=ACCENT)
    ax.set(xlim=span_s, ylim=(0, 1.12), yticks=(0, 1), ylabel="Prior g")


def draw_posterior(
    ax: Axes, trace: Trace, span_s: SpanS, top: float, now_s: float = np.inf
) -> None:
    """The slope as observed and, up to `now_s`, as normalised."""
    shown = _within(trace, span_s)
    done = shown[trace.time_s[shown] <= now_s]
    time_s, lifted = trace.time_s[done], trace.normalised[done]
    ax.fill_between(time_s, trace.slope[done], lifted, color=_HIGH, alpha=0.25, lw=0)
    ax.plot(time_s, lifted, color=_HIGH, label="normalised v")
    ax.plot(trace.time_s[shown], trace.slope[shown], color=MUTED, lw=1.1, label="observed x")
    boundary = (trace.high[shown] + trace.low[shown]) / 2
    ax.plot(trace.time_s[shown], boundary, label="boundary", **_BOUNDARY)
    ax.set(xlim=span_s, ylim=(0, top), xlabel="Time (s)", ylabel="Slope (µV per sample)")
    legend(ax)


def draw_sample(relen: Axes, prior: Axes, slopes: Axes, trace: Trace, i: int) -> None:
    """A cursor on sample `i`."""
    now_s = trace.time_s[i]
    for ax, values, colour in (
        (relen, trace.relen, INK),
        (prior, trace.prior, ACCENT),
        (slopes, trace.slope, MUTED),
        (slopes, trace.normalised, _HIGH),
    ):
        ax.axvline(now_s, color=FAINT, linewidth=0.8, zorder=0)
        ax.plot(now_s, values[i], "o", color=colour, mec="white", ms=7, zorder=5)


def draw_sigmoid(ax: Axes, trace: Trace, i: int, p: Parameters, top: float) -> None:
    """What sample `i` would become, for any slope that it might have had."""
    high, low, g = trace.high[i], trace.low[i], trace.prior[i]
    # The kernel works on a rescaled signal. Its scale shows in where the low centroid started.
    gain = p.start_low_uv / trace.low[np.isfinite(trace.low)][0]
    x = np.union1d(np.linspace(0, top / 3, 160), (low, 1.001 * low))
    b = np.array([sigmoid(gain * s, gain * high, gain * low) / gain for s in x])
    b = b if p.use_sigmoid else np.where(x > low, high, x)
    ax.plot(x, x, color=MUTED, linewidth=1.1)
    ax.plot(x, b, color=ACCENT, linestyle=":")
    ax.plot(x, np.where(x > low, np.maximum(x, b * g), x), color=_HIGH, linewidth=1.8)
    ax.axhline((high + low) / 2, **_BOUNDARY)
    ax.plot(trace.slope[i], trace.normalised[i], "o", color=_HIGH, mec="white", ms=8, zorder=5)
    note(ax, 0.1 * top, high + top / 30, "sigmoid b" if p.use_sigmoid else "step b", ACCENT)
    note(ax, top / 6, top / 10, "unchanged: v = x", MUTED)
    note(ax, top / 6, (high + low) / 2 + top / 35, "boundary", ha="center")
    corner(ax, "v = max(x, b·g)", _HIGH)
    ax.set(xlim=(0, top / 3), ylim=(0, top), xlabel="Observed slope x (µV per sample)")
    ax.set_ylabel("Normalised slope v (µV per sample)")


def draw_errors(ax: Axes, ours: Comparison, paper: Comparison, kind: str, top: float) -> None:
    """BayeSlope's "misses" or "false_beats" in each phase, against the paper preset."""
    phases = ours.phases or (None,)
    for comparison, shift, colour, label in (
        (paper, -0.2, FAINT, "paper preset"),
        (ours, 0.2, _HIGH, "yours"),
    ):
        counts = [
            sum(len(getattr(o.score, kind)) for o in comparison.select("bayeslope", phase))
            for phase in phases
        ]
        x = np.arange(len(counts)) + shift
        ax.plot([], [], "s", color=colour, label=label)
        ax.vlines(x, 0, counts, color=colour, linewidth=19)
        for at, count in zip(x, counts, strict=True):
            ax.text(at, min(count, 0.92 * top) + top / 60, str(count), ha="center", fontsize=8.5)
    names = [PHASES[n - 1].replace(" ", "\n") if n else "All" for n in phases]
    ax.set_xticks(range(len(phases)), names)
    spare = (len(PHASES) - len(phases)) / 4  # so that each pair of bars stays together
    ax.set(xlim=(-0.6 - spare, len(phases) - 0.4 + spare), ylim=(0, top), ylabel="Beats")
    legend(ax)


def draw_search(
    relen: Axes, slopes: Axes, trace: Trace, s: Search, p: Parameters, span_s: SpanS, unit: str
) -> None:
    """Every QRS in view from opening to closing, and the workings of the search `s`."""
    time_s, width_s = trace.time_s, span_s[1] - span_s[0]
    opened_s, _, closed_s, peak_s = time_s[trace.searches].T
    shown = (closed_s + p.refractory_s > span_s[0]) & (opened_s < span_s[1])
    for ax in (relen, slopes):
        where: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "lw": 0, "zorder": 0}
        draw_bands(ax, peak_s[shown], peak_s[shown] + p.refractory_s, 0, 1, color=GRID, **where)
        draw_bands(ax, opened_s[shown], closed_s[shown], 0, 1, color=TRIGGERED_FILL, **where)
    draw_relen(relen, trace, span_s, unit)
    size = float(np.interp(width_s, (1, 10, 60), (7, 4, 2)))
    peaks = trace.searches[shown, -1]
    relen.plot(time_s[peaks], trace.relen[peaks], ms=size + 1, ls="none", **look("bayeslope"))
    dots = {"marker": ".", "ms": 4} if width_s < 3 else {}
    draw_signal(slopes, s.signed, FS_HZ, span_s, time_s[0], color=FAINT, linewidth=0.8, **dots)
    at = _within(trace, span_s)
    high = _thinned(at[trace.label[at] == 1])
    slopes.plot(time_s[high], s.signed[high], ".", color=_HIGH, ms=size)

    reach = 1.25 * steady_limits(trace.slope[around(*span_s)])[1]
    slopes.set(
        ylim=(-reach, reach), xlabel="Time (s)", ylabel=f"v with its sign ({unit} per sample)"
    )
    for i, sign, name, ha in ((s.rise, 1, "rise", "right"), (s.fall, -1, "fall", "left")):
        if sign * s.signed[i] > 0:  # a small beat may have high slopes on only one flank
            relen.plot(time_s[i], trace.relen[i], **_STEEPEST)
            slopes.plot(time_s[i], s.signed[i], **_STEEPEST)
            text = f"   steepest {name}   "
            note(slopes, time_s[i], s.signed[i], text, ha=ha, bbox=None, clip_on=True)
    for start, length_s, y, name in (
        (s.opened, p.qrs_max_s, 0.9, "longest QRS"),
        (s.last_high, p.qrs_quiet_s, 0.72, "quiet"),
    ):
        stop_s = time_s[start] + length_s
        slopes.plot((time_s[start], stop_s), (y * reach,) * 2, "|-", color=ACCENT)
        note(slopes, stop_s + width_s / 120, y * reach, name, ACCENT, clip_on=True)
    fills = {"QRS open": TRIGGERED_FILL, "too soon for a beat": GRID}
    keys = [Patch(color=colour, label=label) for label, colour in fills.items()]
    legend(relen, [key("R peak", **look("bayeslope")), *keys])
    legend(slopes, [key("high", marker=".", color=_HIGH), key("low", marker=".", color=FAINT)])


def draw_unread(ax: Axes, span_s: SpanS, now_s: float) -> None:
    """Veil what the detector has not read yet."""
    if now_s < span_s[1]:
        ax.axvspan(now_s, span_s[1], color="white", alpha=0.75, lw=0, zorder=4)
    if now_s < (span_s[0] + 3 * span_s[1]) / 4:
        corner(ax, "not read yet", MUTED)
