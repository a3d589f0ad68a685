"""Lesson 5: two clusters of slopes, the prior and the sigmoid, and the QRS search."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.lesson05.qrs_search import Search
from bayeslope_kit.course.shared.annotations import corner, note
from bayeslope_kit.course.shared.signals import around
from bayeslope_kit.detection import FS_HZ, Parameters, Trace, sigmoid
from bayeslope_kit.evaluation import Comparison, Score
from bayeslope_kit.plots import (
    ACCENT,
    COLOURS,
    ERROR,
    FAINT,
    FALSE_BEAT,
    GRID,
    INK,
    MISSED_BEAT,
    MUTED,
    TRIGGERED_FILL,
    SpanS,
    draw_signal,
    in_view,
    key,
    legend,
    look,
    steady_limits,
)
from bayeslope_kit.recording import PHASES, Bools, Recording

_HIGH = COLOURS["bayeslope"]
_BOUNDARY: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 0.9}


def _within(trace: Trace, span_s: SpanS) -> Bools:
    return (trace.time_s >= span_s[0]) & (trace.time_s <= span_s[1]) & np.isfinite(trace.slope)


def draw_relen(
    ax: Axes, trace: Trace, span_s: SpanS, unit: str, limits: SpanS | None = None
) -> None:
    draw_signal(ax, trace.relen, FS_HZ, span_s, trace.time_s[0])
    limits = limits or steady_limits(trace.relen[_within(trace, span_s)])
    ax.set(ylim=limits, ylabel=f"Rel-En ({unit})")


def draw_verdicts(ax: Axes, trace: Trace, score: Score, fs: float, span_s: SpanS) -> None:
    """Found, missed and false beats, marked on Rel-En."""
    marks = {
        "found": (score.hits, look("bayeslope")),
        "missed": (score.misses, MISSED_BEAT),
        "false": (score.false_beats, FALSE_BEAT),
    }
    for beats, style in marks.values():
        time_s = in_view(beats, fs, span_s) / fs
        ax.plot(time_s, np.interp(time_s, trace.time_s, trace.relen), linestyle="none", **style)
    legend(ax, [key(name, **style) for name, (_, style) in marks.items()])


def draw_clusters(
    ax: Axes, piles: Axes, trace: Trace, span_s: SpanS, now_s: float, unit: str
) -> None:
    """Every slope read so far in its cluster's colour, over time and piled up by size."""
    seen = _within(trace, (span_s[0], now_s))
    top = steady_limits(trace.slope[_within(trace, span_s)])[1]
    edges = np.linspace(0, top, 41)
    for label, colour in ((0, FAINT), (1, _HIGH)):
        members = seen & (trace.label == label)
        ax.plot(trace.time_s[members], trace.slope[members], ".", color=colour, ms=4, mew=0)
        counts = np.repeat(np.histogram(trace.slope[members], edges)[0], 2)
        heights = np.log10(np.maximum(counts, 0.5))
        piles.fill_betweenx(np.repeat(edges, 2)[1:-1], -0.3, heights, color=colour, lw=0, alpha=0.7)
    high, low = trace.high[seen], trace.low[seen]
    for name, values, style in (
        ("high centroid h", high, {"color": ACCENT}),
        ("boundary", (high + low) / 2, _BOUNDARY),
        ("low centroid l", low, {"color": INK}),
    ):
        ax.plot(trace.time_s[seen], values, **style)
        piles.axhline(values[-1], **style)
        note(piles, 3.35, min(values[-1] + top / 28, top), name, style["color"], ha="right")
    ax.set(xlim=span_s, ylim=(0, top), xlabel="Time (s)", ylabel=f"Slope x ({unit} per sample)")
    piles.set_xticks(range(4), ["1", "10", "100", "1000"])
    piles.set(xlim=(-0.3, 3.4), ylim=(0, top), xlabel="Samples so far")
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
    shown, done = _within(trace, span_s), _within(trace, (span_s[0], min(now_s, span_s[1])))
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
    x = np.linspace(0, top / 3, 160)
    b = np.array([sigmoid(gain * s, gain * high, gain * low) / gain for s in x])
    b = b if p.use_sigmoid else np.full(len(x), high)
    ax.plot(x, x, color=MUTED, linewidth=1.1)
    ax.plot(x, b, color=ACCENT, linestyle=":")
    ax.plot(x, np.where(x > low, np.maximum(x, b * g), x), color=_HIGH, linewidth=1.8)
    ax.axhline((high + low) / 2, **_BOUNDARY)
    ax.plot(trace.slope[i], trace.normalised[i], "o", color=_HIGH, mec="white", ms=8, zorder=5)
    note(ax, 0.1 * top, high + top / 30, "sigmoid b", ACCENT)
    note(ax, top / 6, top / 10, "unchanged: v = x", MUTED)
    note(ax, top / 6, (high + low) / 2 + top / 35, "boundary", ha="center")
    corner(ax, "v = max(x, b·g)", _HIGH)
    ax.set(xlim=(0, top / 3), ylim=(0, top), xlabel="Observed slope x (µV per sample)")
    ax.set_ylabel("Normalised slope v (µV per sample)")


