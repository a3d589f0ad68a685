"""The figures of lesson 1: ECG paper, the exercise test, scoring and variability."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.lesson01.measures import rr_ms
from bayeslope_kit.course.shared.annotations import note
from bayeslope_kit.course.shared.signals import labels
from bayeslope_kit.datasets import PHASE_START_S, VO2MAX_S, VT2_S, pedal_power_w
from bayeslope_kit.evaluation import Score
from bayeslope_kit.plots import (
    ACCENT,
    ERROR,
    ERROR_FILL,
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
_WAVE_NAME: dict[str, Any] = {"ha": "center", "va": "center", "size": 12, "weight": "bold"}
_CHANGES = (("timing: RR interval", INK, "o"), ("height of the QRS", ACCENT, "s"))
_MOST_RULES = 260  # any more would run together


def draw_on_paper(
    ax: Axes, recording: Recording, span_s: SpanS, span_mv: SpanS, square_at_s: float
) -> Floats:
    """The ECG on standard paper, whose squares are square in a view `square_at_s` wide.

    Returns the signal in mV.
    """
    for every, colour, width in _PAPER_RULES:
        if (span_s[1] - span_s[0]) / (every * SQUARE_S) > _MOST_RULES:
            continue
        x, y = (
            np.arange(np.ceil(low / step), high / step) * step
            for (low, high), step in ((span_s, every * SQUARE_S), (span_mv, every * SQUARE_MV))
        )
        # One line with breaks in it draws far faster than hundreds of lines.
        xs = np.append(np.repeat(x, 3), np.tile([*span_s, np.nan], len(y)))
        ys = np.append(np.tile([*span_mv, np.nan], len(x)), np.repeat(y, 3))
        ax.plot(xs, ys, color=colour, linewidth=width, zorder=0, snap=True)
    signal_mv = recording.signal * MV_PER_UNIT.get(recording.unit, 1e-3)
    # Bring an electrode's offset onto the sheet.
    signal_mv -= np.round(np.nanmedian(signal_mv[:: len(signal_mv) // 5000 + 1]))
    draw_signal(ax, signal_mv, recording.fs, span_s, linewidth=1.3)
    ax.set(ylim=span_mv, xlabel="Time (s)", ylabel="ECG (mV)")
    ax.set_box_aspect((span_mv[1] - span_mv[0]) / SQUARE_MV / (square_at_s / SQUARE_S))
    return signal_mv


def draw_bracket(ax: Axes, span: SpanS, y: float, text: str, colour: str = ACCENT) -> None:
    ax.plot(span, (y, y), color=colour, marker="|", markersize=8, markeredgewidth=1.3)
    ax.annotate(
        text, (sum(span) / 2, y), (0, 4), textcoords="offset points", ha="center", color=colour
    )


def draw_waves(
    ax: Axes, recording: Recording, waves: Mapping[str, int], next_r: int, span_s: SpanS
) -> None:
    """The recording from 0.4 s before one beat, with its waves named and the next interval."""
    fs, r = recording.fs, waves["R"]
    shifted = Recording(recording.signal[r - round(0.4 * fs) :], fs, unit=recording.unit)
    signal_mv = draw_on_paper(ax, shifted, span_s, (-1.0, 2.0), 3)
    for name, sample in waves.items():
        i = sample - r + round(0.4 * fs)
        x, y = {"Q": (-0.02, -0.15), "R": (-0.05, 0), "S": (0, -0.15)}.get(name, (0, 0.17))
        ax.annotate(name, (i / fs + x, signal_mv[i] + y), **_WAVE_NAME)
    draw_bracket(ax, (0.4, 0.4 + (next_r - r) / fs), 1.65, "RR interval")
    draw_bracket(ax, (2.6, 2.8), 1.65, "0.2 s", MUTED)


def draw_label_marks(ax: Axes, recording: Recording, span_s: SpanS, y: float) -> None:
    if recording.beats is not None:
        time_s = in_view(recording.beats, recording.fs, span_s) / recording.fs
        ax.plot(time_s, np.full(len(time_s), y), "v", color=ACCENT, label="labelled beat")
        legend(ax)


def draw_timeline(power: Axes, rate: Axes, test: Recording, beats: Ints, span_s: SpanS) -> None:
    """The protocol and the heart's answer to it. In seconds, so that a click moves the view."""
    time_s = np.arange(0, test.duration_s + 1, 10)
    power.fill_between(time_s, pedal_power_w(time_s), step="post", color=FAINT, linewidth=0)
    power.set(ylim=(0, 330), ylabel="Load (W)")
    note(power, 90, 45, "rest", MUTED, ha="center")
    note(power, 1710, 45, "recovery", MUTED, ha="center")
    every_tenth_s = beats[::10] / test.fs
    rate.plot(every_tenth_s[1:], 600 / np.diff(every_tenth_s), color=INK)
    rate.set(ylim=(40, 225), ylabel="Heart rate (bpm)", xlabel="Time in the test (min)")
    for name, at_s in (("VT2", VT2_S), ("VO₂max", VO2MAX_S)):
        power.text(at_s + 9, 292, name, weight="bold")
    for ax in (power, rate):
        ax.set_xticks(time_s[::30], [f"{t / 60:.0f}" for t in time_s[::30]])
        ax.set_xlim(0, test.duration_s)
        ax.vlines([VT2_S, VO2MAX_S], *ax.get_ylim(), MUTED, "--", linewidth=0.9)
        ax.axvspan(*span_s, facecolor=ERROR_FILL, edgecolor=ERROR, linewidth=1.2, zorder=0.9)


