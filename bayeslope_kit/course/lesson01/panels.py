"""The panels of lesson 1: the ECG under effort."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.lesson01 import figures as plot
from bayeslope_kit.course.lesson01.measures import (
    departures,
    find_waves,
    mean_rate_bpm,
    rmssd_ms,
    spoilt,
)
from bayeslope_kit.course.shared.signals import clean, cut, labels
from bayeslope_kit.datasets import PHASE_START_S, pedal_power_w, simulated_test
from bayeslope_kit.evaluation import score
from bayeslope_kit.plots import ACCENT, MUTED, AxesByName, Canvas, in_view
from bayeslope_kit.recording import PHASES, Recording
from bayeslope_kit.ui import (
    AVERAGE,
    EASY,
    HARD,
    SIMULATED,
    Panel,
    choice,
    documented,
    provenance,
    simulated,
    slider,
    switch,
    view_controls,
)

_SUBJECTS = {"Easy": EASY, "Average": AVERAGE, "Hard": HARD}
_REST_START_S = 9.0  # where the paper's figure of rest begins


@documented
def one_beat() -> Panel:
    """The waves of a heartbeat on ECG paper."""

    def draw(axes: AxesByName, bpm: int) -> str:
        recording = clean(8, bpm, r_uv=1400, s_over_r=0.4)
        r, next_r = labels(recording)[2:4]
        waves = find_waves(recording.signal, recording.fs, r, next_r)
        plot.draw_waves(axes["a"], recording, waves, next_r)
        t_ms = 1000 * (waves.get("T", waves.get("T + P", r)) - r) / recording.fs
        return (
            f"RR is {60_000 / bpm:.0f} ms, or {300 / bpm:.1f} large squares. The T wave peaks "
            f"{t_ms:.0f} ms after R. Simulated, without noise."
        )

    controls = {"bpm": slider("Heart rate", 60, 45, 200, 5, unit="bpm")}
    return Panel("One heartbeat on ECG paper", Canvas("a", (900, 390)), draw, controls)


@documented
def exercise_test() -> Panel:
    """The paper's timeline of five segments, with the ECG at any moment."""

    def draw(axes: AxesByName, subject: int, now_min: float) -> str:
        test, now_s = simulated_test(subject), 60 * now_min
        now = cut(test, now_s, 6)
        plot.draw_timeline(axes["p"], axes["r"], test, labels(test), now_s)
        plot.draw_strip(axes["e"], now, "The ECG at the red line")
        axes["p"].tick_params(labelbottom=False)
        return (
            f"At {now_min:g} min: {pedal_power_w(np.array(now_s)):.0f} W and "
            f"{mean_rate_bpm(labels(now), now.fs):.0f} bpm. {SIMULATED}"
        )

    controls = {
        "subject": choice("Subject", _SUBJECTS, AVERAGE),
        "now_min": slider("Time in the test", 1.0, 0.0, 29.5, 0.5, unit="min"),
    }
    canvas = Canvas("p;r;e", (900, 500), height_ratios=(1, 1.5, 1.4))
    return Panel("The maximal exercise test", canvas, draw, controls)


@documented
def rest_and_effort() -> Panel:
    """The paper's figure of rest against intense exercise, with what changes measured."""

    def draw(axes: AxesByName, subject: int, phase: int) -> str:
        test = simulated_test(subject)
        parts = {"rest": _REST_START_S, "effort": PHASE_START_S[phase - 1]}
        intervals, heights, lines = {}, {}, []
        for name, start_s in parts.items():
            part = cut(test, start_s, 20)
            beats, fs = labels(part), part.fs
            rr, height = departures(part.signal, beats, fs)
            intervals[name], heights[name] = (beats[1:] / fs, rr), (beats / fs, height)
            lines.append(
                f"{name.capitalize()}: {mean_rate_bpm(beats, fs):.0f} bpm; standard deviation "
                f"of RR {rr.std():.0f} ms, and of R height {height.std():.0f} %."
            )
        plot.draw_strip(axes["a"], cut(test, parts["rest"], 4), "Rest", MUTED)
        plot.draw_strip(axes["b"], cut(test, parts["effort"], 4), PHASES[phase - 1], ACCENT)
        plot.draw_spread(axes["c"], intervals, "Timing", 130)
        plot.draw_spread(axes["d"], heights, "Height", 100)
        axes["c"].set_ylabel("RR − its mean (ms)")
        axes["d"].set_ylabel("R height − its mean (%)")
        return "\n".join(lines) + f" {SIMULATED}"

    controls = {
        "subject": choice("Subject", _SUBJECTS, AVERAGE),
        "phase": choice("Segment", {f"{n} · {name}": n for n, name in enumerate(PHASES, 1)}, 4),
    }
    return Panel("Rest against effort", Canvas("ab;cd", (900, 440)), draw, controls)


