"""Lesson 10: a wrong sampling rate, and a gap."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bayeslope_kit.course.lesson10.lost_samples import Dropout
from bayeslope_kit.detection import Result
from bayeslope_kit.plots import (
    COLOURS,
    ERROR,
    GRID,
    MUTED,
    AxesByName,
    draw_ecg,
    in_view,
    key,
    legend,
    look,
    steady_limits,
)
from bayeslope_kit.recording import Recording

_SHOWN_S = (0.0, 8.0)


def draw_stated_rate(axes: AxesByName, recording: Recording, result: Result) -> None:
    """The same samples twice: at their true rate, and at the one that `result` was given."""
    assert recording.beats is not None
    stated = replace(recording, fs=result.fs)
    rows = (
        ("true", recording, recording.beats, f"As recorded, at {recording.fs:g} Hz"),
        ("stated", stated, result.peaks, f"As the detector sees it, told {result.fs:g} Hz"),
    )
    for name, shown, beats, title in rows:
        ax, beats = axes[name], in_view(beats, shown.fs, _SHOWN_S)
        draw_ecg(ax, shown, _SHOWN_S)
        ax.set_ylim(*steady_limits(recording.signal))
        ax.set_title(title)
        style = look("adaptive") if name == "stated" else {"color": MUTED, "marker": "v"}
        ax.plot(beats / shown.fs, shown.signal[beats], linestyle="none", **style)
        legend(ax, [key("detected beat" if name == "stated" else "true beat", **style)])
    axes["stated"].set_xlabel("Time (s)")


def draw_dropout(axes: AxesByName, whole: Recording, lost: Dropout, start_s: float) -> None:
    """The ECG that is left, and the intervals taken from it beside the true ones."""
    assert whole.beats is not None
    ecg, intervals, span_s = axes["ecg"], axes["rr"], (0.0, whole.duration_s)
    peaks_s, true_s = lost.result.peaks / whole.fs, whole.beats / whole.fs
    draw_ecg(ecg, lost.recording, span_s)
    top = steady_limits(whole.signal)[1]
    ecg.set_ylim(steady_limits(whole.signal)[0], 1.15 * top)
    ecg.plot(true_s, np.full(len(true_s), 1.05 * top), "v", color=MUTED)
    ecg.plot(
        peaks_s, lost.recording.signal[lost.result.peaks], linestyle="none", **look("adaptive")
    )
    for gap_s in lost.result.gaps / whole.fs:
        ecg.axvspan(*gap_s, color=GRID, linewidth=0, zorder=0)
        ecg.text(gap_s.mean(), 0, "gap", ha="center", color=MUTED)
    ecg.set_title("What the detector gets")
    legend(ecg, [key("true beat", color=MUTED, marker="v"), key("detected", **look("adaptive"))])

    intervals.plot(true_s[1:], np.diff(true_s), color=MUTED, linestyle="--", linewidth=0.9)
    intervals.plot(peaks_s, lost.rr_s, **look("adaptive"))
    across = np.searchsorted(peaks_s, start_s)
    at = (peaks_s[across], lost.rr_s[across])
    if np.isfinite(at[1]):
        intervals.plot(*at, "o", color=ERROR, markersize=8)
        note = f"{at[1]:.2f} s: never happened"
        place, line = (
            (at[0] + 0.5, max(at[1] + 0.3, 2.5)),
            {"arrowstyle": "-", "color": ERROR, "relpos": (0, 0)},
        )
        intervals.annotate(note, at, place, color=ERROR, arrowprops=line)
    intervals.set(xlim=span_s, ylim=(0, 7), xlabel="Time (s)", ylabel="RR (s)")
    intervals.set_title("The intervals that result")
    dashes = key("true", color=MUTED, linestyle="--", linewidth=0.9)
    legend(intervals, [dashes, key("measured", color=COLOURS["adaptive"], marker="o")])
