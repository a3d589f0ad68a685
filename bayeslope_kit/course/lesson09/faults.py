"""Hardships to add to a labelled recording."""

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


def _plus(recording: Recording, swings: Floats) -> Recording:
    return replace(recording, signal=recording.signal + _swing(recording) * swings)


def _bells(recording: Recording, at_s: Floats, width_s: float) -> Floats:
    z = (recording.time_s[:, None] - at_s) / width_s
    return np.exp(-0.5 * np.minimum(z * z, 100)).sum(axis=1)


def _noise(recording: Recording, low_hz: float, high_hz: float) -> Floats:
    rng = np.random.default_rng(0)
    return band_noise(len(recording.signal), recording.fs, low_hz, high_hz, rng)


def _motion(recording: Recording, strength: float) -> Recording:
    return _plus(recording, 0.35 * strength * _noise(recording, 1, 5))


def _alternating(recording: Recording, strength: float) -> Recording:
    return with_small_beats(recording, slice(1, None, 2), 1 - 0.75 * strength)


def _drop(recording: Recording, strength: float) -> Recording:
    gain = np.interp(recording.time_s, (7.9, 8.1), (1, 0.02**strength))
    return replace(recording, signal=recording.signal * gain)


def _knock(recording: Recording, strength: float) -> Recording:
    return _plus(recording, 30 * strength * _bells(recording, np.array([1.0, 1.08, 1.16]), 0.012))


def _blips(recording: Recording, strength: float) -> Recording:
    early_s = labels(recording)[5::3] / recording.fs - 0.19
    return _plus(recording, 0.8 * strength * _bells(recording, early_s, 0.01))


def _swapped(recording: Recording, strength: float) -> Recording:
    return replace(recording, signal=-recording.signal) if strength > 0 else recording


def _bigeminy(recording: Recording, strength: float) -> Recording:
    """Every second beat gives way to a wide one, up to 40 % early, whose T wave points down."""
    if not strength:
        return recording
    beats = labels(recording).copy()
    beats[1::2] -= np.round(0.4 * strength * np.diff(beats)[::2]).astype(np.int64)
    at_s = beats[1::2] / recording.fs
    wide = _bells(recording, at_s, 0.03) - 0.3 * _bells(recording, at_s + 0.2, 0.05)
    normal = with_small_beats(recording, slice(1, None, 2), 0).signal
    return replace(recording, signal=normal + 0.6 * _swing(recording) * wide, beats=beats)


def _pause(recording: Recording, strength: float) -> Recording:
    """The heart rests from 6 s, for up to 4 s. The muscles around it do not."""
    beats = labels(recording)
    resting = (beats >= 6 * recording.fs) & (beats < (6 + 4 * strength) * recording.fs)
    quiet = replace(with_small_beats(recording, resting, 0), beats=beats[~resting])
    return _plus(quiet, 0.05 * _noise(recording, 4, 30))


def _loose_lead(recording: Recording, strength: float) -> Recording:
    """Only noise from 4 s, for up to 8 s. The heart beats on, so the labels stay."""
    off = (recording.time_s >= 4) & (recording.time_s < 4 + 8 * strength)
    noise = 0.2 * _swing(recording) * _noise(recording, 1, 40)
    return replace(recording, signal=np.where(off, noise, recording.signal))


def _muscle(recording: Recording, strength: float) -> Recording:
    return _plus(recording, 0.16 * strength * _noise(recording, 10, 60))


def _paced(recording: Recording, strength: float) -> Recording:
    """A spike of one sample, 200 ms before each beat, as from a pacemaker in the atrium."""
    spikes = labels(recording) - round(0.2 * recording.fs)
    return _plus(recording, 6 * strength * np.isin(np.arange(len(recording.signal)), spikes))


def _tall_t(recording: Recording, strength: float) -> Recording:
    beats_s = labels(recording) / recording.fs
    t_waves_s = beats_s + 0.1 + 0.2 * np.median(np.diff(beats_s))  # where the simulator has them
    return _plus(recording, 0.8 * strength * _bells(recording, t_waves_s, 0.028))


HARDSHIPS: dict[str, Callable[[Recording, float], Recording]] = {
    "Motion artefact": _motion,
    "Muscle noise": _muscle,
    "Loose lead": _loose_lead,
    "Amplitude drops at 8 s": _drop,
    "A knock at the start": _knock,
    "Blips before beats": _blips,
    "Electrodes swapped": _swapped,
    "Every second beat small": _alternating,
    "Bigeminy": _bigeminy,
    "A pause": _pause,
    "Tall T waves": _tall_t,
    "Pacing spikes": _paced,
}


@lru_cache(maxsize=16)
def with_hardship(recording: Recording, hardship: str, strength: float) -> Recording:
    """The recording under one of the `HARDSHIPS`, with `strength` from 0 (none) to 1."""
    centred = replace(recording, signal=recording.signal - np.median(recording.signal))
    return HARDSHIPS[hardship](centred, strength)
