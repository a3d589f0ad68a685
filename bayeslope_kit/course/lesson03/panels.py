"""The panels of lesson 3: REWARD and its failures."""

from __future__ import annotations

from collections import Counter
from functools import cache
from typing import Any

import numpy as np

from bayeslope_kit.course.lesson03 import figures as plot
from bayeslope_kit.course.lesson03.failures import CAUSES, Failure, failures
from bayeslope_kit.course.lesson03.hills import rough_hills
from bayeslope_kit.course.shared.own_detector import Stages, yours_beside_ours
from bayeslope_kit.course.shared.runs import Run, run
from bayeslope_kit.course.shared.signals import clean
from bayeslope_kit.detection import PAPER, Parameters, reward, thresholds
from bayeslope_kit.plots import AxesByName, Canvas, SpanS
from bayeslope_kit.recording import Cohort, Recording, counted
from bayeslope_kit.ui import (
    Panel,
    Viewport,
    choice,
    cohort_choice,
    documented,
    parameters,
    provenance,
    recording_choice,
    slider,
    switch,
)

_LIFELIKE = {"rr_variability": 0.01, "muscle_uv": 15, "sway_uv": 50}


def _with_thresholds(upper_threshold: float, lower_threshold: float, **others: Any) -> Parameters:
    """The upper threshold pushes the lower one down rather than crossing it."""
    lower = min(lower_threshold, upper_threshold)
    return PAPER.replace(upper_threshold=upper_threshold, lower_threshold=lower, **others)


def _summary(done: Run) -> str:
    s, length = done.score, f"In all {done.recording.duration_s:.0f} s"
    found = (
        f"{len(s.hits)} hits, {len(s.misses)} missed, {len(s.false_beats)} false: F1 {s.f1:.1f} %"
        if s
        else f"{len(done.result.peaks)} beats, with no labels to score them against"
    )
    return (
        f"{length}: {found}. {done.result.preset.capitalize()} preset. {provenance(done.recording)}"
    )


@documented
def hysteresis() -> Panel:
    """Why a peak needs two thresholds."""

    def draw(axes: AxesByName, noise: int, **changes: Any) -> str:
        p, signal = _with_thresholds(**changes), rough_hills(noise / 100).astype(np.float32)
        upper, lower = thresholds(signal, p)
        tops = reward(signal, upper, lower, p)[0]
        plot.draw_hysteresis(axes["a"], signal, upper[0], lower[0], tops)
        held = (
            " The lower threshold is held at the upper one."
            if p.lower_threshold < changes["lower_threshold"]
            else ""
        )
        return f"Peaks found on four hills: {len(tops)}.{held} A made-up signal."

    controls = {
        **parameters("upper_threshold", "lower_threshold"),
        "noise": slider("Noise", 5, 0, 12, unit="%"),
    }
    return Panel("Two thresholds", Canvas("a", (900, 320)), draw, controls)


@documented
def missed_peaks() -> Panel:
    """The paper's figure of peaks that REWARD misses."""

    def draw(axes: AxesByName, recording: Recording, span_s: SpanS, **changes: Any) -> str:
        p = _with_thresholds(lower_threshold=PAPER.lower_threshold, **changes)
        done = run(recording, p)
        plot.draw_verdicts(axes["e"], done, span_s)
        plot.draw_thresholds(axes["r"], done, span_s)
        axes["e"].set_title("The ECG")
        axes["r"].set_title("What REWARD sees")
        return _summary(done)

    controls = {
        "recording": recording_choice(),
        **parameters("upper_threshold", "window_s"),
    }
    canvas = Canvas("e;r", (900, 430), sharex=True)
    return Panel("REWARD at work", canvas, draw, controls, Viewport(7))


@documented
def width_rule() -> Panel:
    """How REWARD tells a tall T wave from a beat."""

    def draw(axes: AxesByName, t_wave: int, bpm: int, span_s: SpanS, **changes: Any) -> str:
        p = PAPER.replace(**changes)
        done = run(clean(25, bpm, t_over_r=t_wave / 100, s_over_r=0.4, **_LIFELIKE), p)
        plot.draw_verdicts(axes["e"], done, span_s)
        plot.draw_thresholds(axes["r"], done, span_s)
        axes["e"].set(ylim=(-900, 2100), yticks=[0, 1000, 2000], title="The ECG")
        axes["r"].set(ylim=(-250, 1350), yticks=[0, 500, 1000], title="Widths, ms")
        plot.draw_widths(axes["r"], done, span_s)
        plot.draw_rule(axes["m"], done, p)
        axes["e"].tick_params(labelbottom=False)
        return f"Peaks dropped by the rule: {np.sum(~done.trace.kept)}. {_summary(done)}"

    controls = {
        "t_wave": slider("T wave", 30, 20, 120, 5, unit="% of R"),
        "bpm": slider("Heart rate", 70, 50, 190, 10, unit="bpm"),
        **parameters("t_wave_within_s", "narrow_ratio"),
    }
    canvas = Canvas("em;rm", (900, 410), width_ratios=(2.3, 1))
    return Panel("The width rule", canvas, draw, controls, Viewport(3.5, 25, start_s=3.5))


