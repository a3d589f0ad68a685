"""Exercise 12.4: a whole firmware, within a budget in counted energy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bayeslope_kit import firmware
from bayeslope_kit.course.checking import Verdict
from bayeslope_kit.course.lesson12 import c_checks as c
from bayeslope_kit.datasets import real_recording, simulated_cohort
from bayeslope_kit.evaluation import pool, scored
from bayeslope_kit.recording import InputError, Recording

BUDGET_MJ, LEAST_F1 = 0.19, 99.0
_CHOICES = ("design", "preset", "code")


class Trial(NamedTuple):
    """How a firmware did on some recordings."""

    f1: float
    energy_mj: float  #: a segment
    triggered_share: float
    cycles: dict[str, float]  #: a sample, by stage

    @property
    def meets_brief(self) -> bool:
        return self.energy_mj <= BUDGET_MJ and self.f1 >= LEAST_F1

    def __str__(self) -> str:
        accuracy = "" if self.f1 >= LEAST_F1 else " (too low)"
        cost = "" if self.energy_mj <= BUDGET_MJ else " (too much)"
        stages = ", ".join(f"{name} {n:,.0f}" for name, n in self.cycles.items() if n >= 2)
        return (
            f"F1 {self.f1:.2f} %{accuracy} for {self.energy_mj:.4f} mJ{cost}, "
            f"{100 * self.triggered_share:.0f} % triggered\nCycles a sample: {stages}"
        )


def tried(recordings: Sequence[Recording], choices: Mapping[str, Any]) -> Trial:
    runs = [firmware.run(recording, build="integer", **choices) for recording in recordings]
    samples = sum(run.samples for run in runs)
    return Trial(
        pool(scored(run.peaks, r) for run, r in zip(runs, recordings, strict=True)).f1,
        float(np.mean([run.energy.per_segment_mj for run in runs])),
        float(np.mean([run.triggered_share for run in runs])),
        {stage: sum(run.by_stage[stage] for run in runs) / samples for stage in runs[0].by_stage},
    )


def allowed(choices: Any) -> Mapping[str, Any]:
    if not isinstance(choices, Mapping) or not set(choices) <= set(_CHOICES):
        raise InputError(
            "Return a dict with any of design, preset and code, as firmware.run takes them. "
            "The chip and the integer build are the customer's choice."
        )
    return choices


def judge(choices: Any) -> Verdict:
    if isinstance(allowed(choices).get("code"), str):
        c.finished(choices["code"])
    trials = {
        "Real excerpt": tried([real_recording(labelled=True)], choices),
        # Every seventh: fifteen subjects, and each phase three times.
        "Simulated": tried(simulated_cohort().recordings[::7], choices),
    }
    rows = tuple((name, str(trial)) for name, trial in trials.items())
    kinds = f"The excerpt's beats are model-labelled. {c.COUNTED}"
    if all(trial.meets_brief for trial in trials.values()):
        return Verdict("", "passed", f"The brief is met on both. {kinds}", rows)
    brief = f"The brief: F1 of {LEAST_F1:g} % for {BUDGET_MJ} mJ a segment, on both. {kinds}"
    return Verdict("", "wrong", brief, rows, _hint(max(trials.values(), key=lambda t: t.energy_mj)))


def _hint(dearest: Trial) -> str:
    if dearest.energy_mj <= BUDGET_MJ:
        return "It is cheap enough. Spend what is left on beats: the panel shows where it errs."
    stage = max(dearest.cycles, key=lambda name: dearest.cycles[name])
    if stage == "filter":
        return "The filter is the dearest stage. What is the least that would remove a baseline?"
    if dearest.triggered_share > 0.25:
        return "BayeSlope runs often. Make REWARD err less, as in lesson 8, and let it do the rest."
    return f"The dearest stage is {stage}. Memory that is kept through sleep costs energy too."
