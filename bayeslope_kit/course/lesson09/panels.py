"""The panels of lesson 9: where the paper's design breaks, and what repairs it."""

from __future__ import annotations

from functools import lru_cache

import ipywidgets as widgets
import numpy as np

from bayeslope_kit.course.lesson09 import figures as plot
from bayeslope_kit.course.lesson09.faults import HARDSHIPS, with_hardship
from bayeslope_kit.course.lesson09.repairs import REPAIRS, repaired
from bayeslope_kit.course.shared.operating_points import operating_point
from bayeslope_kit.course.shared.runs import Run, run
from bayeslope_kit.datasets import simulate
from bayeslope_kit.detection import PAPER, ROBUST, Parameters
from bayeslope_kit.energy import estimate_energy
from bayeslope_kit.evaluation import METRIC_TITLES
from bayeslope_kit.plots import AxesByName, Canvas, draw_ecg, draw_ratios
from bayeslope_kit.recording import Cohort, Recording
from bayeslope_kit.ui import (
    AVERAGE,
    SIMULATED,
    Panel,
    Progress,
    choice,
    cohorts,
    compared,
    documented,
    simulated,
    slider,
    switch,
)

_SPAN_S = (0.0, 13.984)  # eight whole windows
_TAIL_RULES = {"Fixed (paper)": "fixed", "By intensity": "intensity", "Learnt online": "online"}


@lru_cache(maxsize=32)
def _healthy(bpm: int, seed: int = 0) -> Recording:
    return simulate(_SPAN_S[1], bpm, amplitude_swing=0.05, seed=seed)


def _hardship_controls() -> dict[str, widgets.ValueWidget]:
    return {
        "hardship": choice("Hardship", {name: name for name in HARDSHIPS}),
        "strength": slider("Strength", 80, 0, 100, 10, unit="%"),
        "bpm": slider("Heart rate", 100, 50, 180, 10, unit="bpm"),
    }


def _summary(name: str, outcome: Run) -> str:
    assert outcome.score is not None
    energy_mj = estimate_energy(outcome.result).per_segment_mj
    triggered = 100 * outcome.result.triggered_share
    return (
        f"{name}: F1 {outcome.score.f1:.1f} %, {triggered:.0f} % of windows "
        f"triggered, {energy_mj:.2f} mJ per 25 s."
    )


def _show(axes: AxesByName, hardship: str, strength: int, bpm: int, p: Parameters) -> Run:
    recording = with_hardship(_healthy(bpm), hardship, strength / 100)
    outcome = run(recording, p, "adaptive")
    draw_ecg(axes["e"], recording, _SPAN_S, linewidth=0.8)
    axes["e"].set_ylim(-3200, 3200)
    plot.draw_what_it_sees(axes["r"], outcome, _SPAN_S)
    axes["b"].set_xlabel("Time (s)")
    return outcome


@documented
def break_it() -> Panel:
    """The paper's adaptive design under hardships that its dataset did not hold."""

    def draw(axes: AxesByName, hardship: str, strength: int, bpm: int) -> str:
        outcome = _show(axes, hardship, strength, bpm, PAPER)
        plot.draw_lane(axes["b"], outcome, _SPAN_S, "Beats")
        return f"{_summary('Paper preset', outcome)} {SIMULATED} Energy is modelled."

    canvas = Canvas("e;r;b", (900, 410), sharex=True, height_ratios=(4, 3, 0.9))
    return Panel("Break the paper's design", canvas, draw, _hardship_controls())


@documented
def repair_it() -> Panel:
    """The same hardships, with the four repairs whose effect shows in one recording."""
    offered = ("Band-pass", "Look between beats", "Restart", "Second look")

    def draw(axes: AxesByName, hardship: str, strength: int, bpm: int, **on: bool) -> str:
        chosen = [name for name in offered if on[name]]
        outcome = _show(axes, hardship, strength, bpm, repaired(chosen))
        before = run(outcome.recording, PAPER, "adaptive")
        plot.draw_lane(axes["p"], before, _SPAN_S, "Paper preset")
        plot.draw_lane(axes["b"], outcome, _SPAN_S, f"With: {', '.join(chosen) or 'no repair'}")
        return (
            f"{_summary('Paper preset', before)} {_summary('With your repairs', outcome)}\n"
            f"{SIMULATED} Energy is modelled, and the repairs' costs are assumptions."
        )

    controls = {**_hardship_controls(), **{name: switch(name) for name in offered}}
    canvas = Canvas("e;r;p;b", (900, 450), sharex=True, height_ratios=(4, 3, 0.9, 0.9))
    return Panel("Repair it", canvas, draw, controls)


