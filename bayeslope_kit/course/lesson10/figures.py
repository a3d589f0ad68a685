"""Lesson 10: a wrong sampling rate, a gap, and noise."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bayeslope_kit.course.lesson10.lost_samples import Dropout
from bayeslope_kit.course.shared.runs import Run
from bayeslope_kit.detection import Result
from bayeslope_kit.plots import (
    COLOURS,
    ERROR,
    MUTED,
    AxesByName,
    SpanS,
    draw_beat_lanes,
    draw_ecg,
    in_view,
    key,
    legend,
    look,
    shade_stretches,
    steady_limits,
)
from bayeslope_kit.recording import Recording

_SAME_INTERVAL_S = 0.02


def draw_stated_rate(axes: AxesByName, recording: Recording, result: Result, span_s: SpanS) -> None:
    """The same samples twice: at their true rate, and at the one that `result` was given."""
    assert recording.beats is not None
    stated = replace(recording, fs=result.fs)
    rows = (
        ("true", recording, recording.beats, f"As recorded, at {recording.fs:g} Hz"),
        ("stated", stated, result.peaks, f"As the detector sees it, told {result.fs:g} Hz"),
    )
    for name, shown, beats, title in rows:
        ax, beats = axes[name], in_view(beats, shown.fs, span_s)
        draw_ecg(ax, shown, span_s)
        ax.set_ylim(*steady_limits(recording.signal))
        ax.set_title(title)
        style = look("adaptive") if name == "stated" else {"color": MUTED, "marker": "v"}
        ax.plot(beats / shown.fs, shown.signal[beats], linestyle="none", **style)
        legend(ax, [key("detected beat" if name == "stated" else "true beat", **style)])
    axes["stated"].set_xlabel("Time (s)")


def draw_dropout(
    axes: AxesByName, whole: Recording, lost: Dropout, start_s: float, span_s: SpanS
) -> None:
    """The ECG that is left, and the intervals taken from it beside the true ones."""
    assert whole.beats is not None
    ecg, intervals = axes["ecg"], axes["rr"]
    peaks_s, true_s = lost.result.peaks / whole.fs, whole.beats / whole.fs
    draw_ecg(ecg, lost.recording, span_s)
    top = steady_limits(whole.signal)[1]
    ecg.set_ylim(steady_limits(whole.signal)[0], 1.15 * top)
    ecg.plot(true_s, np.full(len(true_s), 1.05 * top), "v", color=MUTED)
    ecg.plot(
        peaks_s, lost.recording.signal[lost.result.peaks], linestyle="none", **look("adaptive")
    )
    beats = [key("true beat", color=MUTED, marker="v"), key("detected", **look("adaptive"))]
    legend(ecg, [*beats, *shade_stretches(ecg, lost.result, span_s)])

    intervals.plot(true_s[1:], np.diff(true_s), color=MUTED, linestyle="--", linewidth=0.9)
    intervals.plot(peaks_s, lost.rr_s, **look("adaptive"))
    across = np.searchsorted(peaks_s, start_s)
    at = (peaks_s[across], lost.rr_s[across])
    if np.abs(np.diff(true_s) - at[1]).min() > _SAME_INTERVAL_S:
        intervals.plot(*at, "o", color=ERROR, markersize=8)
        note = f"{at[1]:.2f} s: never happened"
        place, line = (
            (at[0] + 0.5, max(at[1] + 0.3, 2.5)),
            {"arrowstyle": "-", "color": ERROR, "relpos": (0, 0)},
        )
        intervals.annotate(note, at, place, color=ERROR, arrowprops=line).set_in_layout(False)
    intervals.set(xlim=span_s, ylim=(0, 7), xlabel="Time (s)", ylabel="RR (s)")
    intervals.set_title("The intervals that result")
    dashes = key("true", color=MUTED, linestyle="--", linewidth=0.9)
    legend(intervals, [dashes, key("measured", color=COLOURS["adaptive"], marker="o")])


def draw_noise(axes: AxesByName, found: Run, span_s: SpanS) -> None:
    """The ECG with the stretches that are warned of, its beats, and the intervals that count."""
    ecg, lane, intervals, result = axes["ecg"], axes["beats"], axes["rr"], found.result
    draw_ecg(ecg, found.recording, span_s, linewidth=0.7)
    ecg.set(ylim=(-3, 3), title="Real ECG, with simulated noise")
    legend(ecg, shade_stretches(ecg, result, span_s) or [key("no warning")])
    scores = {"adaptive": found.score} if found.score else None
    draw_beat_lanes(lane, {"adaptive": result}, scores, span_s)
    lane.set_title("Beats")
    shade_stretches(intervals, result, span_s)
    intervals.plot(result.peaks / result.fs, result.rr_s, markersize=3.5, **look("adaptive"))
    intervals.set(xlim=span_s, ylim=(0, 1.5), xlabel="Time (s)", ylabel="RR (s)")
    intervals.set_title("The intervals behind the heart rate")
