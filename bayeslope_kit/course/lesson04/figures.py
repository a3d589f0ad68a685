"""The figures of lesson 4: RR ratios, their tails, and what the error test catches."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from bayeslope_kit.course.lesson04.alarms import Alarms
from bayeslope_kit.course.shared.annotations import note
from bayeslope_kit.detection import Trace, rr_ratios
from bayeslope_kit.plots import (
    ACCENT,
    COLOURS,
    ERROR,
    FAINT,
    INK,
    MUTED,
    SpanS,
    draw_signal,
    key,
    legend,
    look,
)
from bayeslope_kit.recording import Floats, Ints, Recording

Tails = tuple[float, float]
_RATIOS = (0.25, 3.2)
_RATIO_NAME = "RR(n) ÷ RR(n−1)"
_MOST_NAMES = 20  # that fit beside one another
_LEGIBLE_S = 30  # in a wider view, values would be written over one another
_PASSES = "#E3F3EA"


def _holding(tails: Iterable[Tails]) -> Tails:
    """Limits with room for these tails and their values. Arrhythmia and noise push them far out."""
    low, high = np.array(list(tails)).T
    return min(_RATIOS[0], low.min() / 1.2), max(_RATIOS[1], high.max() * 1.2)


def _ratio_axis(ax: Axes, which: str, limits: Tails = _RATIOS) -> None:
    """Logarithmic, so that half and double lie equally far from 1."""
    axis = getattr(ax, f"{which}axis")
    if axis.get_scale() != "log":
        ax.set(**{f"{which}scale": "log"})
        axis.set_ticks(
            [1 / 3, 0.5, 0.75, 1, 1.5, 2, 3], ["0.33", "0.5", "0.75", "1", "1.5", "2", "3"]
        )
        ax.minorticks_off()
    ax.set(**{f"{which}lim": limits})


def draw_intervals(ax: Axes, recording: Recording, peaks: Ints, span_s: SpanS) -> None:
    """The ECG, what a detector reported, and each interval in ms."""
    time_s = peaks / recording.fs
    draw_signal(ax, recording.signal, recording.fs, span_s)
    ax.plot(time_s, np.full(len(peaks), 1900), linewidth=0.8, **look("reward"))
    for n, (start_s, stop_s) in enumerate(itertools.pairwise(time_s)):
        if span_s[0] <= start_s and stop_s <= span_s[1]:
            text = f"{1000 * (stop_s - start_s):.0f}"
            y = 2330 if stop_s - start_s < 0.21 and n % 2 else 2080  # two short ones would collide
            ax.text((start_s + stop_s) / 2, y, text, ha="center", size=8, color=MUTED)
    ax.set(ylim=(-1300, 2650), ylabel="ECG (µV)", title="Reported beats, and intervals in ms")


def draw_ratio_steps(ax: Axes, peaks: Ints, fs: float, tails: Tails, span_s: SpanS) -> None:
    time_s, ratios = peaks[2:] / fs, rr_ratios(peaks)
    outside = (ratios < tails[0]) | (ratios > tails[1])
    ax.axhspan(*tails, color=_PASSES, linewidth=0, zorder=0)
    note(ax, 0.008, 1.27, "passes the test", MUTED, bbox=None, transform=ax.get_yaxis_transform())
    ax.plot(time_s, ratios, ".-", color=COLOURS["reward"], linewidth=0.8, markersize=7)
    ax.plot(time_s[outside], ratios[outside], "D", color=ERROR)
    _write_ratios(ax, time_s, ratios, np.abs(ratios - 1) > 0.08, span_s)
    _ratio_axis(ax, "y")
    ax.set(xlim=span_s, xlabel="Time (s)", ylabel=_RATIO_NAME)


def _write_ratios(
    ax: Axes, time_s: Floats, ratios: Floats, which: np.ndarray, span_s: SpanS
) -> None:
    width_s = span_s[1] - span_s[0]
    shown = which & (time_s > span_s[0]) & (time_s < span_s[1] - width_s / 30)
    if width_s > _LEGIBLE_S:
        return
    for at_s, ratio in zip(time_s[shown], ratios[shown], strict=True):
        at = at_s, float(np.clip(ratio, 0.29, 3.5))
        ax.annotate(f"{ratio:.2f}", at, (6, 0), textcoords="offset points", va="center", size=8.5)


def write_outliers(ax: Axes, trace: Trace, span_s: SpanS) -> None:
    """The value beside each of REWARD's ratios that is not close to 1."""
    ratios = trace.ratios
    _write_ratios(ax, trace.time_s[trace.reward_peaks], ratios, np.abs(ratios - 1) > 0.15, span_s)


