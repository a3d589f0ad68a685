"""The panels of lesson 9: where the paper's design breaks, and what repairs it."""

from __future__ import annotations

from functools import lru_cache

import ipywidgets as widgets
import numpy as np

from bayeslope_kit.course.lesson09 import figures as plot
from bayeslope_kit.course.lesson09 import odd_wave
from bayeslope_kit.course.lesson09.faults import HARDSHIPS, with_hardship
from bayeslope_kit.course.lesson09.repairs import REPAIRS, SPECIAL_CASES, repaired
from bayeslope_kit.course.shared.designs import design_choice, preset_choice
from bayeslope_kit.course.shared.operating_points import operating_point
from bayeslope_kit.course.shared.runs import Run, run
from bayeslope_kit.course.shared.signals import true_heart_rate_bpm
from bayeslope_kit.datasets import simulate
from bayeslope_kit.detection import PAPER, PRESETS, ROBUST, Parameters
from bayeslope_kit.energy import estimate_energy
from bayeslope_kit.evaluation import METHOD_NAMES, METRIC_TITLES
from bayeslope_kit.plots import (
    ACCENT,
    AxesByName,
    Canvas,
    SpanS,
    draw_ecg,
    draw_marks,
    draw_peaks,
    draw_ratios,
    key,
    legend,
    shade_stretches,
)
from bayeslope_kit.recording import Cohort, Floats, Recording
from bayeslope_kit.ui import (
    AVERAGE,
    SIMULATED,
    Panel,
    Progress,
    Viewport,
    choice,
    cohort_choice,
    compared,
    documented,
    provenance,
    recording_choice,
    simulated,
    slider,
    switch,
)

_DURATION_S = 13.984  # eight whole windows
_TAIL_RULES = {"Fixed (paper)": "fixed", "By intensity": "intensity", "Learnt online": "online"}
_ASSUMED = "Energy is modelled, and the repairs' costs are assumptions."


@lru_cache(maxsize=32)
def _healthy(bpm: int, seed: int = 0) -> Recording:
    return simulate(_DURATION_S, bpm, amplitude_swing=0.05, seed=seed)


def _hardship_controls() -> dict[str, widgets.ValueWidget]:
    return {
        "hardship": choice("Hardship", {name: name for name in HARDSHIPS}),
        "strength": slider("Strength", 80, 0, 100, 10, unit="%"),
        "bpm": slider("Heart rate", 100, 50, 180, 10, unit="bpm"),
    }


def _summary(name: str, outcome: Run) -> str:
    result, score = outcome.result, outcome.score
    assert score is not None
    bpm = result.heart_rate_bpm
    return (
        f"{name}: {len(score.misses)} missed, {len(score.false_beats)} false, "
        f"{'no heart rate' if bpm is None else f'{bpm:.0f} bpm'}, "
        f"{100 * result.triggered_share:.0f} % of windows triggered, "
        f"{estimate_energy(result).per_segment_mj:.2f} mJ per 25 s."
    )


def _truth(recording: Recording) -> str:
    return f"The true mean rate is {true_heart_rate_bpm(recording):.0f} bpm."


def _show(
    axes: AxesByName, hardship: str, strength: int, bpm: int, p: Parameters, span_s: SpanS
) -> Run:
    outcome = run(with_hardship(_healthy(bpm), hardship, strength / 100), p, "adaptive")
    draw_ecg(axes["e"], outcome.recording, span_s, linewidth=0.8)
    axes["e"].set(ylim=(-3200, 3200), title=hardship)
    if warned := shade_stretches(axes["e"], outcome.result, span_s):
        legend(axes["e"], warned)
    plot.draw_what_it_sees(axes["r"], outcome, span_s)
    axes["b"].set_xlabel("Time (s)")
    return outcome


@documented
def break_it() -> Panel:
    """The adaptive design under hardships that the paper's dataset did not hold."""

    def draw(
        axes: AxesByName, hardship: str, strength: int, bpm: int, preset: str, span_s: SpanS
    ) -> str:
        outcome = _show(axes, hardship, strength, bpm, PRESETS[preset], span_s)
        plot.draw_lane(axes["b"], outcome, span_s, f"Beats: {preset} preset")
        warnings = " ".join(outcome.result.warnings) or "No warning."
        return (
            f"{_summary(f'{preset.title()} preset', outcome)} {_truth(outcome.recording)} "
            f"{warnings} {SIMULATED} Energy is modelled."
        )

    controls = {**_hardship_controls(), "preset": preset_choice("paper")}
    canvas = Canvas("e;r;b", (900, 380), sharex=True, height_ratios=(4, 3, 0.9))
    return Panel("Break it", canvas, draw, controls, Viewport(_DURATION_S, _DURATION_S))


