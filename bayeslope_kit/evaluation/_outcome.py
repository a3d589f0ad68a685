"""One method on one recording, and figures pooled over several."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bayeslope_kit.detection import Result
from bayeslope_kit.evaluation._scoring import Score, pool, score
from bayeslope_kit.recording import InputError, Ints, Recording, one_of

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


def method_name(method: str) -> str:
    """A user's detector goes by the name that they gave it."""
    return METHOD_NAMES.get(method, method)


@dataclass(frozen=True)
class Outcome:
    """Only our own designs have a result, and only a method with a known cost has an energy."""

    recording: Recording
    method: str
    score: Score
    result: Result | None = None
    energy_mj: float = math.nan  #: modelled, per 25.05 s

    def value(self, metric: str) -> float:
        """One figure for this recording alone; see `Comparison.value`."""
        return pooled(metric, [self])


def scored(peaks: Ints, recording: Recording, rule: str = "all") -> Score:
    try:
        return score(peaks, recording.beats, recording.fs, rule=rule, flutter=recording.flutter)
    except InputError as error:
        raise InputError(f"{recording.name}: {error}") from None


def pooled(metric: str, outcomes: Sequence[Outcome]) -> float:
    if one_of("metric", metric, METRICS) in _SCORED:
        return float(getattr(pool(outcome.score for outcome in outcomes), metric))
    if metric == "triggered_share":
        windows = [outcome.result.triggered for outcome in outcomes if outcome.result]
        return float(np.concatenate(windows).mean()) if windows else math.nan
    energies_mj = np.array([outcome.energy_mj for outcome in outcomes] or [math.nan])
    return float(energies_mj.mean() if metric == "energy_mj" else energies_mj.std())
