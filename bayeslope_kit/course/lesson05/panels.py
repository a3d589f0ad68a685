"""The panels of lesson 5: k-means and Bayesian normalisation."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from bayeslope_kit.course.lesson05 import figures as plot
from bayeslope_kit.course.lesson05.qrs_search import qrs_search
from bayeslope_kit.course.shared.annotations import note
from bayeslope_kit.course.shared.odd_beats import ODD_BEAT_S, PAUSE_S, small_beat
from bayeslope_kit.course.shared.own_detector import Stages, yours_beside_ours
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.detection import FS_HZ, PAPER
from bayeslope_kit.evaluation import pool, score
from bayeslope_kit.plots import MUTED, AxesByName, Canvas, SpanS
from bayeslope_kit.recording import Cohort, Recording
from bayeslope_kit.ui import (
    Panel,
    Viewport,
    cohort_choice,
    compared,
    documented,
    parameter,
    parameters,
    provenance,
    recording_choice,
    slider,
    up_to_the_end,
)

_PAGE_S = 8.0
_STAGED_UV, _STAGED_TOP = (-650.0, 1150.0), 300.0  # axis limits that hold every staged signal


@documented
def two_clusters() -> Panel:
    """Slopes joining the nearer of two centroids, with no prior to help."""
    view = Viewport(_PAGE_S)

    def draw(
        axes: AxesByName, span_s: SpanS, recording: Recording, now_s: float, **changes: Any
    ) -> str:
        # The view turns a page when the reading leaves it, and is otherwise the user's.
        span_s = view.fit(recording.duration_s, _PAGE_S * (math.ceil(now_s / _PAGE_S) - 0.5))
        _, result, trace, _ = run(recording, PAPER.replace(use_prior=False, **changes), "bayeslope")
        i, unit = int(np.searchsorted(trace.time_s, now_s, "right")) - 1, recording.unit
        plot.draw_relen(axes["r"], trace, span_s, unit)
        plot.draw_unread(axes["r"], span_s, now_s)
        plot.draw_clusters(axes["s"], axes["p"], trace, span_s, now_s, unit)
        axes["r"].set_title("What BayeSlope reads")
        axes["s"].set_title("Each slope joins the nearer centroid")
        missed = ""
        if recording.beats is not None:
            scored = score(result.peaks, recording.beats, recording.fs)
            read_s = min(span_s[0], now_s), min(span_s[1], now_s)
            plot.draw_verdicts(axes["r"], trace, scored, recording.fs, read_s)
            missed = f" Beats missed so far: {np.sum(scored.misses <= now_s * recording.fs)}."
        first = np.flatnonzero(np.isfinite(trace.high))[0]
        return (
            f"h started at {trace.high[first]:.3g}. After {i:,} samples, h = {trace.high[i]:.3g} "
            f"and l = {trace.low[i]:.2g} {unit} per "
            f"sample; {100 * np.mean(trace.label[1 : i + 1]):.0f} % of the slopes are "
            f"high.{missed} Paper preset with the prior off. {provenance(recording)}"
        )

    recordings, now = recording_choice(), slider("Read up to", 1.0, 0.1, _PAGE_S, 0.1, unit="s")
    controls = {
        "recording": recordings,
        "now_s": up_to_the_end(now, recordings, lambda recording: recording.duration_s),
        "start_percentile": slider("First h: percentile of slopes", 99.0, 80, 100, 0.5, paper=99),
        **parameters("start_low_uv"),
    }
    canvas = Canvas("r.;sp", (900, 440), height_ratios=(2, 3.5), width_ratios=(4, 1))
    return Panel("Two clusters of slopes", canvas, draw, controls, view)


@documented
def one_small_beat() -> Panel:
    """The paper's figure of peak normalisation, one sample at a time."""
    view, top = Viewport(0.8, small_beat(0.55).duration_s, start_s=ODD_BEAT_S - 0.6), _STAGED_TOP

    def draw(axes: AxesByName, span_s: SpanS, offset_ms: int, size: int, **changes: Any) -> str:
        recording, p = small_beat(size / 100), PAPER.replace(**changes)
        _, result, trace, _ = run(recording, p, "bayeslope")
        i = round((ODD_BEAT_S + offset_ms / 1000) * FS_HZ)
        scored = score(result.peaks, recording.beats, FS_HZ)
        plot.draw_relen(axes["r"], trace, span_s, "µV", _STAGED_UV)
        plot.draw_verdicts(axes["r"], trace, scored, FS_HZ, span_s)
        plot.draw_prior(axes["g"], trace, span_s)
        plot.draw_posterior(axes["v"], trace, span_s, top, trace.time_s[i])
        plot.draw_sample(axes["r"], axes["g"], axes["v"], trace, i)
        plot.draw_sigmoid(axes["b"], trace, i, p, top)
        for name, title in zip(
            "rgvb", ("Observation", "Expectation", "Posterior", "This sample"), strict=True
        ):
            axes[name].set_title(title)
            axes[name].tick_params(labelbottom=name in "vb")
        b, g = trace.sigmoid[i], trace.prior[i]
        switch = "sigmoid" if p.use_sigmoid else f"step at l = {trace.low[i]:.1f} gives"
        return (
            f"Slope x = {trace.slope[i]:.1f}, {switch} b = {b:.1f}, prior g = {g:.2f}, so "
            f"v = {trace.normalised[i]:.1f} against a boundary of "
            f"{(trace.high[i] + trace.low[i]) / 2:.1f}: {'high' if trace.label[i] else 'low'}. "
            f"The small beat is {'missed' if len(scored.misses) else 'found'}. "
            f"{p.name.capitalize()} preset. {provenance(recording)}"
        )

    controls = {
        "offset_ms": slider("Sample, from the R peak", 12, -100, 100, 4, unit="ms"),
        "size": slider("Size of the beat", 55, 10, 100, 5, unit="%"),
        **parameters("use_prior", "use_sigmoid"),
    }
    canvas = Canvas("rb;gb;vb", (900, 450), height_ratios=(2, 1, 3), width_ratios=(2.2, 1))
    return Panel("One small beat, sample by sample", canvas, draw, controls, view)


