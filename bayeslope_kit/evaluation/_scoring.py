"""Match detections to labels one to one, and count (lesson 1)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayeslope_kit.detection import kernel
from bayeslope_kit.recording import Floats, InputError, Ints, checked_rate

TOLERANCE_S = 0.15


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else math.nan


@dataclass(frozen=True, eq=False, repr=False)
class Score:
    """Detections against labels. Rates are in %, and NaN where there is nothing to count."""

    hits: Ints  #: detections that match a label
    false_beats: Ints  #: detections that match none
    misses: Ints  #: labels that no detection matches
    offsets_ms: Floats  #: detection minus label, for each hit

    @property
    def f1(self) -> float:
        return _percent(len(self.hits), len(self.hits) + self.errors / 2)

    @property
    def errors(self) -> int:
        return len(self.false_beats) + len(self.misses)

    @property
    def error_rate(self) -> float:
        """The paper's ErrRate%: 100 − F1."""
        return 100 - self.f1

    @property
    def sensitivity(self) -> float:
        return _percent(len(self.hits), len(self.hits) + len(self.misses))

    @property
    def ppv(self) -> float:
        return _percent(len(self.hits), len(self.hits) + len(self.false_beats))

    @property
    def timing_mean_ms(self) -> float:
        return float(self.offsets_ms.mean()) if len(self.hits) else math.nan

    @property
    def timing_sd_ms(self) -> float:
        return float(self.offsets_ms.std()) if len(self.hits) else math.nan

    def __repr__(self) -> str:
        return (
            f"<Score: F1 {self.f1:.1f} %, {len(self.hits)} hits, {len(self.misses)} missed, "
            f"{len(self.false_beats)} false>"
        )


@kernel
def _match(peaks: Ints, labels: Ints, tolerance: float) -> Ints:
    """For each peak the index of its label, or −1. A nearer rival wins, unless it has a better."""
    partner = np.full(len(peaks), -1, np.int64)
    p = b = 0
    while p < len(peaks) and b < len(labels):
        distance = abs(peaks[p] - labels[b])
        next_peak = abs(peaks[p + 1] - labels[b]) if p + 1 < len(peaks) else math.inf
        next_label = abs(peaks[p] - labels[b + 1]) if b + 1 < len(labels) else math.inf
        both = p + 1 < len(peaks) and b + 1 < len(labels)
        next_pair = abs(peaks[p + 1] - labels[b + 1]) if both else math.inf
        if peaks[p] < labels[b] - tolerance or (next_peak < distance and next_peak <= next_pair):
            p += 1
        elif distance > tolerance or (next_label < distance and next_label <= next_pair):
            b += 1
        else:
            partner[p] = b
            p, b = p + 1, b + 1
    return partner


def _sample_numbers(values: Any, what: str) -> Ints:
    numbers = np.asarray(values)
    kind = numbers.dtype.kind
    if numbers.ndim != 1 or not (kind in "iu" or (kind == "f" and np.all(numbers % 1 == 0))):
        raise InputError(f"The {what} must be a list of whole sample numbers, not times or None.")
    return np.sort(numbers.astype(np.int64))


def score(peaks: Any, beats: Any, fs: float, tolerance_s: float = TOLERANCE_S) -> Score:
    """Score detected `peaks` against labelled `beats`, both as sample numbers at `fs` Hz.

    Only the span from the first label to the last, plus the tolerance, counts.
    """
    peaks, beats = _sample_numbers(peaks, "peaks"), _sample_numbers(beats, "labelled beats")
    fs = checked_rate(fs)
    if not tolerance_s >= 0:
        raise InputError(f"The tolerance must be 0 s or more, not {tolerance_s!r}.")
    tolerance = tolerance_s * fs + 1e-9
    if len(beats):
        peaks = peaks[(peaks >= beats[0] - tolerance) & (peaks <= beats[-1] + tolerance)]
    partner = _match(peaks, beats, tolerance)
    hit = partner >= 0
    missed = np.ones(len(beats), bool)
    missed[partner[hit]] = False
    offsets_ms = (peaks[hit] - beats[partner[hit]]) * (1000 / fs)
    return Score(peaks[hit], peaks[~hit], beats[missed], offsets_ms)


def pool(scores: Iterable[Score]) -> Score:
    """One score for several recordings, in which every beat weighs the same."""
    none = np.empty(0, np.int64)
    parts: list[tuple[np.ndarray, ...]] = [(none, none, none, np.empty(0))]
    parts += [(s.hits, s.false_beats, s.misses, s.offsets_ms) for s in scores]
    return Score(*(np.concatenate(column) for column in zip(*parts, strict=True)))