def draw_segments(rate: Axes) -> None:
    """Where the paper's five segments lie on the timeline."""
    bars = [(start_s, 20) for start_s in PHASE_START_S]
    rate.broken_barh(bars, (40, 162), color=ACCENT, alpha=0.25, linewidth=0)
    for number, (start_s, width_s) in enumerate(bars, 1):
        rate.text(start_s + width_s / 2, 207, f"{number}", color=ACCENT, ha="center", weight="bold")
    rate.text(bars[0][0] - 20, 207, "segment", color=ACCENT, ha="right")


def draw_strip(
    ax: Axes, recording: Recording, span_s: SpanS, title: str, colour: str = INK
) -> None:
    draw_signal(ax, recording.signal, recording.fs, span_s, color=colour)
    ax.set(ylim=(-2200, 2700), xlabel="Time (s)", ylabel="ECG (µV)", title=title)


def draw_changes(ax: Axes, changes: Mapping[str, Floats]) -> None:
    """For each group, a dot per recording: its change in timing, and beside that in height."""
    for column, (name, colour, marker) in enumerate(_CHANGES):
        x, y = [], []
        for place, rows in enumerate(changes.values()):
            middle = place + 0.4 * (column - 0.5)
            x += list(middle + 0.2 * (np.arange(len(rows)) + 0.5) / len(rows) - 0.1)
            y += list(rows[:, column])
            median = max(float(np.median(rows[:, column])), 0.22)
            ax.plot((middle - 0.16, middle + 0.16), (median, median), color=colour, linewidth=2.2)
        shown = np.clip(y, 0.22, 90)  # one that is off the scale waits at its edge
        ax.plot(x, shown, marker, color=colour, markersize=4, alpha=0.55, mew=0, label=name)
    ax.set_yscale("log")
    ax.set_yticks([0.3, 1, 3, 10, 30, 100], ["0.3", "1", "3", "10", "30", "100"])
    ax.minorticks_off()
    ax.set_xticks(range(len(changes)), list(changes))
    ax.set(xlim=(-0.5, len(changes) - 0.5), ylim=(0.2, 100))
    ax.set(ylabel="Change from beat to beat (%)", title="A dot for each recording")
    ax.grid(True, axis="y")
    legend(ax)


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
    ecg: Axes, lanes: Axes, recording: Recording, scored: Score, tolerance_s: float, span_s: SpanS
) -> None:
    """Labels with their tolerance above, detections below, and a link for every hit."""
    fs, beats = recording.fs, labels(recording)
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
