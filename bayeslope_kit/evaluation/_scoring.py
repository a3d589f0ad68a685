"""Match detections to labels one to one, and count (lesson 1)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayeslope_kit.detection import kernel
from bayeslope_kit.recording import Floats, InputError, Ints, checked_rate, one_of

TOLERANCE_S = 0.15
#: Which beats count, in words that can follow a figure.
RULES = {
    "all": "all labelled beats",
    "standard": "the standard rule (without the first five minutes, or flutter)",
}
_LEARNING_S = 300.0


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else math.nan


@dataclass(frozen=True, eq=False, repr=False)
class Score:
    """Detections against labels. `score` returns it.

    Attributes
    ----------
    hits, false_beats : array of int
        The sample numbers of the detections that match a label, and of those that match none.
    misses : array of int
        The sample numbers of the labels that no detection matches. `len` gives each count.
    errors : int
        The number of misses and false beats.
    offsets_ms : array
        Detection minus label, for each hit. `timing_mean_ms` and `timing_sd_ms` sum them up.
    f1, ppv, sensitivity, error_rate : float
        In %, and NaN where there is nothing to count.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> scored = bk.score([100, 352, 600], [100, 350, 480, 600], fs=250)
    >>> scored.misses, scored.sensitivity
    (array([480]), 75.0)
    """

    hits: Ints
    false_beats: Ints
    misses: Ints
    offsets_ms: Floats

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


def sample_numbers(values: Any, what: str) -> Ints:
    """`values` in order, if they are whole numbers in one row."""
    try:
        numbers = np.asarray(values)
    except ValueError:  # rows of different lengths
        numbers = np.asarray(None)
    kind = numbers.dtype.kind
    whole = kind == "f" and np.all(np.isfinite(numbers) & (numbers == np.floor(numbers)))
    if numbers.ndim != 1 or not (kind in "iu" or whole):
        raise InputError(f"The {what} must be a list of whole sample numbers, not times or None.")
    return np.sort(numbers.astype(np.int64))


def score(
    peaks: Any,
    beats: Any,
    fs: float,
    tolerance_s: float = TOLERANCE_S,
    *,
    rule: str = "all",
    flutter: Any = None,
) -> Score:
    """Match detections to labels one to one, from the first label to the last.

    Parameters
    ----------
    peaks, beats : array of int
        The detected and the labelled beats, as sample numbers.
    fs : float
        Their sampling rate in Hz.
    tolerance_s : float
        How far a detection may lie from its label.
    rule : {"all", "standard"}
        The field's standard for the MIT-BIH sets (ANSI/AAMI EC57) leaves out the first five
        minutes, in which a detector may learn, and episodes of ventricular flutter.
    flutter : array of int, optional
        Those episodes, for the standard rule: pass the recording's `flutter`.

    Returns
    -------
    Score

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> bk.score([100, 352, 420, 600], [100, 350, 600], fs=250)
    <Score: F1 85.7 %, 3 hits, 0 missed, 1 false>
    """
    peaks, beats = sample_numbers(peaks, "peaks"), sample_numbers(beats, "labelled beats")
    fs = checked_rate(fs)
    if not tolerance_s >= 0:
        raise InputError(f"The tolerance must be 0 s or more, not {tolerance_s!r}.")
    if one_of("rule", rule, RULES) == "standard":
        peaks, beats = (_after_learning(marks, fs, flutter) for marks in (peaks, beats))
        if not len(beats):
            raise InputError(
                "The standard rule skips the first five minutes, and no label comes later: "
                "score all beats",
                argument="rule",
            )
    tolerance = tolerance_s * fs + 1e-9
    if len(beats):
        first = 0 if rule == "standard" else beats[0] - tolerance
        peaks = peaks[(peaks >= first) & (peaks <= beats[-1] + tolerance)]
    partner = _match(peaks, beats, tolerance)
    hit = partner >= 0
    missed = np.ones(len(beats), bool)
    missed[partner[hit]] = False
    offsets_ms = (peaks[hit] - beats[partner[hit]]) * (1000 / fs)
    return Score(peaks[hit], peaks[~hit], beats[missed], offsets_ms)


def _after_learning(marks: Ints, fs: float, flutter: Any) -> Ints:
    counts = marks >= _LEARNING_S * fs
    for start, stop in np.reshape([] if flutter is None else flutter, (-1, 2)):
        counts &= (marks < start) | (marks >= stop)
    return marks[counts]


def pool(scores: Iterable[Score]) -> Score:
    """One score for several recordings, in which every beat weighs the same."""
    none = np.empty(0, np.int64)
    parts: list[tuple[np.ndarray, ...]] = [(none, none, none, np.empty(0))]
    parts += [(s.hits, s.false_beats, s.misses, s.offsets_ms) for s in scores]
    return Score(*(np.concatenate(column) for column in zip(*parts, strict=True)))