@documented
def repair_it() -> Panel:
    """The same hardships, with the repairs whose effect shows in one recording."""
    offered = ("Band-pass", "Remove spikes", *SPECIAL_CASES, "Restart", "Review", "Report noise")

    def draw(
        axes: AxesByName, hardship: str, strength: int, bpm: int, span_s: SpanS, **on: bool
    ) -> str:
        chosen = [name for name in offered if on[name]]
        outcome = _show(axes, hardship, strength, bpm, repaired(chosen), span_s)
        before = run(outcome.recording, PAPER, "adaptive")
        plot.draw_lane(axes["p"], before, span_s, "Paper preset")
        named = ", ".join(chosen) if 0 < len(chosen) < 5 else f"{len(chosen) or 'no'} repairs"
        plot.draw_lane(axes["b"], outcome, span_s, f"With {named}")
        return (
            f"{_summary('Paper preset', before)}\n{_summary('With your repairs', outcome)}\n"
            f"{_truth(outcome.recording)} {SIMULATED} {_ASSUMED}"
        )

    controls = {**_hardship_controls(), **{name: switch(name) for name in offered}}
    canvas = Canvas("e;r;p;b", (900, 380), sharex=True, height_ratios=(4, 3, 0.9, 0.9))
    return Panel("Repair it", canvas, draw, controls, Viewport(_DURATION_S, _DURATION_S))


@documented
def one_odd_wave() -> Panel:
    """How small and how early a wave can be, and still be taken for a beat."""

    def draw(
        axes: AxesByName, size: int, early: int, noise_uv: int, every: bool, span_s: SpanS
    ) -> str:
        recording, at = odd_wave.odd_wave(size, early, noise_uv)
        draw_ecg(axes["e"], recording, span_s, linewidth=0.8)
        axes["e"].set(ylim=(-1500, 2000), xlabel="Time (s)", title="A steady heart")
        ring = {"marker": "s", "ms": 11, "color": ACCENT, "mfc": "none", "mew": 1.4}
        draw_marks(axes["e"], recording, np.array([at]), span_s, **ring)
        legend(axes["e"], [key("the odd wave", **ring)])
        now = np.outer(np.equal(odd_wave.SIZES, size), np.equal(odd_wave.EARLY, early))
        said = []
        for ax, p in ((axes["p"], PAPER), (axes["r"], ROBUST)):
            marked = odd_wave.verdicts(noise_uv, p)
            plot.draw_verdicts(ax, marked, now | every, (early, size))
            ax.set_title(f"{p.name.title()} preset")
            said.append(f"The {p.name} preset {'marks' if marked[now][0] else 'ignores'} it.")
        return f"{' '.join(said)} Adaptive design. {SIMULATED}"

    controls = {
        "size": slider("Size", 100, 0, odd_wave.SIZES[-1], odd_wave.SIZES.step, unit="%"),
        "early": slider("Early by", 0, 0, odd_wave.EARLY[-1], odd_wave.EARLY.step, unit="%"),
        "noise_uv": choice("Signal", {"Noisy": 100, "Quiet": 10}),
        "every": switch("Show every case"),
    }
    canvas = Canvas("ee;pr", (900, 420), height_ratios=(2, 3))
    view = Viewport(6, odd_wave.DURATION_S, start_s=4)
    return Panel("Is it a beat?", canvas, draw, controls, view)


@documented
def real_hearts() -> Panel:
    """Both presets on real ECG."""

    def draw(axes: AxesByName, recording: Recording, design: str, span_s: SpanS) -> str:
        paper, robust = (run(recording, p, design) for p in (PAPER, ROBUST))
        ecg = axes["e"]
        draw_ecg(ecg, recording, span_s, linewidth=0.8)
        draw_peaks(ecg, recording, robust.result, span_s)
        warned = shade_stretches(ecg, robust.result, span_s)
        legend(ecg, [*ecg.get_legend_handles_labels()[0], *warned])
        ecg.set_title("Robust preset")
        plot.draw_lane(axes["p"], paper, span_s, "Paper preset")
        plot.draw_lane(axes["b"], robust, span_s, "Robust preset")
        axes["b"].set_xlabel("Time (s)")
        return (
            f"{_summary('Paper preset', paper)}\n{_summary('Robust preset', robust)}\n"
            f"The review added {robust.result.from_review.sum()} beats. {provenance(recording)} "
            f"{_ASSUMED}"
        )

    recordings = recording_choice()
    recordings.choose(next(label for label in recordings.options if "record 208" in label))
    canvas = Canvas("e;p;b", (900, 360), sharex=True, height_ratios=(5, 0.8, 0.8))
    controls = {"recording": recordings, "design": design_choice()}
    return Panel("On a real heart", canvas, draw, controls, Viewport(12, start_s=141))


