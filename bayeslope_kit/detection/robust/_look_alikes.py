"""Signals whose beats cannot be counted safely: T waves like beats, and hearts too fast."""

from __future__ import annotations

import math

import numpy as np

from bayeslope_kit.detection._jit import inline_kernel, lean_kernel
from bayeslope_kit.detection._parameters import FS_HZ
from bayeslope_kit.detection.robust._waves import Waves, alike, bluntness
from bayeslope_kit.recording import Floats, Ints

_T_FROM, _T_UNTIL = 0.16 * FS_HZ, 0.55  # samples; and seconds at 60 bpm
_T_USUAL = 0.37
_OWN_T_FROM, _OWN_T_UNTIL, _HALF_QRS = (round(s * FS_HZ) for s in (0.14, 0.36, 0.1))
_OWN_T = 0.17  # of a wave's height
_AS_LARGE = -0.5  # after the band-pass, which leaves little of an ordinary T wave
_RUN, _IN_RUN = 30, 0.8  # cycles, and the share of them that makes a pattern
_FAST_BPM = (230, 900)


@lean_kernel
def _swing(signal: Floats) -> float:
    lowest, highest = math.inf, -math.inf
    for value in signal:
        lowest, highest = min(lowest, value), max(highest, value)
    return highest - lowest


@lean_kernel
def _has_own_t_wave(signal: Floats, at: int, following: int) -> bool:
    after = signal[at + _OWN_T_FROM : min(at + _OWN_T_UNTIL, following - _HALF_QRS)]
    return _swing(after) > _OWN_T * _swing(signal[at - _HALF_QRS : at + _HALF_QRS])


@inline_kernel
def _could_be_t_wave(
    signal: Floats, band: Floats, waves: Waves, beat: int, k: int, following: int
) -> bool:
    delay, cycle = waves.at[k] - waves.at[beat], waves.at[following] - waves.at[beat]
    if not _T_FROM < delay < min(_T_UNTIL * math.sqrt(cycle * FS_HZ), 0.48 * cycle):
        return False
    late = delay > _T_USUAL * math.sqrt(cycle * FS_HZ)
    if late and _has_own_t_wave(signal, waves.at[k], waves.at[following]):
        return False
    return bluntness(waves, k) > bluntness(waves, beat) + 0.1 or alike(band, waves, k, beat) < 0.9


@lean_kernel
def t_waves_like_beats(signal: Floats, band: Floats, waves: Waves, beats: Ints) -> bool:
    """Whether, cycle after cycle, a wave that could be a beat lies where the T wave is due.

    `beats` index the waves. It does not matter whether that wave is among them: counting a T wave
    doubles the rate, and leaving out an early beat halves it.
    """
    n = cycles = contested = 0
    while n + 2 < len(beats):
        beat, step = beats[n], 1
        if min(beat, beats[n + 1], beats[n + 2]) >= 0:
            if _could_be_t_wave(signal, band, waves, beat, beats[n + 1], beats[n + 2]):
                contested, step = contested + 1, 2
            for k in range(beat + 1, beats[n + 1] if step == 1 else 0):
                large = waves.sharp[k] - waves.sharp[beat] > _AS_LARGE and waves.contrast[k] > 2
                if large and _could_be_t_wave(signal, band, waves, beat, k, beats[n + 1]):
                    contested += 1
                    break
        n, cycles = n + step, cycles + 1
        if cycles == _RUN or n + 2 >= len(beats):
            if contested >= max(_IN_RUN * cycles, 3) and (cycles == _RUN or n <= 2 * _RUN):
                return True
            cycles = contested = 0
    return False


def too_fast_bpm(band: Floats) -> float | None:
    """The rate of pulses that repeat faster than a human heart, as a rat's or a mouse's do."""
    energy = np.square(band[: round(10 * FS_HZ)], dtype=np.float64)
    energy = np.convolve(energy, np.hanning(11), "valid")
    if energy.std() <= 0.3 * energy.mean():  # hum is steady
        return None
    energy -= energy.mean()
    shortest, longest = (math.ceil(60 * FS_HZ / bpm) for bpm in _FAST_BPM[::-1])
    repeats = np.array([energy[lag:] @ energy[: len(energy) - lag] for lag in range(longest + 1)])
    for lag in range(shortest, longest):
        if repeats[lag - 1] < repeats[lag] >= max(repeats[lag + 1], 0.5 * repeats[0]):
            return 60 * FS_HZ / lag
    return None
