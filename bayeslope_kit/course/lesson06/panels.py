"""The panels of lesson 6: the adaptive design."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from string import ascii_letters
from typing import Any

import ipywidgets as widgets
import numpy as np

from bayeslope_kit.course.building import Stages
from bayeslope_kit.course.lesson06 import figures as plot
from bayeslope_kit.course.lesson06.bootstrap import repeated_studies
from bayeslope_kit.course.shared.cohorts import pieces, with_subjects
from bayeslope_kit.course.shared.designs import error_counts, panel_table, upper_threshold
from bayeslope_kit.course.shared.figures import draw_designs
from bayeslope_kit.course.shared.odd_beats import ODD_BEAT_S, small_beats_among_tall_t_waves
from bayeslope_kit.course.shared.own_detector import yours_beside_ours
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.detection import DESIGNS, PAPER
from bayeslope_kit.evaluation import (
    BASELINES,
    METHOD_NAMES,
    METRIC_TITLES,
    Comparison,
    Outcome,
    baseline_outcome,
    compare,
    energy_saved_percent,
    leave_one_out,
    study,
)
from bayeslope_kit.plots import AxesByName, Canvas, SpanS, draw_by_phase, method_legend
from bayeslope_kit.recording import PHASES, Cohort, InputError, Recording
from bayeslope_kit.ui import (
    AVERAGE,
    EASY,
    HARD,
    Panel,
    Progress,
    Viewport,
    choice,
    cohort_choice,
    compared,
    documented,
    parameters,
    provenance,
    recording_choice,
    simulated,
    slider,
    switch,
    up_to_the_end,
)

_PAGE = 4  # windows in view at once
_CASES = {"Worst": HARD, "Average": AVERAGE, "Best": EASY}
_study = lru_cache(maxsize=2)(study)  # moving along half an hour should not detect it again


@documented
def hand_over() -> Panel:
    """The path that each window takes through the paper's data-flow diagram."""
    page_s = _PAGE * PAPER.window_s
    view = Viewport(page_s)

    def draw(
        axes: AxesByName, span_s: SpanS, recording: Recording, window: int, **changes: Any
    ) -> str:
        p = PAPER.replace(**changes)
        found = _study(recording, p, trace=True)
        result = found.results["adaptive"]
        w = min(window, len(result.flagged)) - 1
        # The view turns a page when the window leaves it, and is otherwise the user's.
        middle_s = float(result.window_edges_s[w // _PAGE * _PAGE]) + page_s / 2
        draw_designs(axes, found, view.fit(recording.duration_s, middle_s))
        plot.draw_data_flow(axes["f"], result.flagged[w], result.triggered[w])
        plot.frame_window(axes["e"], result, w)
        verdict = "passes the test" if w else "is the first, which is never tested"
        story = f"{verdict}, and REWARD's beats stand"
        if result.flagged[w]:
            story = "is in error, so BayeSlope's beats replace REWARD's"
        elif result.triggered[w]:
            story = "is not in error, but the next one is, so BayeSlope does it too"
        return (
            f"Window {w + 1} {story}.\nWhole recording: {result.flagged.sum()} of "
            f"{len(result.flagged)} windows in error, {result.triggered.sum()} triggered. "
            f"{error_counts(found)}{p.name.capitalize()} preset. {provenance(recording)}"
        )

    def last_window(recording: Recording) -> int:
        return len(run(recording).result.flagged)

    recordings = recording_choice(simulated(AVERAGE, 1))
    controls = {
        "recording": recordings,
        "window": up_to_the_end(slider("Window", 3, 1, 15), recordings, last_window),
        **parameters("tail_low", "tail_high"),
    }
    canvas = Canvas("f;e;r;b", (900, 455), height_ratios=(2.3, 2.1, 1.5, 1.2))
    return Panel("The hand-over, window by window", canvas, draw, controls, view)


@documented
def silent_miss() -> Panel:
    """The paper's example of REWARD going wrong while every ratio stays inside the tails."""
    view = Viewport(4.6, small_beats_among_tall_t_waves(1.0).duration_s, start_s=ODD_BEAT_S - 1.8)

    def draw(axes: AxesByName, span_s: SpanS, size: int, **changes: Any) -> str:
        recording, p = small_beats_among_tall_t_waves(size / 100), PAPER.replace(**changes)
        found = study(recording, p, trace=True)
        adaptive = found.results["adaptive"]
        draw_designs(axes, found, span_s)
        assert adaptive.trace is not None
        plot.label_ratios(axes["r"], adaptive.trace, span_s)
        return (
            f"Windows in error: {adaptive.flagged.sum()}. {error_counts(found)}"
            f"{p.name.capitalize()} preset. {provenance(recording)}"
        )

    controls = {
        "size": slider("Size of two beats", 100, 30, 100, 5, unit="%"),
        **parameters("tail_low", "tail_high"),
    }
    canvas = Canvas("e;r;b", (900, 415), height_ratios=(2.4, 2.2, 1.1))
    return Panel("An error that the test does not see", canvas, draw, controls, view)


@lru_cache(maxsize=2)
def _three_of(cohort: Cohort) -> tuple[Cohort, tuple[str, ...]]:
    """The recordings of the worst, an average and the best subject, and their names.

    They are the paper's three where the cohort has them, and otherwise ranked by F1.
    """
    has_phases = any(recording.phase for recording in cohort)
    by_number = {subject.lstrip(ascii_letters): subject for subject in cohort.subjects}
    names = tuple(by_number.get(str(number), "") for number in _CASES.values())
    if not has_phases or not all(names):
        cohort = with_subjects(cohort)
        value = compared(cohort).value
        ranked = sorted(cohort.subjects, key=lambda s: value("f1", "adaptive", subject=s))
        names = ranked[0], ranked[len(ranked) // 2], ranked[-1]
    chosen = [recording for recording in cohort if recording.subject in names]
    if not has_phases:
        chosen = [part for recording in chosen for part in pieces(recording, len(PHASES))]
    return replace(cohort, recordings=tuple(chosen)), names


@documented
def three_subjects() -> Panel:
    """The paper's figures of error rate, energy and triggered windows, phase by phase."""
    rows = (
        ("error_rate", "Error\nrate (%)", 60.0),
        ("energy_mj", "Modelled\nenergy (mJ)", 2.4),
        ("triggered_share", "Windows\ntriggered (%)", 100.0),
    )

    def draw(axes: AxesByName, cohort: Cohort, adaptive: bool, **changes: Any) -> str:
        designs = DESIGNS if adaptive else ("reward", "bayeslope")
        three, subjects = _three_of(cohort)
        comparison = compare(three, PAPER.replace(**changes))
        worst = max(outcome.score.error_rate for outcome in comparison.outcomes)
        for row, (metric, label, top) in enumerate(rows):
            top = 100.0 if metric == "error_rate" and worst > top else top
            for column, subject in enumerate(subjects):
                plot.draw_subject(axes[f"{row}{column}"], comparison, designs, metric, subject, top)
            axes[f"{row}0"].set_ylabel(label)
        across = "Piece"
        key = "With no phases, each is cut into five equal pieces, which are detected one by one."
        if any(recording.phase for recording in cohort):
            across = "Phase"
            key = "Phases: 1 before VT2, 2 after VT2, 3 before VO₂max, 4 VO₂max, 5 recovery."
        for column, (case, subject) in enumerate(zip(_CASES, subjects, strict=True)):
            name = f"subject {subject.removeprefix('sub')}" if across == "Phase" else subject
            axes[f"0{column}"].set_title(f"{case}: {name}")
            axes[f"2{column}"].set_xlabel(across)
        method_legend(axes["12"], designs)
        shares = ", ".join(
            f"{case.lower()} "
            f"{100 * comparison.value('triggered_share', 'adaptive', subject=s):.0f} %"
            for case, s in zip(_CASES, subjects, strict=True)
        )
        triggered = f"Windows triggered: {shares}. " if adaptive else ""
        return (
            f"{key}\n{triggered}{comparison.preset.capitalize()} preset; "
            f"{three.provenance}; energy is modelled."
        )

    mosaic = [[f"{row}{column}" for column in range(3)] for row in range(3)]
    controls = {
        "cohort": cohort_choice(),
        "upper_threshold": upper_threshold(),
        "adaptive": switch("Show the adaptive design"),
    }
    canvas = Canvas(mosaic, (900, 460), sharex=True)
    return Panel("The worst, an average and the best subject", canvas, draw, controls)


_baseline = lru_cache(maxsize=512)(baseline_outcome)


def _with_baselines(comparison: Comparison, progress: Progress) -> Comparison:
    extra: list[Outcome] = []
    for recording in progress.over(comparison.cohort.recordings):
        extra += [_baseline(name, recording, comparison.rule) for name in BASELINES]
    return replace(comparison, outcomes=(*comparison.outcomes, *extra))


@documented
def beside_the_paper(stages: Stages | None = None) -> Panel:
    """The paper's table of accuracy, recomputed, with its published figures alongside.

    Parameters
    ----------
    stages : optional
        What `my_stages()` returns. The adaptive design that they make gets a row of its own.
    """
    if not isinstance(stages, Stages | None):
        raise InputError("Give your detector as my_stages() returns it, or give nothing.")
    progress, table = Progress(), widgets.HTML(layout={"overflow": "auto"})

    @lru_cache(maxsize=4)
    def yours(cohort: Cohort) -> tuple[Outcome, ...]:
        if stages is None:
            return ()
        name = f"Yours ({len(stages.yours)} of {len(stages)} stages)"
        detectors = {name: stages.detector("adaptive")}
        return compare(cohort, designs=(), detectors=detectors, progress=progress.over).outcomes

    def draw(
        axes: AxesByName, cohort: Cohort, metric: str, dots: bool, learnt: bool, baselines: bool
    ) -> str:
        comparison = leave_one_out(compared(with_subjects(cohort))) if learnt else compared(cohort)
        comparison = replace(comparison, outcomes=(*comparison.outcomes, *yours(comparison.cohort)))
        if baselines:
            comparison = _with_baselines(comparison, progress)
        methods = comparison.methods
        draw_by_phase(axes["a"], comparison, metric, methods, spread=dots, with_published=True)
        method_legend(axes["a"], methods, with_published=True)
        table.value = panel_table(comparison, metric)
        fixed = " Yours keeps its own tails." if learnt and stages else ""
        return (
            f"Our adaptive design triggers on "
            f"{100 * comparison.value('triggered_share', 'adaptive'):.0f} % of windows under "
            f"{'leave-one-out' if learnt else 'fixed'} tails, and saves a modelled "
            f"{energy_saved_percent(comparison):.0f} % of BayeSlope's energy; "
            f"{comparison.provenance}.{fixed}"
        )

    metrics = ("f1", "ppv", "sensitivity", "timing_mean_ms")
    controls = {
        "cohort": cohort_choice(),
        "metric": choice("Measure", {METRIC_TITLES[metric]: metric for metric in metrics}),
        "dots": switch("A faint dot for each recording"),
        "baselines": switch("Add GQRS and SleepECG (slow the first time)"),
        "learnt": switch("Leave-one-out tails", paper=True),
    }
    panel = Panel("Our table beside the paper's", Canvas("a", (900, 215)), draw, controls)
    panel.children = (*panel.children[:-2], progress, *panel.children[-2:], table)
    return panel


@documented
def other_volunteers() -> Panel:
    """How much a pooled F1 depends on who happened to take part."""

    def draw(axes: AxesByName, cohort: Cohort, volunteers: int, gaps: bool) -> str:
        cohort = with_subjects(cohort)
        comparison = compared(cohort)
        f1 = repeated_studies(comparison, volunteers)
        lowest = min(comparison.value("f1", "reward", subject=s) for s in cohort.subjects)
        plot.draw_studies(axes["f"], f1, lowest - 1)
        gap = f1["bayeslope"] - f1["adaptive"]
        plot.draw_gaps(axes["d"], gap if gaps else None)
        axes["f"].set_title("The result of each study")
        axes["d"].set_title("The gap within each study")
        ranges = "; ".join(
            "{} {:.1f} to {:.1f} %".format(METHOD_NAMES[d], *np.percentile(f1[d], (2.5, 97.5)))
            for d in DESIGNS
        )
        lead = f"BayeSlope leads the adaptive design in {100 * np.mean(gap > 0):.0f} % of them. "
        return (
            f"The middle 95 % of {len(gap)} studies: {ranges}. {lead if gaps else ''}"
            f"Paper preset; {cohort.provenance}."
        )

    controls = {
        "cohort": cohort_choice(),
        "volunteers": slider("Volunteers in a study", 20, 1, 100, paper=20),
        "gaps": switch("Show the gap within each study"),
    }
    canvas = Canvas("fd", (900, 280), width_ratios=(2, 1))
    return Panel("The same study with other volunteers", canvas, draw, controls)


@documented
def your_detector(stages: Stages | None = None) -> Panel:
    """The adaptive design with your stages in it, beside ours.

    Parameters
    ----------
    stages : dict, optional
        From `my_stages()`. Ours stand in for any that are missing.
    """
    return yours_beside_ours(stages, "adaptive")
