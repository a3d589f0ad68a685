"""The frequencies in each part of an ECG, and what a band-pass leaves of them."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np
from scipy import signal

from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.course.shared.signals import clean, labels
from bayeslope_kit.detection import FS_HZ, samples
from bayeslope_kit.recording import Floats, Recording

_LENGTH = 1024
HZ = np.fft.rfftfreq(_LENGTH, 1 / FS_HZ)


@cache
def spectra() -> dict[str, Floats]:
    """The power at each of `HZ` in the simulator's parts: one beat at 120 bpm, and its noises."""
    whole, without_t = clean(3, 120), clean(3, 120, t_over_r=0)
    r = labels(whole)[2]
    waves = {
        "QRS": without_t.signal[r - samples(0.06) : r + samples(0.14)],
        "T wave": (whole.signal - without_t.signal)[r : r + samples(0.4)],
    }
    noises = {
        "sway": clean(240, 120, r_uv=0, sway_uv=100).signal,
        "muscle": clean(240, 120, r_uv=0, muscle_uv=100).signal,
    }
    return {
        **{name: np.abs(np.fft.rfft(wave, _LENGTH)) ** 2 for name, wave in waves.items()},
        **{n: signal.welch(x, nperseg=_LENGTH // 2, nfft=_LENGTH)[1] for n, x in noises.items()},
    }


def _band_pass(band_hz: tuple[float, float]) -> Floats:
    return signal.butter(2, band_hz, "bandpass", fs=FS_HZ, output="sos")


def energy_left(band_hz: tuple[float, float]) -> dict[str, float]:
    """The % of each part's energy that passes. Forwards and then backwards squares the gain."""
    gain = np.abs(signal.sosfreqz(_band_pass(band_hz), HZ, fs=FS_HZ)[1]) ** 2
    return {name: 100 * float(gain**2 @ power / power.sum()) for name, power in spectra().items()}


@lru_cache(maxsize=2)
def band_passed(recording: Recording, band_hz: tuple[float, float]) -> Floats:
    """At 250 Hz, like the recording's trace."""
    return signal.sosfiltfilt(_band_pass(band_hz), np.nan_to_num(run(recording).trace.signal))
