"""Three ways to treat samples that never arrived."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection import Result, detect
from bayeslope_kit.recording import Floats, Recording


class Dropout(NamedTuple):
    recording: Recording  #: as the detector was given it
    result: Result
    rr_s: Floats  #: the interval that ends at each beat, as this treatment counts it

    @property
    def heart_rate_bpm(self) -> float:
        return 60 / float(np.nanmean(self.rr_s))


def dropout(recording: Recording, start_s: float, length_s: float, treatment: str) -> Dropout:
    """Lose some samples, then "mark" them, "count" the interval across them, or "delete" them."""
    lost = slice(round(start_s * recording.fs), round((start_s + length_s) * recording.fs))
    signal = recording.signal.copy()
    signal[lost] = np.nan
    if treatment == "delete":
        signal = np.delete(signal, lost)
    result = detect(signal, recording.fs)
    every_s = np.diff(result.peaks, prepend=np.nan) / recording.fs
    rr_s = every_s if treatment == "count" else result.rr_s
    return Dropout(replace(recording, signal=signal, beats=None), result, rr_s)