def draw_distribution(
    ax: Axes, ratios: Floats, tails: Tails, everyone: Mapping[str, Tails]
) -> None:
    """The histogram, the ratios that pass, and the range of the leave-one-out tails."""
    limits = _holding(everyone.values())
    edges = np.geomspace(*limits, 112)
    counts = np.histogram(np.clip(ratios, edges[0], edges[-1]), edges)[0]
    ax.axvspan(*limits, color="#F3F5F7", linewidth=0, zorder=0)
    ax.axvspan(*tails, color=_PASSES, linewidth=0, zorder=0)
    for side in np.array(list(everyone.values())).T:
        ax.axvspan(side.min(), side.max(), color=MUTED, alpha=0.25, linewidth=0, zorder=0)
    ax.fill_between(edges, 0.5, np.append(counts, 0).clip(0.5), step="post", color=INK, linewidth=0)
    ax.vlines(tails, 0.5, 2e4, ACCENT)
    note(ax, tails[0] / 1.015, 8000, f"{tails[0]:.2f}", ACCENT, ha="right", weight="bold")
    note(ax, tails[1] * 1.015, 8000, f"{tails[1]:.2f}", ACCENT, weight="bold")
    if ax.get_yscale() != "log":
        ax.set_yscale("log")
        ax.set_yticks([1, 10, 100, 1000], ["1", "10", "100", "1000"])
    _ratio_axis(ax, "x", limits)
    ax.minorticks_off()
    ax.set(ylim=(0.5, 2e4), ylabel="Ratios (log scale)")
    fills = {"no error": _PASSES, "error": "#F3F5F7", "range of the subjects' tails": "#CFD4D9"}
    legend(ax, [Patch(color=colour, label=label) for label, colour in fills.items()])


def draw_left_out(ax: Axes, everyone: Mapping[str, Tails], chosen: str | None) -> None:
    """A row per subject: the tails learnt without them."""
    rows, (low, high) = np.arange(len(everyone)), np.array(list(everyone.values())).T
    colours = [ACCENT if subject == chosen else FAINT for subject in everyone]
    ax.hlines(rows, low, high, colours, linewidth=3 if len(rows) <= 30 else 2)
    step = math.ceil(len(rows) / _MOST_NAMES)
    ax.set_yticks(rows[::step], list(everyone)[::step], size=7.5)
    _ratio_axis(ax, "x", _holding(everyone.values()))
    ax.set(ylim=(len(rows) - 0.3, -0.7), xlabel=_RATIO_NAME, ylabel="Subject left out")


def draw_tail_sweep(ax: Axes, swept: Mapping[float, Sequence[Alarms]], high: float) -> None:
    """Alarms under effort and at rest for each tail tried, on a scale that is stretched near 1."""
    highs = sorted(swept)
    x, now = np.log(np.subtract(highs, 1)), np.log(high - 1)
    rates = [
        (a.caught_percent, a.needless_percent, b.needless_percent)
        for a, b in map(swept.__getitem__, highs)
    ]
    lines = {
        "wrong windows caught": (INK, "o-"),
        "clean windows flagged": (ERROR, "D--"),
        "the same, at rest": (ACCENT, "s:"),
    }
    for (colour, style), percent in zip(lines.values(), np.transpose(rates), strict=True):
        ax.plot(x, percent, style[1:], color=colour)
        ax.plot(now, percent[highs.index(high)], style[0], color=colour, ms=7, clip_on=False)
    ax.axvline(now, color=FAINT, linewidth=0.8, zorder=0)
    if len(highs) > 1:
        ax.axvline(0, color=MUTED, linewidth=0.8, linestyle=":")
        note(ax, -0.03, 30, "a missed beat\ngives 2, then ½", MUTED, ha="right", bbox=None)
    ticks = np.array([1.01, 1.02, 1.05, 1.1, 1.2, 1.46, 2, 3])
    ax.set_xticks(np.log(ticks - 1), [f"{tick:g}\n{1 / tick:.2f}" for tick in ticks])
    ax.set(
        xlim=np.log(ticks[[0, -1]] - 1),
        ylim=(-2, 104),
        xlabel="High tail (and below it the low tail)",
        ylabel="Share (%)",
    )
    legend(ax, [key(label, color=c, marker=s[0]) for label, (c, s) in lines.items()])


def draw_phase_tails(
    ax: Axes,
    shared: Mapping[str, Tails],
    own: Mapping[int, Mapping[str, Tails]],
    names: Mapping[int, str],
) -> None:
    """The subjects' mean tails: learnt from all phases and, for those in `own`, from one alone."""
    means = [np.mean(list(each.values()), axis=0) for each in (shared, *own.values())]
    ax.axvspan(*means[0], color=FAINT, alpha=0.5, lw=0, zorder=0)
    for phase, (low, high) in zip(own, means[1:], strict=True):
        ax.hlines(phase, low, high, ACCENT, linewidth=7)
    _ratio_axis(ax, "x", _holding(means))
    ax.set_yticks(list(names), list(names.values()))
    ax.set(ylim=(max(names) + 0.6, 0.4), xlabel=_RATIO_NAME, title="Tails")
    legend(ax, [Patch(color=FAINT, label="shared"), Patch(color=ACCENT, label="the phase's own")])


def draw_phase_rates(ax: Axes, rates: Mapping[int, Sequence[float]], title: str) -> None:
    """A rate in each phase, under the shared tails and, if given, under the phase's own."""
    rows = np.array(list(rates))
    for shift, colour, percent in zip(
        (-0.18, 0.18), (FAINT, ACCENT), np.array(list(rates.values())).T, strict=False
    ):
        ax.hlines(rows + shift, 0, percent, colour, linewidth=10)
        for row, value in zip(rows + shift, percent, strict=True):
            if np.isfinite(value):
                ax.text(value + 2, row, f"{value:.0f}", va="center", size=8, color=MUTED)
    ax.set(xlim=(0, 118), xticks=[0, 50, 100], xlabel="%", title=title)
    ax.set(ylim=(rows.max() + 0.6, 0.4), yticks=[])
