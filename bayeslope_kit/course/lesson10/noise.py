"""Noise laid over a few seconds of real ECG."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from bayeslope_kit.course.shared.signals import cut
from bayeslope_kit.datasets import band_noise, real_recording
from bayeslope_kit.recording import Recording

NOISY_S = (8.0, 20.0)
LENGTH_S = 30.0


@lru_cache(maxsize=32)
def with_noise(rms_mv: float) -> Recording:
    """Half a minute of the real excerpt, with simulated noise in the QRS's own band."""
    ecg = cut(real_recording(labelled=True), 0, LENGTH_S)
    noise = band_noise(len(ecg.signal), ecg.fs, 3.0, 30.0, np.random.default_rng(0))
    noisy = (ecg.time_s >= NOISY_S[0]) & (ecg.time_s < NOISY_S[1])
    return replace(ecg, signal=ecg.signal + rms_mv * noise * noisy)
