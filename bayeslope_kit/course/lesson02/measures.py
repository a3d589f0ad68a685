"""What each preprocessing stage removes and what it keeps (lesson 2)."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from bayeslope_kit.course.shared.signals import clean, hiss, labels, with_small_beats
from bayeslope_kit.detection import Parameters, baseline, morphological_filter, relative_energy
from bayeslope_kit.recording import Floats, Ints

SMALL_BEAT = 6  # which beat of a clean recording is made small


def without_baseline(signal_uv: Floats, p: Parameters) -> Floats:
    return signal_uv - baseline(signal_uv, p)


def height_kept(output: Floats, original: Floats, beats: Ints) -> float:
    """The mean R height after a stage, in % of that before it."""
    return 100 * float(output[beats].mean() / original[beats].mean())


def disturbance_left(output: Floats, clean_output: Floats, disturbance: Floats) -> float:
    """How far a disturbance still moves a stage's output, in % of its own spread."""
    spread = np.std(disturbance)
    return 100 * float(np.std(output - clean_output) / spread) if spread else 0.0


def relative_height(signal: Floats, beats: Ints, n: int) -> float:
    """The height of beat `n`, in % of the median beat's."""
    return 100 * float(signal[beats[n]] / np.median(signal[beats]))


@lru_cache(maxsize=256)
def noise_step(noise_uv: int, p: Parameters) -> tuple[Floats, Floats, tuple[float, float]]:
    """The signal before and after the short element, and the % of R height and of noise left."""
    heart = clean(8, 90, s_over_r=0.4)
    signals = heart.signal + hiss(len(heart.signal), noise_uv), heart.signal
    before, clean_before = (without_baseline(x, p) for x in signals)
    after, clean_after = (morphological_filter(x, p) for x in signals)
    kept = height_kept(clean_after, clean_before, labels(heart))
    return before, after, (kept, disturbance_left(after, clean_after, before - clean_before))


def small_beat_heights(bpm: int, size: float, p: Parameters) -> tuple[float, float]:
    """The small beat against the others, before and after Rel-En."""
    recording = with_small_beats(clean(20, bpm), SMALL_BEAT, size)
    filtered = morphological_filter(recording.signal, p)
    stages = filtered, relative_energy(filtered, p)
    before, after = (relative_height(x, labels(recording), SMALL_BEAT) for x in stages)
    return before, after


@lru_cache(maxsize=32)
def shrinking(bpm: int, p: Parameters) -> Floats:
    """`small_beat_heights` from no beat to a full one: a row for before, a row for after."""
    return np.array([small_beat_heights(bpm, size, p) for size in np.linspace(0, 1, 14)]).T


def steady_sway(time_s: Floats, height_uv: float, hz: float) -> Floats:
    return height_uv * np.sin(2 * np.pi * hz * time_s)
