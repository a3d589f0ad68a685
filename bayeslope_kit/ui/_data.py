"""The recordings and cohorts that panels offer."""

from __future__ import annotations

from functools import cache

import ipywidgets as widgets

from bayeslope_kit.datasets import default_cohort, real_recording, simulated_cohort
from bayeslope_kit.recording import PHASES, Cohort, Recording
from bayeslope_kit.ui._controls import choice, slider

#: Simulated subjects whose order of difficulty follows the paper's best, average and worst case.
EASY, AVERAGE, HARD = 16, 3, 7
SIMULATED = "Measured on simulated data."


def simulated(subject: int, phase: int) -> Recording:
    return simulated_cohort().recordings[(subject - 1) * len(PHASES) + phase - 1]


@cache
def cohorts() -> tuple[Cohort, ...]:
    """The paper's dataset, if it has been fetched, and then the simulated cohort."""
    return tuple(dict.fromkeys((default_cohort(), simulated_cohort())))


def cohort_choice() -> widgets.ValueWidget:
    control = choice("Cohort", {cohort.name: cohort for cohort in cohorts()})
    control.disabled = len(cohorts()) == 1
    return control


def recording_choice(
    start: Recording | None = None, *, labelled: bool = False
) -> widgets.ValueWidget:
    """Simulated examples, the real recording (unless labels are needed) and the paper's dataset."""
    start = start or simulated(AVERAGE, 3)
    options = {
        f"Simulated, {kind} subject: {PHASES[phase - 1]}": simulated(subject, phase)
        for kind, subject in (("easy", EASY), ("average", AVERAGE), ("hard", HARD))
        for phase in range(1, len(PHASES) + 1)
    }
    if not labelled:
        options[real_recording().name] = real_recording()
    options |= {f"{c.name}: {r.name}": r for c in cohorts() if not c.simulated for r in c}
    if start not in options.values():
        options = {start.name: start, **options}
    return choice("Recording", options, start)


def start_slider(view_s: float, value: float = 0.0) -> widgets.ValueWidget:
    """Pans a view through the first 20 s, which every recording on offer has."""
    return slider("Start", float(value), 0.0, 20.0 - view_s, 0.5, unit="s")


def provenance(recording: Recording) -> str:
    """What a figure from this recording is, to end a caption with."""
    return SIMULATED if recording.simulated else "Measured on real data."
