"""Simulated ECG at 120 bpm in which a lesson decides when a beat comes and how large it is."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from bayeslope_kit.datasets import simulate
from bayeslope_kit.recording import Floats, Recording

RR_S = 0.5
ODD_BEAT_S, PAUSE_S = 6.0, 8.5
_FS_HZ, _DURATION_S = 250.0, 12.2
_BEFORE_S, _QRS_ENDS_S = 0.19, 0.1  # from the R peak
_STEADY_S = np.arange(RR_S, _DURATION_S - RR_S, RR_S)


@lru_cache(maxsize=4)
def _one_beat(t_over_r: float) -> Floats:
    """A clean beat, from `_BEFORE_S` ahead of its R peak, that starts and ends at zero."""
    steady = simulate(
        3, 60 / RR_S, t_over_r=t_over_r, rr_variability=0, amplitude_swing=0, muscle_uv=0, sway_uv=0
    )
    assert steady.beats is not None
    start = steady.beats[2] - round(_BEFORE_S * _FS_HZ)
    beat = steady.signal[start : start + round(RR_S * _FS_HZ)]
    return beat - np.linspace(beat[0], beat[-1], len(beat))


def _staged(
    beats_s: Floats, sizes: Floats, t_over_r: float = 0.3, extra_uv: Floats | float = 0.0
) -> Recording:
    """`sizes` scales each QRS complex, and leaves its T wave as it is."""
    signal = simulate(_DURATION_S, r_uv=0, muscle_uv=15, sway_uv=20).signal + extra_uv
    beats, beat = np.round(beats_s * _FS_HZ).astype(np.int64), _one_beat(t_over_r)
    from_r_s = np.arange(len(beat)) / _FS_HZ - _BEFORE_S
    for start, size in zip(beats - round(_BEFORE_S * _FS_HZ), sizes, strict=True):
        gain = np.interp(from_r_s, (_QRS_ENDS_S, _QRS_ENDS_S + 0.04), (size, 1))
        signal[start : start + len(beat)] += gain * beat
    return Recording(signal, _FS_HZ, beats, "staged ECG", "µV", simulated=True)


@lru_cache(maxsize=8)
def small_beat(size: float, early_s: float = 0.0, twitch_uv: float | None = None) -> Recording:
    """The beat due at `ODD_BEAT_S` has its QRS scaled by `size`, and comes `early_s` too soon.

    With `twitch_uv`, the heart also skips the beat due at `PAUSE_S`, and a muscle twitches then.
    """
    beats_s, twitch = _STEADY_S, np.zeros(1)
    if twitch_uv is not None:
        beats_s = beats_s[beats_s != PAUSE_S]
        z = (np.arange(round(_DURATION_S * _FS_HZ)) / _FS_HZ - PAUSE_S) / 0.012
        twitch = twitch_uv * np.exp(-0.5 * z * z)
    odd = beats_s == ODD_BEAT_S
    return _staged(beats_s - early_s * odd, np.where(odd, size, 1.0), extra_uv=twitch)


@lru_cache(maxsize=8)
def small_beats_among_tall_t_waves(size: float) -> Recording:
    """Two small beats in a row from `ODD_BEAT_S`, as in recovery, when T waves are tall."""
    odd = np.isin(_STEADY_S, (ODD_BEAT_S, ODD_BEAT_S + RR_S))
    # Breathing moves real beats by this much, which is enough to keep every ratio inside the tails.
    early_s = 0.024 * (_STEADY_S == ODD_BEAT_S + 2 * RR_S)
    return _staged(_STEADY_S - early_s, np.where(odd, size, 1.0), t_over_r=0.45)