@documented
def stress_test() -> Panel:
    """Four ways to make REWARD fail."""

    def draw(
        axes: AxesByName, bpm: int, swing: int, t_wave: int, spikes: int, span_s: SpanS
    ) -> str:
        flaws = {"amplitude_swing": swing / 100, "t_over_r": t_wave / 100, "spikes_per_min": spikes}
        done = run(clean(60, bpm, **flaws, **_LIFELIKE))
        plot.draw_verdicts(axes["e"], done, span_s)
        plot.draw_thresholds(axes["r"], done, span_s)
        axes["e"].set(ylim=(-2200, 2600), title="The ECG")
        top_uv = 1600 if bpm < 110 else 800  # beats that share Rel-En's long window all shrink
        axes["r"].set(ylim=(-top_uv / 6, top_uv), title="What REWARD sees")
        axes["r"].set_yticks([0, top_uv / 2, top_uv])
        return _summary(done)

    controls = {
        "bpm": slider("Heart rate", 70, 50, 200, 10, unit="bpm"),
        "swing": slider("Amplitude swing", 0, 0, 50, 5, unit="%"),
        "t_wave": slider("T wave", 30, 10, 120, 5, unit="% of R"),
        "spikes": slider("Spikes", 0, 0, 90, 10, unit="per min"),
    }
    canvas = Canvas("e;r", (900, 440), sharex=True, height_ratios=(2, 3))
    return Panel("Break it", canvas, draw, controls, Viewport(10.5, 60, start_s=7))


@cache
def _failures_by_cause(cohort: Cohort) -> dict[str, list[Failure]]:
    """In a fixed shuffled order, so that neighbouring examples come from different subjects."""
    found = [failure for recording in cohort for failure in failures(run(recording))]
    order = np.random.default_rng(0).permutation(len(found))
    return {cause: [found[n] for n in order if found[n].cause == cause] for cause in sorted(CAUSES)}


@documented
def failure_gallery() -> Panel:
    """A cohort's errors, counted and shown by cause."""
    view = Viewport(5)

    def draw(
        axes: AxesByName, cohort: Cohort, cause: str, page: int, revealed: bool, span_s: SpanS
    ) -> str:
        by_cause = _failures_by_cause(cohort)
        counts = Counter({name: len(found) for name, found in by_cause.items()})
        plot.draw_causes(axes["c"], counts, cause, revealed=revealed)
        for name in "er":
            axes[name].set_visible(counts[cause] > 0)
        if counts[cause]:
            _, recording, time_s = by_cause[cause][(page - 1) % counts[cause]]
            span_s = view.fit(recording.duration_s, around_s=time_s)
            plot.draw_example(axes["e"], axes["r"], run(recording), time_s, span_s)
        share = (
            f"{cause}: {counts[cause]} of {counts.total()} errors in "
            f"{counted(len(cohort), 'recording')}. "
            if revealed
            else ""
        )
        shown = "The pink band marks the example." if counts[cause] else "There is no such error."
        return f"{share}{shown} Paper preset, {cohort.provenance}."

    controls = {
        "cohort": cohort_choice(),
        # In alphabetical order, which gives no ranking away.
        "cause": choice("Cause", {cause: cause for cause in sorted(CAUSES)}),
        "page": slider("Example", 1, 1, 30),
        "revealed": switch("Count the errors"),
    }
    canvas = Canvas("c;e;r", (900, 460), height_ratios=(0.7, 1, 1))
    return Panel("A gallery of failures", canvas, draw, controls, view)


@documented
def your_detector(stages: Stages | None = None) -> Panel:
    """REWARD with your stages in it, beside ours.

    Parameters
    ----------
    stages : dict, optional
        From `my_stages()`. Ours stand in for any that are missing.
    """
    return yours_beside_ours(stages, "reward")
