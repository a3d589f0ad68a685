"""Panels of lesson 10: your own recording."""

from __future__ import annotations

from bayeslope_kit.course.lesson10.figures import draw_dropout, draw_stated_rate
from bayeslope_kit.course.lesson10.lost_samples import dropout, true_heart_rate_bpm
from bayeslope_kit.datasets import simulate
from bayeslope_kit.detection import detect
from bayeslope_kit.plots import AxesByName, Canvas
from bayeslope_kit.recording import Recording
from bayeslope_kit.ui import Panel, UploadPanel, choice, documented, slider

_KIND = "Measured on simulated data, robust preset."
_LOST_FROM_S = 6.5
_TREATMENTS = {
    "Mark it as missing": "mark",
    "Count across it": "count",
    "Delete its rows": "delete",
}


def _resting(duration_s: float, fs: float) -> Recording:
    return simulate(duration_s, 72, fs=fs, rr_variability=0.03, s_over_r=0.25, muscle_uv=10, seed=5)


@documented
def your_recording() -> UploadPanel:
    """Open a file and see its beats. The panel's `recording` and `result` are those in view."""
    return UploadPanel()


@documented
def stated_rate() -> Panel:
    """What a wrong sampling rate does to the heart rate."""
    recording = _resting(40, 250)

    def draw(axes: AxesByName, fs: int) -> str:
        result = detect(recording.signal, fs)
        draw_stated_rate(axes, recording, result)
        bpm = result.heart_rate_bpm
        found = "no heartbeat" if bpm is None else f"{bpm:.0f} bpm"
        warnings = " ".join(result.warnings) or "It gives no warning."
        true_bpm = true_heart_rate_bpm(recording)
        summary = f"The heart beats at {true_bpm:.0f} bpm; the detector reports {found}."
        return f"{summary} {warnings} {_KIND}"

    controls = {"fs": slider("Stated rate", 250, 80, 1000, 10, unit="Hz")}
    canvas = Canvas([["true"], ["stated"]], (900, 340), sharex=True)
    return Panel("The same samples at another rate", canvas, draw, controls)


@documented
def lost_samples() -> Panel:
    """Three ways to treat a dropped connection."""
    recording = _resting(20, 250)

    def draw(axes: AxesByName, length_s: float, treatment: str) -> str:
        lost = dropout(recording, _LOST_FROM_S, length_s, treatment)
        draw_dropout(axes, recording, lost, _LOST_FROM_S)
        early_s = recording.duration_s - lost.recording.duration_s
        timing = f"come {early_s:.1f} s early" if early_s else "keep their times"
        return (
            f"Mean heart rate {lost.heart_rate_bpm:.1f} bpm, against a true "
            f"{true_heart_rate_bpm(recording):.1f}. Beats after the loss {timing}. {_KIND}"
        )

    controls = {
        "length_s": slider("Samples lost", 3.0, 1.0, 5.0, 0.1, unit="s"),
        "treatment": choice("Treatment", _TREATMENTS, "count"),
    }
    canvas = Canvas([["ecg"], ["rr"]], (900, 380), sharex=True)
    return Panel("A gap is not a pause", canvas, draw, controls)
