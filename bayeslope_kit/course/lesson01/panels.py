"""The panels of lesson 1: the ECG under effort."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from bayeslope_kit.course.lesson01 import figures as plot
from bayeslope_kit.course.lesson01.measures import (
    beat_to_beat_changes,
    departures,
    find_waves,
    mean_rate_bpm,
    rmssd_ms,
    spoilt,
)
from bayeslope_kit.course.shared.cohorts import with_intensities
from bayeslope_kit.course.shared.signals import clean, cut, labels
from bayeslope_kit.datasets import PHASE_START_S, pedal_power_w, simulated_test
from bayeslope_kit.evaluation import score
from bayeslope_kit.plots import ACCENT, MUTED, AxesByName, Canvas, SpanS, in_view
from bayeslope_kit.recording import PHASES, Cohort, Floats, Recording, counted
from bayeslope_kit.ui import (
    AVERAGE,
    EASY,
    HARD,
    SIMULATED,
    Panel,
    Viewport,
    choice,
    cohort_choice,
    documented,
    provenance,
    recording_choice,
    simulated,
    slider,
    switch,
)

_SUBJECTS = {"Easy": EASY, "Average": AVERAGE, "Hard": HARD}
_REST_START_S = 9.0  # where the paper's figure of rest begins


@documented
def one_beat() -> Panel:
    """The waves of a heartbeat on ECG paper."""

    def draw(axes: AxesByName, bpm: int, span_s: SpanS) -> str:
        recording = clean(15, bpm, r_uv=1400, s_over_r=0.4)
        r, next_r = labels(recording)[2:4]
        waves = find_waves(recording.signal, recording.fs, r, next_r)
        plot.draw_waves(axes["a"], recording, waves, next_r, span_s)
        t_ms = 1000 * (waves.get("T", waves.get("T + P", r)) - r) / recording.fs
        return (
            f"RR is {60_000 / bpm:.0f} ms, or {300 / bpm:.1f} large squares. The T wave peaks "
            f"{t_ms:.0f} ms after R. Simulated, without noise."
        )

    controls = {"bpm": slider("Heart rate", 60, 45, 200, 5, unit="bpm")}
    return Panel(
        "One heartbeat on ECG paper", Canvas("a", (900, 390)), draw, controls, Viewport(3, 10)
    )


@documented
def exercise_test() -> Panel:
    """The paper's timeline of five segments, with the ECG at any moment."""
    view = Viewport(6)

    def draw(axes: AxesByName, subject: int, now_min: float, marked: bool, span_s: SpanS) -> str:
        test = simulated_test(subject)
        span_s = view.fit(test.duration_s, around_s=60 * now_min + 3)
        plot.draw_timeline(axes["p"], axes["r"], test, labels(test), span_s)
        if marked:
            plot.draw_segments(axes["r"])
        plot.draw_strip(axes["e"], test, span_s, "The ECG at the red mark")
        axes["p"].tick_params(labelbottom=False)
        now_s = sum(span_s) / 2
        near = in_view(labels(test), test.fs, (now_s - 3, now_s + 3))
        return (
            f"At {now_s // 60:.0f} min {now_s % 60 // 1:.0f} s: "
            f"{pedal_power_w(np.array(now_s)):.0f} W and {mean_rate_bpm(near, test.fs):.0f} bpm. "
            f"{SIMULATED}"
        )

    controls = {
        "subject": choice("Subject", _SUBJECTS, AVERAGE),
        "now_min": slider("Time in the test", 1.0, 0.0, 29.5, 0.5, unit="min"),
        "marked": switch("Show the paper's segments"),
    }
    canvas = Canvas("p;r;e", (900, 470), height_ratios=(1, 1.5, 1.4))
    return Panel("The maximal exercise test", canvas, draw, controls, view)