@lru_cache(maxsize=1)
def _hard_cohort() -> Cohort:
    recordings = tuple(
        with_hardship(_healthy(bpm, seed), hardship, 0.8)
        for hardship in HARDSHIPS
        for seed, bpm in enumerate((60, 80, 100, 130, 160))
    )
    return Cohort("Every hardship (simulated)", recordings, "measured on simulated data")


def _points(cohort: Cohort, settings: list[Parameters], design: str, progress: Progress) -> Floats:
    """A row of energies in mJ, and one of F1."""
    return np.array([operating_point(cohort, p, design) for p in progress.over(settings)]).T


@documented
def one_at_a_time() -> Panel:
    """Accuracy and energy as the repairs are switched on in turn."""
    names, progress = ["Paper preset", *(f"+ {name}" for name in REPAIRS)], Progress()
    steps = [repaired(list(REPAIRS)[:n]) for n in range(len(names))]
    points = lru_cache(maxsize=8)(lambda cohort: _points(cohort, steps, "adaptive", progress))

    def draw(axes: AxesByName, cohort: Cohort, count: int) -> str:
        energy_mj, f1 = points(cohort)
        plot.draw_steps(axes["f"], names, f1, count, METRIC_TITLES["f1"], 1)
        plot.draw_steps(axes["e"], names, energy_mj, count, METRIC_TITLES["energy_mj"], 2)
        return (
            f"Adaptive design with {count} of {len(REPAIRS)} repairs ({steps[count].name} preset): "
            f"F1 {f1[count]:.1f} %, against the paper preset's {f1[0]:.1f} % (dashed), "
            f"{cohort.provenance}. Modelled energy {energy_mj[count]:.2f} mJ against "
            f"{energy_mj[0]:.2f} mJ; the repairs' costs are assumptions."
        )

    controls = {
        "count": slider("Repairs switched on", 0, 0, len(REPAIRS)),
        "cohort": cohort_choice(_hard_cohort()),
    }
    panel = Panel("One repair at a time", Canvas("fe", (900, 320), sharey=True), draw, controls)
    panel.children = (*panel.children, progress)
    return panel


@documented
def ablation() -> Panel:
    """What the robust preset loses without each of its repairs."""
    variants = {f"Without: {name}": repaired(REPAIRS.keys() - {name}) for name in REPAIRS}
    variants["With two special cases more"] = repaired([*REPAIRS, *SPECIAL_CASES])
    progress = Progress()

    def draw(axes: AxesByName, cohort: Cohort, design: str) -> str:
        energy_mj, f1 = _points(cohort, [ROBUST, *variants.values()], design, progress)
        for ax, values, label in (
            (axes["f"], f1, "Change in F1 (points)"),
            (axes["e"], energy_mj, "Change in modelled energy (mJ per 25 s)"),
        ):
            plot.draw_changes(ax, list(variants), values[1:] - values[0], label, design)
        return (
            f"{METHOD_NAMES[design]}, whole robust preset: F1 {f1[0]:.2f} % for "
            f"{energy_mj[0]:.2f} mJ, {cohort.provenance}. {_ASSUMED}"
        )

    controls = {"cohort": cohort_choice(_hard_cohort()), "design": design_choice()}
    panel = Panel("Take one out", Canvas("fe", (900, 320), sharey=True), draw, controls)
    panel.children = (*panel.children, progress)
    return panel


@documented
def moving_tails() -> Panel:
    """The paper's two proposals for the tails."""
    recording, rules = simulated(AVERAGE, 4), list(_TAIL_RULES.values())

    def draw(axes: AxesByName, rule: str, preset: str, cohort: Cohort) -> str:
        n, errors, shares = rules.index(rule), {}, {}
        for row in (0, n):
            p = PRESETS[preset].replace(tails_rule=rules[row])
            found = compared(cohort, p, designs=("adaptive",))
            errors[row] = float(sum(outcome.score.errors for outcome in found.outcomes))
            shares[row] = 100 * found.value("triggered_share", "adaptive")
        draw_ratios(axes["r"], run(recording, p, "adaptive").result, (0.0, 25.0))
        axes["r"].set(title="One simulated recording at exhaustion", xlabel="Time (s)")
        plot.draw_tail_rules(axes["e"], list(_TAIL_RULES), errors, "Missed and false beats")
        plot.draw_tail_rules(axes["t"], list(_TAIL_RULES), shares, METRIC_TITLES["triggered_share"])
        axes["e"].set_title(cohort.name)
        return (
            f"{errors[n]:.0f} missed and false beats in the cohort, with {shares[n]:.0f} % of "
            f"windows triggered. {preset.title()} preset but for the tails, {cohort.provenance}."
        )

    controls = {
        "rule": choice("Tails", _TAIL_RULES),
        "preset": preset_choice("paper"),
        "cohort": cohort_choice(),
    }
    return Panel(
        "Tails that move", Canvas("rr;et", (900, 380), height_ratios=(3, 2)), draw, controls
    )
