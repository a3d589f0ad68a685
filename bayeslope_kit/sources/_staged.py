"""Simulated ECG in which a lesson decides when each beat comes and how large it is."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from bayeslope_kit.recording import Floats, Recording
from bayeslope_kit.sources._simulator import simulate

RR_S = 0.5
ODD_BEAT_S, PAUSE_S = 6.0, 9.0
_FS_HZ, _DURATION_S, _BEFORE_S = 250.0, 12.25, 0.19


@lru_cache(maxsize=4)
def _one_beat(t_over_r: float) -> Floats:
    """A clean beat, from `_BEFORE_S` ahead of its R peak, that starts and ends at zero."""
    quiet = {"rr_variability": 0, "amplitude_swing": 0, "muscle_uv": 0, "sway_uv": 0}
    steady = simulate(3, 60 / RR_S, t_over_r=t_over_r, **quiet)
    assert steady.beats is not None
    start = steady.beats[2] - round(_BEFORE_S * _FS_HZ)
    beat = steady.signal[start : start + round(RR_S * _FS_HZ)]
    return beat - np.linspace(beat[0], beat[-1], len(beat))


def _staged(beats_s: Floats, sizes: Floats, t_over_r: float = 0.3) -> Recording:
    signal = simulate(_DURATION_S, r_uv=0, muscle_uv=25, sway_uv=20).signal.copy()
    beats, beat = np.round(beats_s * _FS_HZ).astype(np.int64), _one_beat(t_over_r)
    for start, size in zip(beats - round(_BEFORE_S * _FS_HZ), sizes, strict=True):
        signal[start : start + len(beat)] += size * beat
    return Recording(signal, _FS_HZ, beats, "staged ECG", "µV", simulated=True)


def _steady_s() -> Floats:
    return np.arange(RR_S, _DURATION_S - RR_S, RR_S)


def small_beat(size: float, late_s: float = 0.0) -> Recording:
    """120 bpm, with the beat due at `ODD_BEAT_S` scaled by `size` and moved by `late_s`."""
    odd = np.isclose(_steady_s(), ODD_BEAT_S)
    return _staged(_steady_s() + late_s * odd, np.where(odd, size, 1.0))
