"""The recordings and cohorts that panels offer."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import ipywidgets as widgets

from bayeslope_kit.datasets import (
    DATASETS,
    Dataset,
    default_cohort,
    simulated_cohort,
)
from bayeslope_kit.recording import PHASES, Cohort, Recording
from bayeslope_kit.ui._data_choice import DataChoice, Offers

#: Simulated subjects whose order of difficulty follows the paper's best, average and worst case.
EASY, AVERAGE, HARD = 16, 3, 7
SIMULATED = "Measured on simulated data."
#: About the simulated cohort's length, so that a panel follows its sliders on any set.
_MOST_MINUTES = 50


def simulated(subject: int, phase: int) -> Recording:
    return simulated_cohort().recordings[(subject - 1) * len(PHASES) + phase - 1]


def cohorts() -> tuple[Cohort, ...]:
    """The paper's dataset, if it has been fetched, and then the simulated cohort."""
    return tuple(dict.fromkeys((default_cohort(), simulated_cohort())))


def cohort_choice(start: Cohort | None = None) -> DataChoice:
    """The simulated cohort and every dataset. It starts on `start`, or else on the default."""
    own: Offers = {simulated_cohort().name: simulated_cohort}
    paper = DATASETS["exercise"]
    first = paper.title if paper.present else simulated_cohort().name
    if start is not None:
        taken = start.name in (*own, *(source.title for source in DATASETS.values()))
        first = f"{start.name} (yours)" if taken else start.name
        own = {first: lambda: start, **own}
    return DataChoice("Cohort", own, _whole_set, first)


def recording_choice(start: Recording | None = None) -> DataChoice:
    """Simulated examples, and every recording of every dataset."""
    start = start or simulated(AVERAGE, 3)
    options = {
        f"Simulated, {kind} subject: {PHASES[phase - 1]}": simulated(subject, phase)
        for kind, subject in (("easy", EASY), ("average", AVERAGE), ("hard", HARD))
        for phase in range(1, len(PHASES) + 1)
    }
    if start not in options.values():
        options = {start.name or "Your recording": start, **options}
    first = next(label for label, recording in options.items() if recording is start)
    own = {label: partial(options.get, label) for label in options}
    return DataChoice("Recording", own, _each_recording, first)


def _whole_set(source: Dataset) -> Offers:
    return {source.title: partial(source.load, _MOST_MINUTES)}


def _each_recording(source: Dataset) -> Offers:
    return {f"{source.title}: {name}": read for name, read in source.readers().items()}


def up_to_the_end(
    control: widgets.ValueWidget, recordings: DataChoice, last: Callable[[Recording], float]
) -> widgets.ValueWidget:
    """A slider that reaches `last(recording)`, whichever recording is chosen."""

    def fit(_: object = None) -> None:
        steps = math.floor((last(recordings.value) - control.min) / control.step)
        control.max = round(control.min + max(steps, 0) * control.step, 9)

    recordings.observe(fit, "value")
    fit()
    return control


def provenance(recording: Recording) -> str:
    """What a figure from this recording is, to end a caption with."""
    if recording.simulated:
        return SIMULATED
    model_labelled = any("model-labelled" in note for note in recording.notes)
    return f"Measured on real{', model-labelled' if model_labelled else ''} data."