@documented
def switching_off() -> Panel:
    """What the prior and the sigmoid are each worth over a cohort."""

    def draw(axes: AxesByName, cohort: Cohort, **changes: Any) -> str:
        ours, paper, bare = (
            compared(cohort, PAPER.replace(**settings), designs=("bayeslope",))
            for settings in (changes, {}, {"use_prior": False})
        )
        worst = max(
            pool(o.score for o in each.select("bayeslope", phase)).errors
            for each in (bare, paper)
            for phase in bare.phases or (None,)
        )
        for name, kind, title in (
            ("m", "misses", "Missed beats"),
            ("f", "false_beats", "False beats"),
        ):
            plot.draw_errors(axes[name], ours, paper, kind, 1.1 * max(worst, 10))
            axes[name].set_title(title)
        scored = pool(outcome.score for outcome in ours.outcomes)
        return (
            f"BayeSlope always on: F1 {scored.f1:.1f} %, with {len(scored.misses)} missed and "
            f"{len(scored.false_beats)} false beats, against "
            f"{paper.value('f1', 'bayeslope'):.1f} % with the paper preset; {cohort.provenance}."
        )

    controls = {
        "cohort": cohort_choice(),
        "sigma_min_s": parameter("sigma_min_s", on_release=True),
        **parameters("use_prior", "use_sigmoid"),
    }
    return Panel("Switch each part off", Canvas("mf", (900, 300)), draw, controls)


@documented
def misleading_prior() -> Panel:
    """A real beat where none is expected, and noise where one is."""
    view = Viewport(4.5, small_beat(0.55).duration_s, start_s=ODD_BEAT_S - 0.75)
    notes = {
        ODD_BEAT_S: "a small beat\nis due here",
        PAUSE_S: "the heart skips;\na muscle may twitch",
    }

    def draw(axes: AxesByName, span_s: SpanS, early_ms: int, twitch_uv: int, **changes: Any) -> str:
        recording, p = small_beat(0.55, early_ms / 1000, twitch_uv), PAPER.replace(**changes)
        _, result, trace, _ = run(recording, p, "bayeslope")
        scored = score(result.peaks, recording.beats, FS_HZ)
        plot.draw_relen(axes["r"], trace, span_s, "µV", _STAGED_UV)
        plot.draw_verdicts(axes["r"], trace, scored, FS_HZ, span_s)
        plot.draw_prior(axes["g"], trace, span_s)
        plot.draw_posterior(axes["v"], trace, span_s, _STAGED_TOP)
        height = 0.75 * axes["r"].get_ylim()[1]
        for time_s, text in notes.items():
            note(axes["r"], time_s, height, text, MUTED, ha="center", clip_on=True)
        return (
            f"Missed beats: {len(scored.misses)}. False beats: {len(scored.false_beats)}. "
            f"{p.name.capitalize()} preset. {provenance(recording)}"
        )

    controls = {
        "early_ms": slider("Small beat early by", 0, 0, 160, 8, unit="ms"),
        "twitch_uv": slider("Twitch", 0, 0, 600, 25, unit="µV"),
        **parameters("sigma_min_s", "use_prior"),
    }
    canvas = Canvas("r;g;v", (900, 415), height_ratios=(2.2, 1, 2.4), sharex=True)
    return Panel("When the prior misleads", canvas, draw, controls, view)


@documented
def qrs_window() -> Panel:
    """From a run of high samples to one R peak, for the beat in the middle of the view."""

    def draw(axes: AxesByName, span_s: SpanS, recording: Recording, **changes: Any) -> str:
        p = PAPER.replace(**changes)
        _, result, trace, _ = run(recording, p, "bayeslope")
        search = qrs_search(result, sum(span_s) / 2)
        plot.draw_search(axes["r"], axes["s"], trace, search, p, span_s, recording.unit)
        open_s = trace.time_s[search.closed] - trace.time_s[search.opened]
        why = "it reached its longest" if open_s > p.qrs_max_s else "the slopes fell quiet"
        accuracy = ""
        if recording.beats is not None:
            accuracy = f", F1 {score(result.peaks, recording.beats, recording.fs).f1:.1f} %"
        return (
            f"The QRS at {trace.time_s[search.peak]:.2f} s closed after {1000 * open_s:.0f} ms "
            f"because {why}. Whole recording: {len(result.peaks)} beats{accuracy}. "
            f"{p.name.capitalize()} preset. {provenance(recording)}"
        )

    controls = {
        "recording": recording_choice(),
        **parameters("qrs_quiet_s", "qrs_max_s", "refractory_s"),
    }
    canvas = Canvas("r;s", (900, 440), height_ratios=(2, 3), sharex=True)
    return Panel("The QRS search", canvas, draw, controls, Viewport(0.8, start_s=4.6))


@documented
def your_detector(stages: Stages | None = None) -> Panel:
    """BayeSlope with your stages in it, beside ours.

    Parameters
    ----------
    stages : dict, optional
        From `my_stages()`. Ours stand in for any that are missing.
    """
    return yours_beside_ours(stages, "bayeslope")
