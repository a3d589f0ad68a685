"""The panels of lesson 4: the tails of the RR ratio."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import ipywidgets as widgets
import numpy as np

from bayeslope_kit.course.lesson04 import figures as plot
from bayeslope_kit.course.lesson04.alarms import (
    LABELS,
    Alarms,
    alarms_with,
    ratios_from,
    windows_of,
)
from bayeslope_kit.course.lesson04.faults import FAULTS, with_fault
from bayeslope_kit.course.shared.cohorts import with_intensities, with_subjects
from bayeslope_kit.course.shared.figures import draw_verdicts
from bayeslope_kit.course.shared.own_detector import Stages, yours_beside_ours
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.course.shared.signals import clean, cut, labels, with_small_beats
from bayeslope_kit.datasets import REST_S, simulated_test
from bayeslope_kit.detection import PAPER, leave_one_out_tails, rr_ratios, tails
from bayeslope_kit.evaluation import score
from bayeslope_kit.plots import AxesByName, Canvas, SpanS, draw_beat_lanes, draw_ecg, draw_ratios
from bayeslope_kit.recording import Cohort, Floats, Recording
from bayeslope_kit.ui import (
    AVERAGE,
    SIMULATED,
    Panel,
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
)

_SOURCES = {
    "BayeSlope's beats (paper)": "bayeslope",
    "The labels": LABELS,
    "REWARD's beats": "reward",
}
_PAPER_TAILS = PAPER.tail_low, PAPER.tail_high


@documented
def one_fault() -> Panel:
    """The signature that each fault leaves in the RR ratio."""

    def draw(axes: AxesByName, span_s: SpanS, fault: str, bpm: int) -> str:
        recording, peaks = with_fault(fault, bpm)
        plot.draw_intervals(axes["e"], recording, peaks, span_s)
        plot.draw_ratio_steps(axes["r"], peaks, recording.fs, _PAPER_TAILS, span_s)
        ratios = rr_ratios(peaks)
        return (
            f"The ratios run from {ratios.min():.2f} to {ratios.max():.2f}; the paper's test "
            f"passes {PAPER.tail_low} to {PAPER.tail_high}. A made-up detector on simulated data."
        )

    controls = {
        "fault": choice("Fault", {fault: fault for fault in FAULTS}),
        "bpm": slider("Heart rate", 100, 60, 180, 10, unit="bpm"),
    }
    canvas = Canvas("e;r", (900, 400), sharex=True)
    return Panel("One fault", canvas, draw, controls, Viewport(6, 10, start_s=2.4))


def _percent_slider(**options: Any) -> widgets.ValueWidget:
    return slider("Cut off each end", 0.5, 0.1, 5.0, 0.1, unit="%", paper=0.5, **options)


@lru_cache(maxsize=32)
def _ratios(cohort: Cohort, source: str, phase: int | None = None) -> dict[str, Floats]:
    return ratios_from(compared(cohort, PAPER), source, phase)


@documented
def distribution() -> Panel:
    """The paper's figure of the RR ratio's distribution, with its leave-one-out ranges."""

    def draw(axes: AxesByName, cohort: Cohort, source: str, percent: float, left_out: str) -> str:
        cohort = with_subjects(cohort)
        by_subject = _ratios(cohort, source)
        everyone = leave_one_out_tails(by_subject, percent)
        ratios = np.concatenate([r for subject, r in by_subject.items() if subject != left_out])
        learnt = tails(ratios, percent)
        plot.draw_distribution(axes["h"], ratios, learnt, everyone)
        plot.draw_left_out(axes["s"], everyone, left_out)
        low, high = np.array(list(everyone.values())).T
        published = "Published by the paper: 0.65 ± 0.02 and 1.46 ± 0.06."
        return (
            f"{len(ratios):,} ratios give tails of {learnt[0]:.2f} and {learnt[1]:.2f}. Leaving "
            f"out each subject in turn: {low.mean():.2f} ± {low.std():.2f} and {high.mean():.2f} ± "
            f"{high.std():.2f}; paper preset, {cohort.provenance}.\n"
            + " ".join((published, *cohort.notes))
        )

    def offer_subjects(_: Any = None) -> None:
        subjects = with_subjects(controls["cohort"].value).subjects
        named = [(s.capitalize() if s.startswith("part ") else f"Subject {s}", s) for s in subjects]
        controls["left_out"].options = [("Nobody", ""), *named]

    controls = {
        "cohort": cohort_choice(),
        "source": choice("Learn from", _SOURCES),
        "percent": _percent_slider(),
        "left_out": choice("Leave out", {"Nobody": ""}),
    }
    offer_subjects()
    controls["cohort"].observe(offer_subjects, "value")
    canvas = Canvas("h;s", (900, 460), sharex=True, height_ratios=(3, 4))
    return Panel("The distribution and its tails", canvas, draw, controls)


@documented
def error_test() -> Panel:
    """The paper's example of error detection."""

    def draw(axes: AxesByName, span_s: SpanS, recording: Recording, **changes: Any) -> str:
        adaptive = run(recording, PAPER.replace(**changes), "adaptive")
        draw_verdicts(axes["e"], run(recording), span_s)
        draw_ratios(axes["r"], adaptive.result, span_s)
        plot.write_outliers(axes["r"], adaptive.trace, span_s)
        axes["e"].set_title("What REWARD found")
        axes["r"].set(title="What the error test sees", xlabel="Time (s)")
        flagged = adaptive.result.flagged
        return (
            f"The test fires in {flagged.sum()} of {len(flagged)} windows. "
            f"{adaptive.result.preset.capitalize()} preset. {provenance(recording)}"
        )

    controls = {
        "recording": recording_choice(simulated(AVERAGE, 5)),
        **parameters("tail_low", "tail_high"),
    }
    canvas = Canvas("e;r", (900, 400), sharex=True)
    return Panel("The error test", canvas, draw, controls, Viewport(10))


