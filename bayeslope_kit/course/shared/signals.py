"""Simulated ECG that isolates one effect."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from bayeslope_kit.datasets import simulate
from bayeslope_kit.detection import FS_HZ
from bayeslope_kit.recording import Floats, Ints, Recording

_FLAWLESS = {"rr_variability": 0, "amplitude_swing": 0, "muscle_uv": 0, "sway_uv": 0}


@lru_cache(maxsize=32)
def clean(duration_s: float, heart_rate_bpm: float, **flaws: Any) -> Recording:
    """Identical beats at a steady rate, with only the flaws that are asked for."""
    return simulate(duration_s, heart_rate_bpm, **(_FLAWLESS | flaws))


def labels(recording: Recording) -> Ints:
    """The beats of a recording that is known to have labels."""
    assert recording.beats is not None
    return recording.beats


def true_heart_rate_bpm(recording: Recording) -> float:
    return 60 * recording.fs / float(np.diff(labels(recording)).mean())


def cut(recording: Recording, start_s: float, duration_s: float) -> Recording:
    """A stretch of a labelled recording, with its time counted from 0."""
    start, stop = round(start_s * recording.fs), round((start_s + duration_s) * recording.fs)
    beats = labels(recording)
    inside = beats[(beats >= start) & (beats < stop)]
    return replace(recording, signal=recording.signal[start:stop], beats=inside - start)


def with_small_beats(recording: Recording, which: Any, size: float) -> Recording:
    """The beats that `which` indexes, from P wave to T wave, multiplied by `size`."""
    beats = labels(recording)
    sizes = np.ones(len(beats))
    sizes[which] = size
    handovers = beats[:-1] + 0.6 * np.diff(beats)  # after one T wave and before the next P
    owner = np.searchsorted(handovers, np.arange(len(recording.signal)))
    return replace(recording, signal=recording.signal * sizes[owner])


def around(start_s: float, stop_s: float) -> slice:
    """The half minutes of a trace that a view touches. Limits from them hold still under a pan."""
    first, last = math.floor(max(start_s, 0) / 30), math.ceil(stop_s / 30)
    return slice(round(30 * first * FS_HZ), round(30 * last * FS_HZ))


def hiss(length: int, rms: float) -> Floats:
    """White noise, always the same."""
    return rms * np.random.default_rng(4).standard_normal(length)