@documented
def ecg_paper() -> Panel:
    """The paper's figure of a noisy segment on ECG paper."""

    def draw(axes: AxesByName, recording: Recording, start_s: float, marked: bool) -> str:
        span_s = (start_s, start_s + 5)
        plot.draw_on_paper(axes["a"], recording, span_s, (-2.5, 2.5))
        axes["a"].set_title("Small square: 40 ms × 0.1 mV")
        found = ""
        if marked and recording.beats is None:
            found = "This recording has no labels. "
        elif marked:
            plot.draw_label_marks(axes["a"], recording, span_s, 2.3)
            count = len(in_view(labels(recording), recording.fs, span_s))
            found = f"{count} labelled beats are in view. "
        return f"{found}{provenance(recording)}"

    controls = {
        **view_controls(5, simulated(HARD, 3), at_s=8),
        "marked": switch("Show the labels"),
    }
    return Panel("Find the beats yourself", Canvas("a", (900, 410)), draw, controls)


@documented
def scoring() -> Panel:
    """A made-up detector, scored against the labels."""
    recording = clean(10.2, 125, muscle_uv=20, amplitude_swing=0.1)
    beats, fs = labels(recording), recording.fs

    def draw(axes: AxesByName, missed: int, false: int, late_ms: int, tolerance_ms: int) -> str:
        peaks = spoilt(beats, missed, false) + round(late_ms * fs / 1000)
        s = score(peaks, beats, fs, tolerance_ms / 1000)
        plot.draw_matching(axes["e"], axes["l"], recording, beats, s, tolerance_ms / 1000)
        return (
            f"{len(s.hits)} hits, {len(s.misses)} missed, {len(s.false_beats)} false: sensitivity "
            f"{s.sensitivity:.1f} %, PPV {s.ppv:.1f} %, F1 {s.f1:.1f} %. "
            "A made-up detector on simulated data."
        )

    controls = {
        "missed": slider("Beats skipped", 0, 0, 5),
        "false": slider("Beats invented", 0, 0, 5),
        "late_ms": slider("Detector late by", 0, 0, 200, 20, unit="ms"),
        "tolerance_ms": slider("Tolerance", 150, 10, 200, 10, unit="ms", paper=150),
    }
    canvas = Canvas("e;l", (900, 310), sharex=True, height_ratios=(3, 2))
    return Panel("Scoring a detector", canvas, draw, controls)


@documented
def variability() -> Panel:
    """What a few detection errors do to heart rate and to its variability."""

    def draw(axes: AxesByName, start_s: float, missed: int, false: int) -> str:
        minute = cut(simulated_test(AVERAGE), start_s, 60)
        beats, fs = labels(minute), minute.fs
        peaks = spoilt(beats, missed, false)
        rate, rmssd = ([f(x, fs) for x in (beats, peaks)] for f in (mean_rate_bpm, rmssd_ms))
        plot.draw_intervals(axes["i"], beats, peaks, fs)
        plot.draw_true_and_reported(axes["h"], rate[0], rate[1], 220, "Heart rate (bpm)")
        plot.draw_true_and_reported(
            axes["v"], rmssd[0], rmssd[1], max(1.15 * rmssd[1], 150), "RMSSD (ms)"
        )
        return (
            f"With an F1 of {score(peaks, beats, fs).f1:.1f} % over {len(beats)} beats, the heart "
            f"rate is off by {abs(100 * rate[1] / rate[0] - 100):.1f} % and RMSSD is "
            f"{rmssd[1] / rmssd[0]:.1f} times its true value. {SIMULATED}"
        )

    moments = {
        "Rest": _REST_START_S,
        "Around VT2": PHASE_START_S[0],
        "Exhaustion": PHASE_START_S[3] - 40,
    }
    controls = {
        "missed": slider("Beats skipped", 0, 0, 5),
        "false": slider("Beats invented", 0, 0, 5),
        "start_s": choice("Minute", moments, moments["Exhaustion"]),
    }
    canvas = Canvas("ihv", (900, 300), width_ratios=(4, 1, 1))
    return Panel("What one error costs", canvas, draw, controls)