@documented
def blind_spot() -> Panel:
    """Beats that are missed regularly."""
    steady = clean(20.9, 160, rr_variability=0.01, muscle_uv=15)

    def draw(axes: AxesByName, span_s: SpanS, every: int, size: int) -> str:
        recording = with_small_beats(steady, slice(11, None, every), size / 100)
        results = {d: run(recording, PAPER, d).result for d in ("reward", "adaptive")}
        scores = {d: score(r.peaks, labels(steady), steady.fs) for d, r in results.items()}
        draw_ecg(axes["e"], recording, span_s, linewidth=0.8)
        draw_ratios(axes["r"], results["adaptive"], span_s)
        draw_beat_lanes(axes["b"], results, scores, span_s)
        axes["r"].set_title("REWARD's ratios")
        axes["b"].set(title="Beats", xlabel="Time (s)")
        return (
            f"Of {len(labels(steady))} beats, REWARD misses {len(scores['reward'].misses)} and the "
            f"adaptive design {len(scores['adaptive'].misses)}. The test fires in "
            f"{results['adaptive'].flagged.sum()} of {len(results['adaptive'].flagged)} windows. "
            f"Paper preset. {SIMULATED}"
        )

    controls = {
        "every": slider("One small beat in", 6, 2, 8),
        "size": slider("Small beats' height", 55, 30, 100, 5, unit="%"),
    }
    canvas = Canvas("e;r;b", (900, 420), sharex=True, height_ratios=(3, 3, 1.5))
    return Panel("The blind spot", canvas, draw, controls, Viewport(20.9, 20.9))