def draw_errors(ax: Axes, ours: Comparison, paper: Comparison, kind: str, top: float) -> None:
    """BayeSlope's "misses" or "false_beats" in each phase, against the paper's settings."""
    phases = ours.phases or (None,)
    for comparison, shift, colour, label in (
        (paper, -0.2, FAINT, "paper's settings"),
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
    relen: Axes, slopes: Axes, trace: Trace, s: Search, p: Parameters, unit: str
) -> None:
    """One QRS from opening to closing, in ms from the peak that came of it."""
    span_ms = (-420, 280)
    ms = (trace.time_s - trace.time_s[s.peak]) * 1000
    shown = (ms >= span_ms[0]) & (ms <= span_ms[1])
    high = shown & (trace.label == 1)
    for ax in (relen, slopes):
        ax.axvspan(ms[s.previous], ms[s.previous] + 1000 * p.refractory_s, color=GRID, lw=0)
        ax.axvspan(ms[s.opened], ms[s.closed], color=TRIGGERED_FILL, lw=0)
    relen.plot(ms[shown], trace.relen[shown], color=INK)
    relen.plot(0, trace.relen[s.peak], ms=8, **look("bayeslope"))
    slopes.plot(ms[shown], s.signed[shown], ".-", color=FAINT, lw=0.8, ms=4)
    slopes.plot(ms[high], s.signed[high], ".", color=_HIGH, ms=7)
    for i, name, ha in ((s.rise, "steepest rise  ", "right"), (s.fall, "  steepest fall", "left")):
        slopes.plot(ms[i], s.signed[i], "o", mfc="none", mec=ERROR, mew=1.5, ms=10)
        note(slopes, ms[i], s.signed[i], f"  {name}  ", ERROR, ha=ha, bbox=None)
    relen.plot(ms[s.rise], trace.relen[s.rise], "o", mfc="none", mec=ERROR, mew=1.5, ms=8)

    near = around(trace.time_s[s.peak] - 0.5, trace.time_s[s.peak] + 0.3)
    low, top = steady_limits(trace.relen[near])
    reach = 1.25 * steady_limits(trace.slope[near])[1]
    for start, length_s, y, name in (
        (s.opened, p.qrs_max_s, 0.9, "longest QRS"),
        (s.last_high, p.qrs_quiet_s, 0.72, "quiet"),
    ):
        stop_ms = ms[start] + 1000 * length_s
        slopes.plot((ms[start], stop_ms), (y * reach,) * 2, "|-", color=ACCENT)
        note(slopes, min(stop_ms + 6, 200), y * reach, name, ACCENT)
    rest_ms = np.clip(ms[s.previous] + 500 * p.refractory_s, -340, 0)
    high_up = top - 0.09 * (top - low)
    if ms[s.previous] + 1000 * p.refractory_s > span_ms[0]:  # a slow heart's is out of view
        note(relen, rest_ms, high_up, "too soon for a beat", MUTED, ha="center", bbox=None)
    note(relen, max(ms[s.closed] - 4, 70), high_up, "QRS open", _HIGH, ha="right", bbox=None)
    relen.set(xlim=span_ms, ylim=(low, top), ylabel=f"Rel-En ({unit})")
    slopes.set(xlim=span_ms, ylim=(-reach, reach), xlabel="Time from the peak (ms)")
    slopes.set_ylabel(f"v with its sign ({unit} per sample)")


def draw_unread(ax: Axes, recording: Recording, now_s: float) -> None:
    """Veil what the detector has not read yet."""
    ax.axvspan(now_s, recording.duration_s, color="white", alpha=0.75, lw=0, zorder=4)