@documented
def rest_and_effort() -> Panel:
    """The paper's figure of rest against intense exercise, with what changes measured."""
    names = ("Still at rest", *PHASES)
    starts_s = (_REST_START_S + 60, *PHASE_START_S)

    def draw(axes: AxesByName, subject: int, phase: int, span_s: SpanS) -> str:
        parts = {"Rest": (_REST_START_S, "a", MUTED), names[phase]: (starts_s[phase], "b", ACCENT)}
        intervals, heights, lines = {}, {}, []
        for name, (start_s, where, colour) in parts.items():
            part = cut(simulated_test(subject), start_s, 20)
            beats, fs = labels(part), part.fs
            rr, height = departures(part.signal, beats, fs)
            intervals[name], heights[name] = (beats[1:] / fs, rr), (beats / fs, height)
            plot.draw_strip(axes[where], part, span_s, name, colour)
            lines.append(
                f"{name}: {mean_rate_bpm(beats, fs):.0f} bpm; standard deviation "
                f"of RR {rr.std():.0f} ms, and of R height {height.std():.0f} %."
            )
        plot.draw_spread(axes["c"], intervals, "Timing", 130)
        plot.draw_spread(axes["d"], heights, "Height", 100)
        axes["c"].set_ylabel("RR − its mean (ms)")
        axes["d"].set_ylabel("R height − its mean (%)")
        return "\n".join(lines) + f" {SIMULATED}"

    segments = {f"{n} · {name}" if n else name: n for n, name in enumerate(names)}
    controls = {
        "subject": choice("Subject", _SUBJECTS, AVERAGE),
        "phase": choice("Segment", segments),
    }
    canvas = Canvas("ab;cd", (900, 440))
    return Panel("Rest against effort", canvas, draw, controls, Viewport(4, 20))


@lru_cache(maxsize=4)
def _changes_by_intensity(cohort: Cohort) -> tuple[dict[str, Floats], str]:
    """A row of (timing, height) for each recording, and what kind of figures they are."""
    grouped, names = with_intensities(cohort)
    rows: dict[str, list[tuple[float, float]]] = {name: [] for name in names.values()}
    for recording in grouped:
        if recording.phase in names and len(labels(recording)) > 2:
            rows[names[recording.phase]].append(beat_to_beat_changes(recording))
    return {name: np.array(found) for name, found in rows.items() if found}, grouped.provenance


@documented
def timing_and_height() -> Panel:
    """Steady timing and unsteady height, put to the test on every recording of a cohort."""

    def draw(axes: AxesByName, cohort: Cohort) -> str:
        changes, origin = _changes_by_intensity(cohort)
        plot.draw_changes(axes["a"], changes)
        timing, height = np.concatenate(list(changes.values())).T
        return (
            f"From one beat to the next, RR typically changes by {np.median(timing):.1f} % and "
            f"height by {np.median(height):.1f} %. Timing is the steadier in "
            f"{np.sum(timing < height)} of {counted(len(timing), 'recording')}. Bars are medians.\n"
            f"{cohort.name}: {origin}."
        )

    canvas = Canvas("a", (900, 330))
    return Panel("Is timing steadier than height?", canvas, draw, {"cohort": cohort_choice()})


@documented
def ecg_paper() -> Panel:
    """The paper's figure of a noisy segment on ECG paper."""

    def draw(axes: AxesByName, recording: Recording, marked: bool, span_s: SpanS) -> str:
        plot.draw_on_paper(axes["a"], recording, span_s, (-2.5, 2.5), 5)
        axes["a"].set_title("Small square: 40 ms × 0.1 mV")
        found = ""
        if marked and recording.beats is None:
            found = "This recording has no labels. "
        elif marked:
            plot.draw_label_marks(axes["a"], recording, span_s, 2.3)
            count = len(in_view(labels(recording), recording.fs, span_s))
            found = f"Labelled beats in view: {count}. "
        return f"{found}{provenance(recording)}"

    controls = {
        "recording": recording_choice(simulated(HARD, 3)),
        "marked": switch("Show the labels"),
    }
    canvas = Canvas("a", (900, 410))
    return Panel("Find the beats yourself", canvas, draw, controls, Viewport(5, start_s=8))


@documented
def scoring() -> Panel:
    """A made-up detector, scored against the labels."""
    recording = clean(10.2, 125, muscle_uv=20, amplitude_swing=0.1)
    beats, fs = labels(recording), recording.fs

    def draw(
        axes: AxesByName, missed: int, false: int, late_ms: int, tolerance_ms: int, span_s: SpanS
    ) -> str:
        peaks = spoilt(beats, missed, false) + round(late_ms * fs / 1000)
        s = score(peaks, beats, fs, tolerance_ms / 1000)
        plot.draw_matching(axes["e"], axes["l"], recording, s, tolerance_ms / 1000, span_s)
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
    return Panel("Scoring a detector", canvas, draw, controls, Viewport(10.2, 10.2))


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