@documented
def moving_tails() -> Panel:
    """Errors caught against needless triggers, as both tails move together."""
    highs = 1 + np.geomspace(0.01, 2, 90)
    rest = compared(Cohort("At rest", (cut(simulated_test(AVERAGE), 0, REST_S),), SIMULATED), PAPER)

    def draw(axes: AxesByName, cohort: Cohort, tail_high: float, curves: bool) -> str:
        both = windows_of(compared(cohort, PAPER)), windows_of(rest)
        tried = (*highs, tail_high) if curves else (tail_high,)
        swept = {high: [alarms_with(w, 1 / high, high) for w in both] for high in tried}
        plot.draw_tail_sweep(axes["a"], swept, tail_high)
        here, at_rest = swept[tail_high]
        return (
            f"Caught: {here.caught} of {here.wrong} wrong windows ({here.caught_percent:.1f} %). "
            f"Flagged needlessly: {here.needless} of {here.clean} clean windows "
            f"({here.needless_percent:.1f} %). Paper preset but for the tails, "
            f"{cohort.provenance}. At rest (simulated), {at_rest.needless_percent:.0f} % of "
            "clean windows are flagged."
        )

    controls = {
        **parameters("tail_high"),
        "cohort": cohort_choice(),
        "curves": switch("Show every setting at once"),
    }
    return Panel("Moving the tails", Canvas("a", (900, 320)), draw, controls)


def _alarms(cohort: Cohort, phase: int, learnt: dict[str, tuple[float, float]]) -> Alarms:
    windows = windows_of(compared(cohort, PAPER), phase)
    return windows.alarms(windows.flagged(lambda recording: learnt[recording.subject]))


@documented
def by_intensity() -> Panel:
    """One pair of tails for the whole test, against a pair for each phase."""

    def draw(axes: AxesByName, cohort: Cohort, source: str, percent: float, apart: bool) -> str:
        cohort, names = with_intensities(with_subjects(cohort))
        shared = leave_one_out_tails(_ratios(cohort, source), percent)
        phases = {n: _ratios(cohort, source, n) for n in compared(cohort, PAPER).phases}
        # Somebody who is alone in a phase has nobody to learn its tails from.
        own = {
            n: leave_one_out_tails(ratios, percent) if len(ratios) > 1 else shared
            for n, ratios in phases.items()
        }
        alarms = {
            n: [_alarms(cohort, n, learnt) for learnt in ((shared, own[n]) if apart else (shared,))]
            for n in phases
        }
        plot.draw_phase_tails(axes["t"], shared, own if apart else {}, {n: names[n] for n in own})
        caught = {n: [a.caught_percent for a in pair] for n, pair in alarms.items()}
        needless = {n: [a.needless_percent for a in pair] for n, pair in alarms.items()}
        plot.draw_phase_rates(axes["c"], caught, "Wrong windows caught")
        plot.draw_phase_rates(axes["n"], needless, "Clean windows flagged")
        one, *five = (Alarms(*total) for total in np.sum(list(alarms.values()), axis=0))
        separately = "".join(
            f"; each phase's own, {a.caught_percent:.1f} % and {a.needless_percent:.1f} %"
            for a in five
        )
        return (
            f"Shared tails catch {one.caught_percent:.1f} % and flag {one.needless_percent:.1f} % "
            f"needlessly{separately}. All are learnt leave-one-out, and drawn as their mean. "
            f"Paper preset but for the tails, {cohort.provenance}."
        )

    controls = {
        "cohort": cohort_choice(),
        "source": choice("Learn from", _SOURCES),
        "percent": _percent_slider(),
        "apart": switch("Learn tails for each phase"),
    }
    canvas = Canvas("tcn", (900, 300), width_ratios=(1.7, 1, 1))
    return Panel("Tails for each intensity", canvas, draw, controls)


@documented
def your_detector(stages: Stages | None = None) -> Panel:
    """The adaptive design with your stages in it, beside ours.

    Parameters
    ----------
    stages : dict, optional
        From `my_stages()`. Ours stand in for any that are missing.
    """
    return yours_beside_ours(stages, "adaptive")
