"""Faults to add to a labelled recording, real or simulated (lesson 9 and the ablation)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bayeslope_kit.course.shared.signals import labels, with_small_beats
from bayeslope_kit.datasets import band_noise
from bayeslope_kit.recording import Floats, Recording


def _swing(recording: Recording) -> float:
    return float(np.ptp(np.percentile(recording.signal, [0.5, 99.5])))


def _bells(recording: Recording, at_s: Floats, width_s: float) -> Floats:
    z = (recording.time_s[:, None] - at_s) / width_s
    return np.exp(-0.5 * np.minimum(z * z, 100)).sum(axis=1)


def _motion(recording: Recording, strength: float) -> Floats:
    noise = band_noise(len(recording.signal), recording.fs, 1.0, 5.0, np.random.default_rng(0))
    return recording.signal + 0.35 * strength * _swing(recording) * noise


def _alternating(recording: Recording, strength: float) -> Floats:
    return with_small_beats(recording, slice(1, None, 2), 1 - 0.75 * strength).signal


def _drop(recording: Recording, strength: float) -> Floats:
    gain = np.interp(recording.time_s, (7.9, 8.1), (1, 0.02**strength))
    return recording.signal * gain


def _knock(recording: Recording, strength: float) -> Floats:
    ringing = _bells(recording, np.array([1.0, 1.08, 1.16]), 0.012)
    return recording.signal + 30 * strength * _swing(recording) * ringing


def _blips(recording: Recording, strength: float) -> Floats:
    early_s = labels(recording)[5::3] / recording.fs - 0.19
    return recording.signal + 0.8 * strength * _swing(recording) * _bells(recording, early_s, 0.01)


def _swapped(recording: Recording, strength: float) -> Floats:
    return -recording.signal if strength > 0 else recording.signal


HARDSHIPS: dict[str, Callable[[Recording, float], Floats]] = {
    "Motion artefact": _motion,
    "Every second beat small": _alternating,
    "Amplitude drops at 8 s": _drop,
    "A knock at the start": _knock,
    "Blips before beats": _blips,
    "Electrodes swapped": _swapped,
}


@lru_cache(maxsize=16)
def with_hardship(recording: Recording, hardship: str, strength: float) -> Recording:
    """The same beats under one of the `HARDSHIPS`, with `strength` from 0 (none) to 1."""
    centred = replace(recording, signal=recording.signal - np.median(recording.signal))
    return replace(recording, signal=HARDSHIPS[hardship](centred, strength))
