"""One design on one recording, with its workings and its score."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from bayeslope_kit.detection import PAPER, Parameters, Result, Trace, detect
from bayeslope_kit.evaluation import Score, score
from bayeslope_kit.recording import Recording


class Run(NamedTuple):
    recording: Recording
    result: Result
    trace: Trace
    score: Score | None  #: None without labels


@lru_cache(maxsize=8)
def run(recording: Recording, p: Parameters = PAPER, design: str = "reward") -> Run:
    """One design on one recording, with its workings."""
    result = detect(recording.signal, recording.fs, design, p, trace=True)
    assert result.trace is not None
    beats = recording.beats
    scored = None if beats is None else score(result.peaks, beats, recording.fs)
    return Run(recording, result, result.trace, scored)
