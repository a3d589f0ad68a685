"""The figures of lesson 1: ECG paper, the exercise test, scoring and variability."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.lesson01.measures import rr_ms
from bayeslope_kit.course.shared.annotations import note
from bayeslope_kit.datasets import PHASE_START_S, VO2MAX_S, VT2_S, pedal_power_w
from bayeslope_kit.evaluation import Score
from bayeslope_kit.plots import (
    ACCENT,
    ERROR,
    FAINT,
    FALSE_BEAT,
    GRID,
    INK,
    MISSED_BEAT,
    MUTED,
    SpanS,
    draw_signal,
    in_view,
    key,
    legend,
)
from bayeslope_kit.recording import MV_PER_UNIT, Floats, Ints, Recording

SQUARE_S, SQUARE_MV = 0.04, 0.1
_PAPER_RULES = ((1, "#FAE1E1", 0.6), (5, "#EFB1B1", 0.9))  # squares apart, colour, width


def draw_on_paper(ax: Axes, recording: Recording, span_s: SpanS, span_mv: SpanS) -> Floats:
    """The ECG on standard paper, whose squares are square. Returns the signal in mV."""
    for every, colour, width in _PAPER_RULES:
        x, y = (
            np.arange(np.ceil(low / step), high / step) * step
            for (low, high), step in ((span_s, every * SQUARE_S), (span_mv, every * SQUARE_MV))
        )
        # One line with breaks in it draws far faster than hundreds of lines.
        xs = np.append(np.repeat(x, 3), np.tile([*span_s, np.nan], len(y)))
        ys = np.append(np.tile([*span_mv, np.nan], len(x)), np.repeat(y, 3))
        ax.plot(xs, ys, color=colour, linewidth=width, zorder=0, snap=True)
    signal_mv = recording.signal * MV_PER_UNIT.get(recording.unit, 1e-3)
    signal_mv -= np.round(np.nanmedian(signal_mv))  # bring an electrode's offset onto the sheet
    draw_signal(ax, signal_mv, recording.fs, span_s, linewidth=1.3)
    ax.set(ylim=span_mv, aspect=SQUARE_S / SQUARE_MV, xlabel="Time (s)", ylabel="ECG (mV)")
    return signal_mv


def draw_bracket(ax: Axes, span: SpanS, y: float, text: str, colour: str = ACCENT) -> None:
    ax.plot(span, (y, y), color=colour, marker="|", markersize=8, markeredgewidth=1.3)
    ax.annotate(
        text, (sum(span) / 2, y), (0, 4), textcoords="offset points", ha="center", color=colour
    )


def draw_waves(ax: Axes, recording: Recording, waves: Mapping[str, int], next_r: int) -> None:
    """One beat with its waves named, and the interval to the next."""
    fs, r = recording.fs, waves["R"]
    shifted = Recording(recording.signal[r - round(0.4 * fs) :], fs, unit=recording.unit)
    signal_mv = draw_on_paper(ax, shifted, (0, 3.0), (-1.0, 2.0))
    for name, sample in waves.items():
        i = sample - r + round(0.4 * fs)
        x, y = {"Q": (-0.02, -0.15), "R": (-0.05, 0), "S": (0, -0.15)}.get(name, (0, 0.17))
        ax.text(
            i / fs + x, signal_mv[i] + y, name, ha="center", va="center", size=12, weight="bold"
        )
    draw_bracket(ax, (0.4, 0.4 + (next_r - r) / fs), 1.65, "RR interval")
    draw_bracket(ax, (2.6, 2.8), 1.65, "0.2 s", MUTED)


def draw_label_marks(ax: Axes, recording: Recording, span_s: SpanS, y: float) -> None:
    if recording.beats is not None:
        time_s = in_view(recording.beats, recording.fs, span_s) / recording.fs
        ax.plot(time_s, np.full(len(time_s), y), "v", color=ACCENT, label="labelled beat")
        legend(ax)


def draw_timeline(power: Axes, rate: Axes, test: Recording, beats: Ints, now_s: float) -> None:
    """The protocol, the heart's answer to it, and where the paper's five segments lie."""
    time_s = np.arange(0, test.duration_s + 1, 10)
    power.fill_between(time_s / 60, pedal_power_w(time_s), step="post", color=FAINT, linewidth=0)
    power.set(ylim=(0, 330), ylabel="Load (W)", xlim=(0, test.duration_s / 60))
    note(power, 1.5, 45, "rest", MUTED, ha="center")
    note(power, 28.5, 45, "recovery", MUTED, ha="center")
    every_tenth_s = beats[::10] / test.fs
    rate.plot(every_tenth_s[1:] / 60, 600 / np.diff(every_tenth_s), color=INK)
    rate.set(ylim=(40, 225), ylabel="Heart rate (bpm)", xlabel="Time in the test (min)")
    rate.set_xlim(power.get_xlim())
    bars = [(start_s / 60, 20 / 60) for start_s in PHASE_START_S]
    rate.broken_barh(bars, (40, 162), color=ACCENT, alpha=0.25, linewidth=0)
    for number, (start, width) in enumerate(bars, 1):
        rate.text(start + width / 2, 207, f"{number}", color=ACCENT, ha="center", weight="bold")
    rate.text(19.2, 207, "segment", color=ACCENT, ha="right")
    for name, at_s in (("VT2", VT2_S), ("VO₂max", VO2MAX_S)):
        power.text(at_s / 60 + 0.15, 292, name, weight="bold")
    for ax in (power, rate):
        ax.vlines([VT2_S / 60, VO2MAX_S / 60], *ax.get_ylim(), MUTED, "--", linewidth=0.9)
        ax.axvline(now_s / 60, color=ERROR, linewidth=1.5)


def draw_strip(ax: Axes, recording: Recording, title: str, colour: str = INK) -> None:
    draw_signal(ax, recording.signal, recording.fs, (0, recording.duration_s), color=colour)
    ax.set(ylim=(-2200, 2700), xlabel="Time (s)", ylabel="ECG (µV)", title=title)


def draw_spread(
    ax: Axes, series: Mapping[str, tuple[Floats, Floats]], title: str, limit: float
) -> None:
    """Beat-by-beat values at rest and under effort, each about its own mean."""
    for (name, (time_s, values)), style in zip(series.items(), ("o-", "s-"), strict=True):
        colour = MUTED if style == "o-" else ACCENT
        ax.plot(time_s, values, style, color=colour, markersize=3.5, linewidth=0.9, label=name)
    ax.set(
        xlim=(0, 20), xticks=range(0, 21, 5), ylim=(-limit, limit), xlabel="Time (s)", title=title
    )
    legend(ax)


def draw_matching(
    ecg: Axes, lanes: Axes, recording: Recording, beats: Ints, scored: Score, tolerance_s: float
) -> None:
    """Labels with their tolerance above, detections below, and a link for every hit."""
    fs, span_s = recording.fs, (0, recording.duration_s)
    draw_signal(ecg, recording.signal, fs, span_s)
    ecg.set(ylim=(-1200, 1800), ylabel="ECG (µV)")
    bars = [(beat / fs - tolerance_s, 2 * tolerance_s) for beat in beats]
    lanes.broken_barh(bars, (-0.35, 1.7), facecolor=GRID, edgecolor="white")
    hits_s = scored.hits / fs
    matched_s = hits_s - scored.offsets_ms / 1000
    links = np.column_stack([matched_s, hits_s, hits_s * np.nan]).ravel()
    lanes.plot(links, np.tile([1, 0, np.nan], len(hits_s)), "o-", color=INK, markersize=4.5)
    lanes.plot(scored.misses / fs, np.ones(len(scored.misses)), linestyle="none", **MISSED_BEAT)
    lanes.plot(scored.false_beats / fs, 0 * scored.false_beats, linestyle="none", **FALSE_BEAT)
    lanes.set_yticks([0, 1], ["Detections", "Labels"])
    lanes.set(xlim=span_s, ylim=(-0.5, 1.5), xlabel="Time (s)")
    within = key("tolerance", color=GRID, marker="s", markersize=10)
    marks = key("missed beat", **MISSED_BEAT), key("false beat", **FALSE_BEAT)
    legend(lanes, [within, key("hit", color=INK, marker="o", markersize=4.5), *marks])


def draw_intervals(ax: Axes, beats: Ints, peaks: Ints, fs: float) -> None:
    """The true RR intervals, and those that a faulty detector reports."""
    true_ms = rr_ms(beats, fs)
    ax.plot(peaks[1:] / fs, rr_ms(peaks, fs), color=ERROR, linewidth=1.1, label="reported")
    ax.plot(beats[1:] / fs, true_ms, color=INK, label="true")
    top_ms = 100 * np.ceil(2.3 * true_ms.mean() / 100)
    ax.set(xlim=(0, 60), ylim=(0, top_ms), xlabel="Time (s)", ylabel="RR interval (ms)")
    legend(ax)


def draw_true_and_reported(ax: Axes, true: float, reported: float, top: float, title: str) -> None:
    ax.bar_label(ax.bar([0, 1], [true, reported], 0.7, color=[INK, ERROR]), fmt="%.1f", padding=2)
    ax.set_xticks([0, 1], ["true", "reported"])
    ax.set(ylim=(0, top), yticks=[], title=title)
    ax.spines.left.set_visible(False)
