"""The panels of lesson 5: k-means and Bayesian normalisation."""

from __future__ import annotations

from typing import Any

import numpy as np

from bayeslope_kit.course.lesson05 import figures as plot
from bayeslope_kit.course.lesson05.qrs_search import qrs_search
from bayeslope_kit.course.shared.annotations import note
from bayeslope_kit.course.shared.odd_beats import ODD_BEAT_S, PAUSE_S, small_beat
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.detection import FS_HZ, PAPER
from bayeslope_kit.evaluation import pool, score
from bayeslope_kit.plots import MUTED, AxesByName, Canvas
from bayeslope_kit.recording import Cohort, Recording
from bayeslope_kit.ui import (
    Panel,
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

_STAGED_UV, _STAGED_TOP = (-650.0, 1150.0), 300.0  # axis limits that hold every staged signal


@documented
def two_clusters() -> Panel:
    """Slopes joining the nearer of two centroids, with no prior to help."""
    span_s = (0.0, 8.0)

    def draw(axes: AxesByName, recording: Recording, now_s: float, **changes: Any) -> str:
        _, result, trace, _ = run(recording, PAPER.replace(use_prior=False, **changes), "bayeslope")
        i, unit = int(np.searchsorted(trace.time_s, now_s, "right")) - 1, recording.unit
        plot.draw_relen(axes["r"], trace, span_s, unit)
        plot.draw_unread(axes["r"], recording, now_s)
        plot.draw_clusters(axes["s"], axes["p"], trace, span_s, now_s, unit)
        axes["r"].set_title("What BayeSlope reads")
        axes["s"].set_title("Each slope joins the nearer centroid")
        missed = ""
        if recording.beats is not None:
            scored = score(result.peaks, recording.beats, recording.fs)
            plot.draw_verdicts(axes["r"], trace, scored, recording.fs, (0, now_s))
            missed = f" Beats missed so far: {np.sum(scored.misses <= now_s * recording.fs)}."
        return (
            f"After {i} samples, h = {trace.high[i]:.3g} and l = {trace.low[i]:.2g} {unit} per "
            f"sample; {100 * np.mean(trace.label[1 : i + 1]):.0f} % of the slopes are "
            f"high.{missed} Paper preset with the prior off. {provenance(recording)}"
        )

    controls = {
        "recording": recording_choice(),
        "now_s": slider("Read up to", 1.0, 0.1, 8.0, 0.1, unit="s"),
        **parameters("start_percentile", "start_low_uv"),
    }
    canvas = Canvas("r.;sp", (900, 440), height_ratios=(2, 3.5), width_ratios=(4, 1))
    return Panel("Two clusters of slopes", canvas, draw, controls)


@documented
def one_small_beat() -> Panel:
    """The paper's figure of peak normalisation, one sample at a time."""
    span_s, top = (ODD_BEAT_S - 0.6, ODD_BEAT_S + 0.2), _STAGED_TOP

    def draw(axes: AxesByName, offset_ms: int, size: int, **changes: Any) -> str:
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
        return (
            f"Slope x = {trace.slope[i]:.1f}, sigmoid b = {trace.sigmoid[i]:.1f}, prior g = "
            f"{trace.prior[i]:.2f}, so v = {trace.normalised[i]:.1f} against a boundary of "
            f"{(trace.high[i] + trace.low[i]) / 2:.1f}: {'high' if trace.label[i] else 'low'}. "
            f"The small beat is {'missed' if len(scored.misses) else 'found'}. "
            f"{p.name.capitalize()} preset. {provenance(recording)}"
        )

    controls = {
        "offset_ms": slider("Sample, from the R peak", 12, -100, 100, 4, unit="ms"),
        "size": slider("Size of the beat", 55, 10, 100, 5, unit="%"),
        **parameters("use_prior", "use_sigmoid"),
    }
    canvas = Canvas("rb;gb;vb", (900, 470), height_ratios=(2, 1, 3), width_ratios=(2.2, 1))
    return Panel("One small beat, sample by sample", canvas, draw, controls)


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
    span_s = (ODD_BEAT_S - 0.75, PAUSE_S + 1.25)

    def draw(axes: AxesByName, early_ms: int, twitch_uv: int, **changes: Any) -> str:
        recording, p = small_beat(0.55, early_ms / 1000, twitch_uv), PAPER.replace(**changes)
        _, result, trace, _ = run(recording, p, "bayeslope")
        scored = score(result.peaks, recording.beats, FS_HZ)
        plot.draw_relen(axes["r"], trace, span_s, "µV", _STAGED_UV)
        plot.draw_verdicts(axes["r"], trace, scored, FS_HZ, span_s)
        plot.draw_prior(axes["g"], trace, span_s)
        plot.draw_posterior(axes["v"], trace, span_s, _STAGED_TOP)
        height = 0.75 * axes["r"].get_ylim()[1]
        note(axes["r"], ODD_BEAT_S, height, "a small beat\nis due here", MUTED, ha="center")
        note(axes["r"], PAUSE_S, height, "the heart skips;\na muscle twitches", MUTED, ha="center")
        return (
            f"Missed beats: {len(scored.misses)}. False beats: {len(scored.false_beats)}. "
            f"{p.name.capitalize()} preset. {provenance(recording)}"
        )

    controls = {
        "early_ms": slider("Small beat early by", 0, 0, 160, 8, unit="ms"),
        "twitch_uv": slider("Twitch", 0, 0, 600, 25, unit="µV"),
        **parameters("sigma_min_s", "use_prior"),
    }
    canvas = Canvas("r;g;v", (900, 430), height_ratios=(2.2, 1, 2.4), sharex=True)
    return Panel("When the prior misleads", canvas, draw, controls)


@documented
def qrs_window() -> Panel:
    """From a run of high samples to one R peak."""

    def draw(axes: AxesByName, recording: Recording, near_s: float, **changes: Any) -> str:
        p = PAPER.replace(**changes)
        _, result, trace, _ = run(recording, p, "bayeslope")
        search = qrs_search(result, near_s)
        plot.draw_search(axes["r"], axes["s"], trace, search, p, recording.unit)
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

    recordings, near = recording_choice(), slider("Beat near", 5.0, 2.0, 19.0, 0.2, unit="s")
    controls = {
        "recording": recordings,
        "near_s": up_to_the_end(near, recordings, lambda recording: recording.duration_s - 1),
        **parameters("qrs_quiet_s", "qrs_max_s", "refractory_s"),
    }
    canvas = Canvas("r;s", (900, 420), height_ratios=(2, 3), sharex=True)
    return Panel("The QRS search", canvas, draw, controls)
