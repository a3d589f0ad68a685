"""Panels of lesson 10: your own recording."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.lesson10.figures import draw_dropout, draw_noise, draw_stated_rate
from bayeslope_kit.course.lesson10.lost_samples import dropout
from bayeslope_kit.course.lesson10.noise import LENGTH_S, with_noise
from bayeslope_kit.course.shared.designs import preset_choice
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.course.shared.signals import true_heart_rate_bpm
from bayeslope_kit.datasets import simulate
from bayeslope_kit.detection import PRESETS, detect
from bayeslope_kit.plots import AxesByName, Canvas, SpanS
from bayeslope_kit.recording import Recording
from bayeslope_kit.ui import Panel, UploadPanel, Viewport, choice, documented, number, slider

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
    recording, view = _resting(40, 250), Viewport(8)

    def draw(axes: AxesByName, fs: int, span_s: SpanS) -> str:
        result = detect(recording.signal, fs)
        span_s = view.fit(max(recording.duration_s, result.duration_s))
        draw_stated_rate(axes, recording, result, span_s)
        bpm = result.heart_rate_bpm
        found = "no heartbeat" if bpm is None else f"{bpm:.0f} bpm"
        warnings = " ".join(result.warnings) or "It gives no warning."
        true_bpm = true_heart_rate_bpm(recording)
        summary = f"The heart beats at {true_bpm:.0f} bpm; the detector reports {found}."
        return f"{summary} {warnings} {_KIND}"

    controls = {"fs": slider("Stated rate", 250, 80, 1000, 10, unit="Hz")}
    canvas = Canvas([["true"], ["stated"]], (900, 340), sharex=True)
    return Panel("The same samples at another rate", canvas, draw, controls, view)


@documented
def lost_samples() -> Panel:
    """Three ways to treat a dropped connection."""
    recording = _resting(20, 250)

    def draw(axes: AxesByName, length_s: float, treatment: str, span_s: SpanS) -> str:
        lost = dropout(recording, _LOST_FROM_S, length_s, treatment)
        draw_dropout(axes, recording, lost, _LOST_FROM_S, span_s)
        axes["ecg"].set_title(next(name for name, way in _TREATMENTS.items() if way == treatment))
        early_s = recording.duration_s - lost.recording.duration_s
        timing = f"come {early_s:.1f} s early" if early_s else "keep their times"
        return (
            f"Mean heart rate {lost.heart_rate_bpm:.1f} bpm, against a true "
            f"{true_heart_rate_bpm(recording):.1f}. Beats after the loss {timing}. {_KIND}"
        )

    controls = {
        "length_s": slider("Samples lost", 0.0, 0.0, 5.0, 0.1, unit="s"),
        "treatment": choice("Treatment", _TREATMENTS, "count"),
    }
    canvas = Canvas([["ecg"], ["rr"]], (900, 380), sharex=True)
    view = Viewport(recording.duration_s, recording.duration_s)
    return Panel("Samples that never arrived", canvas, draw, controls, view)


@documented
def rising_noise() -> Panel:
    """From a clean signal, through doubtful beats, to no heartbeat at all."""

    def draw(axes: AxesByName, rms_mv: float, preset: str, span_s: SpanS) -> str:
        found = run(with_noise(rms_mv), PRESETS[preset], "adaptive")
        draw_noise(axes, found, span_s)
        result, score = found.result, found.score
        assert score is not None
        doubtful_s, gaps_s = (np.diff(s).sum() / result.fs for s in (result.doubtful, result.gaps))
        return (
            f"Mean heart rate {number(result.heart_rate_bpm, '.0f')} bpm, against a true "
            f"{true_heart_rate_bpm(found.recording):.0f}. {len(score.misses)} beats missed and "
            f"{len(score.false_beats)} false; {doubtful_s:.1f} s doubtful, {gaps_s:.1f} s left out "
            "as a gap. Measured on real, model-labelled data with simulated noise, "
            f"{preset} preset."
        )

    controls = {
        "rms_mv": slider("Noise", 0.0, 0.0, 1.5, 0.1, unit="mV"),
        "preset": preset_choice("robust"),
    }
    canvas = Canvas(
        [["ecg"], ["beats"], ["rr"]], (900, 400), sharex=True, height_ratios=(4, 0.8, 2)
    )
    return Panel("Twelve seconds of noise", canvas, draw, controls, Viewport(LENGTH_S, LENGTH_S))
