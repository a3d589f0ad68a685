"""One beat of a steady heart, made smaller and earlier: where does a detector stop marking it?"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from bayeslope_kit.course.shared.signals import clean, labels, with_small_beats
from bayeslope_kit.datasets import band_noise
from bayeslope_kit.detection import Parameters, detect
from bayeslope_kit.recording import Bools, Recording

DURATION_S = 12.0
SIZES = range(0, 101, 10)  #: % of the other beats
EARLY = range(0, 51, 10)  #: % of the interval
_BPM, _ODD = 75, 9
_QRS_S, _SAME_WAVE_S = 0.1, 0.06


@lru_cache(maxsize=8)
def odd_wave(size: int, early: int, noise_uv: float) -> tuple[Recording, int]:
    """The recording, and the sample at which a lone QRS stands in for one beat."""
    heart = clean(DURATION_S, _BPM)
    due, reach = labels(heart)[_ODD], round(_QRS_S * heart.fs)
    at, around = due - round(early / 100 * 60 / _BPM * heart.fs), np.arange(-reach, reach + 1)
    signal = with_small_beats(heart, _ODD, 0).signal
    signal[at + around] += size / 100 * heart.signal[due + around]
    signal += noise_uv * band_noise(len(signal), heart.fs, 4, 30, np.random.default_rng(0))
    return replace(heart, signal=signal, beats=None), int(at)


def is_marked(size: int, early: int, noise_uv: float, p: Parameters) -> bool:
    recording, at = odd_wave(size, early, noise_uv)
    return bool((abs(detect(recording, preset=p).peaks - at) < _SAME_WAVE_S * recording.fs).any())


@lru_cache(maxsize=8)
def verdicts(noise_uv: float, p: Parameters) -> Bools:
    """`is_marked`, with a row for each of `SIZES` and a column for each of `EARLY`."""
    return np.array([[is_marked(size, early, noise_uv, p) for early in EARLY] for size in SIZES])
