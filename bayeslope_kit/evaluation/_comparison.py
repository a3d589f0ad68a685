"""Score the designs, and any baselines, over a cohort (lesson 6)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bayeslope_kit.detection import DESIGNS, Parameters, Result, detect_designs, resolve, rr_ratios
from bayeslope_kit.energy import PAPER_MAPPING, Mapping, estimate_energy
from bayeslope_kit.evaluation._baselines import baseline_peaks
from bayeslope_kit.evaluation._scoring import Score, pool, score
from bayeslope_kit.recording import Cohort, Floats, InputError, Recording

METHOD_NAMES = {
    "reward": "REWARD",
    "bayeslope": "BayeSlope",
    "adaptive": "Adaptive",
    "gqrs": "GQRS",
    "xqrs": "XQRS",
    "sleepecg": "SleepECG",
}
_SCORED = ("f1", "ppv", "sensitivity", "error_rate", "timing_mean_ms", "timing_sd_ms")
METRICS = (*_SCORED, "triggered_share", "energy_mj", "energy_sd_mj")


@dataclass(frozen=True)
class Outcome:
    """One method on one recording. A baseline has no result and no energy."""

    recording: Recording
    method: str
    score: Score
    result: Result | None = None
    energy_mj: float = math.nan  #: modelled, per 25.05 s

    def value(self, metric: str) -> float:
        """One figure for this recording alone; see `Comparison.value`."""
        return _pooled(metric, [self])


def _pooled(metric: str, outcomes: Sequence[Outcome]) -> float:
    if metric not in METRICS:
        raise InputError(f"Unknown metric {metric!r}: use one of {', '.join(METRICS)}.")
    if metric in _SCORED:
        return float(getattr(pool(outcome.score for outcome in outcomes), metric))
    windows = [outcome.result.triggered for outcome in outcomes if outcome.result]
    if not windows:
        return math.nan
    if metric == "triggered_share":
        return float(np.concatenate(windows).mean())
    energies_mj = np.array([outcome.energy_mj for outcome in outcomes])
    return float(energies_mj.mean() if metric == "energy_mj" else energies_mj.std())


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Every method's outcome on every recording of a cohort."""

    cohort: Cohort
    parameters: Parameters
    outcomes: tuple[Outcome, ...]

    @property
    def preset(self) -> str:
        return self.parameters.name

    @property
    def methods(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(outcome.method for outcome in self.outcomes))

    @property
    def phases(self) -> tuple[int, ...]:
        """The exercise phases, from 1 to 5, that the cohort has."""
        return tuple(sorted({r.phase for r in self.cohort if r.phase is not None}))

    def select(
        self, method: str, phase: int | None = None, subject: str | None = None
    ) -> list[Outcome]:
        return [
            outcome
            for outcome in self.outcomes
            if outcome.method == method
            and phase in (None, outcome.recording.phase)
            and subject in (None, outcome.recording.subject)
        ]

    def value(
        self, metric: str, method: str, phase: int | None = None, subject: str | None = None
    ) -> float:
        """One figure, pooled over the recordings chosen; NaN where there is none.

        `metric` is "f1", "ppv", "sensitivity" or "error_rate" (%), "timing_mean_ms",
        "timing_sd_ms", "triggered_share" (0 to 1), or "energy_mj" or "energy_sd_mj"
        (modelled, per 25.05 s).
        """
        chosen = self.select(method, phase, subject)
        if not chosen and method not in self.methods:
            raise InputError(f"{method!r} was not run: use one of {', '.join(self.methods)}.")
        return _pooled(metric, chosen)

    def __repr__(self) -> str:
        scores = ", ".join(f"{METHOD_NAMES[m]} {self.value('f1', m):.1f}" for m in self.methods)
        return f"<Comparison, {self.preset} preset: F1 % {scores}; {self.cohort.provenance}>"


def baseline_outcome(name: str, recording: Recording) -> Outcome:
    peaks = baseline_peaks(name, recording)
    return Outcome(recording, name, score(peaks, recording.beats, recording.fs))


def design_outcomes(
    recording: Recording,
    p: Parameters,
    mapping: Mapping = PAPER_MAPPING,
    designs: Sequence[str] = DESIGNS,
) -> list[Outcome]:
    try:
        results = detect_designs(recording.signal, recording.fs, designs, p)
    except InputError as error:
        raise InputError(f"{recording.name}: {error}") from None
    return [
        Outcome(
            recording,
            design,
            score(result.peaks, recording.beats, recording.fs),
            result,
            estimate_energy(result, mapping).per_segment_mj,
        )
        for design, result in results.items()
    ]


def compare(
    cohort: Cohort,
    preset: str | Parameters = "paper",
    *,
    designs: Sequence[str] = DESIGNS,
    baselines: Sequence[str] = (),
    mapping: Mapping = PAPER_MAPPING,
    progress: Callable[[Sequence[Recording]], Iterable[Recording]] = iter,
) -> Comparison:
    """Run and score the designs on every recording.

    `baselines` may name "gqrs", "xqrs" and "sleepecg"; the first two are slow. `progress`
    wraps the loop over recordings, as `tqdm` does.
    """
    if not isinstance(cohort, Cohort):
        raise InputError("compare takes a Cohort: use simulated_cohort() or read_cohort(folder).")
    p, outcomes = resolve(preset), []
    for recording in progress(cohort.recordings):
        if recording.beats is None:
            raise InputError(f"{recording.name} has no labels to score against: leave it out.")
        outcomes += design_outcomes(recording, p, mapping, designs)
        outcomes += [baseline_outcome(name, recording) for name in baselines]
    return Comparison(cohort, p, tuple(outcomes))


def ratios_by_subject(
    comparison: Comparison, design: str = "bayeslope", phase: int | None = None
) -> dict[str, Floats]:
    """The RR ratios in a design's output: what the paper learns its tails from."""
    found: dict[str, list[Floats]] = {}
    for outcome in comparison.select(design, phase):
        if outcome.result:
            found.setdefault(outcome.recording.subject, []).append(rr_ratios(outcome.result.peaks))
    return {subject: np.concatenate(parts) for subject, parts in found.items()}


def energy_saved_percent(comparison: Comparison, phase: int | None = None) -> float:
    """By the adaptive design, against running BayeSlope always. Modelled."""
    adaptive, always = (comparison.value("energy_mj", d, phase) for d in ("adaptive", "bayeslope"))
    return 100 * (1 - adaptive / always)