@lru_cache(maxsize=1)
def _hard_cohort() -> Cohort:
    recordings = tuple(
        with_hardship(_healthy(bpm, seed), hardship, 0.8)
        for hardship in HARDSHIPS
        for seed, bpm in enumerate((60, 80, 100, 130, 160))
    )
    return Cohort("All six hardships (simulated)", recordings, "measured on simulated data")


@documented
def one_at_a_time() -> Panel:
    """Accuracy and energy as the repairs are switched on in turn."""
    names, progress = ["Paper preset", *(f"+ {name}" for name in REPAIRS)], Progress()

    def draw(axes: AxesByName, cohort: Cohort, count: int) -> str:
        steps = [repaired(list(REPAIRS)[:n]) for n in range(len(names))]
        energy_mj, f1 = np.array(points(cohort, tuple(steps))).T
        plot.draw_steps(axes["f"], names, f1, count, METRIC_TITLES["f1"], 1)
        plot.draw_steps(axes["e"], names, energy_mj, count, METRIC_TITLES["energy_mj"], 2)
        return (
            f"Adaptive design with {count} of {len(REPAIRS)} repairs ({steps[count].name} preset): "
            f"F1 {f1[count]:.1f} %, against the paper preset's {f1[0]:.1f} % (dashed), "
            f"{cohort.provenance}. Modelled energy {energy_mj[count]:.2f} mJ against "
            f"{energy_mj[0]:.2f} mJ; the repairs' costs are assumptions."
        )

    @lru_cache(maxsize=4)
    def points(cohort: Cohort, steps: tuple[Parameters, ...]) -> list[tuple[float, float]]:
        return [operating_point(cohort, p) for p in progress.over(steps)]

    controls = {
        "count": slider("Repairs switched on", 1, 0, len(REPAIRS)),
        "cohort": choice("Cohort", {c.name: c for c in (_hard_cohort(), *cohorts())}),
    }
    panel = Panel("One repair at a time", Canvas("fe", (900, 390), sharey=True), draw, controls)
    panel.children = (*panel.children, progress)
    return panel


@documented
def moving_tails() -> Panel:
    """The paper's two proposals for the tails, inside the robust preset."""
    cohort, recording, span_s = cohorts()[0], simulated(AVERAGE, 4), (0.0, 25.0)
    settings = {rule: ROBUST.replace(tails_rule=rule) for rule in _TAIL_RULES.values()}
    comparisons = [compared(cohort, p, designs=("adaptive",)) for p in settings.values()]
    errors = [sum(outcome.score.errors for outcome in c.outcomes) for c in comparisons]
    shares = [100 * c.value("triggered_share", "adaptive") for c in comparisons]

    def draw(axes: AxesByName, rule: str) -> str:
        draw_ratios(axes["r"], run(recording, settings[rule], "adaptive").result, span_s)
        axes["r"].set(title="One simulated recording at exhaustion", xlabel="Time (s)")
        plot.draw_tail_rules(axes["e"], list(_TAIL_RULES), errors, "Missed and false beats")
        plot.draw_tail_rules(axes["t"], list(_TAIL_RULES), shares, METRIC_TITLES["triggered_share"])
        axes["e"].set_title(cohort.name)
        n = list(settings).index(rule)
        return (
            f"{errors[n]} missed and false beats in the cohort, with {shares[n]:.0f} % of windows "
            f"triggered. Robust preset but for the tails, {cohort.provenance}."
        )

    canvas = Canvas("rr;et", (900, 380), height_ratios=(3, 2))
    return Panel("Tails that move", canvas, draw, {"rule": choice("Tails", _TAIL_RULES)})
