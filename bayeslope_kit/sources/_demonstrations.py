"""Simulated ECG that isolates one effect, for lessons 1 to 4."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from bayeslope_kit.recording import Floats, Ints, Recording
from bayeslope_kit.sources._simulator import simulate

FAULTS = ("None", "Missed beat", "False beat halfway", "False beat on a T wave", "Ectopic beat")
_FLAWLESS = {"rr_variability": 0, "amplitude_swing": 0, "muscle_uv": 0, "sway_uv": 0}


@lru_cache(maxsize=32)
def clean(duration_s: float, heart_rate_bpm: float, **flaws: Any) -> Recording:
    """Identical beats at a steady rate, with only the flaws that are asked for."""
    return simulate(duration_s, heart_rate_bpm, **(_FLAWLESS | flaws))


def labels(recording: Recording) -> Ints:
    """The beats of a recording that is known to have labels."""
    assert recording.beats is not None
    return recording.beats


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


def steady_sway(time_s: Floats, height_uv: float, hz: float) -> Floats:
    return height_uv * np.sin(2 * np.pi * hz * time_s)


def hiss(length: int, rms: float) -> Floats:
    """White noise, always the same."""
    return rms * np.random.default_rng(4).standard_normal(length)


def rough_hills(roughness: float) -> Floats:
    """One REWARD window at 250 Hz, with four hills whose heights fall from 1."""
    time_s = np.arange(437) / 250
    hills = zip((0.2, 0.65, 1.1, 1.55), (1.0, 0.8, 0.62, 0.3), strict=True)
    signal = sum(height * np.exp(-0.5 * ((time_s - at_s) / 0.06) ** 2) for at_s, height in hills)
    return signal + hiss(len(time_s), roughness)


def with_fault(fault: str, bpm: int) -> tuple[Recording, Ints]:
    """Ten seconds with one of the `FAULTS` in the middle, and the beats that a detector reports."""
    whole = clean(90, bpm, ectopic_share=0.03 * (fault == "Ectopic beat"))
    beats = labels(whole)
    n = 20
    if fault == "Ectopic beat":  # the one that lies farthest from any other
        early = 1 + np.flatnonzero(np.diff(beats) < 0.8 * 60 / bpm * whole.fs)
        gaps = np.diff(early, prepend=0, append=len(beats))
        n = early[np.minimum(gaps[:-1], gaps[1:]).argmax()]
    part = cut(whole, beats[n] / whole.fs - 5, 10)
    beats = labels(part)
    n = int(np.searchsorted(beats, 4.99 * part.fs))
    if fault == "Missed beat":
        return part, np.delete(beats, n)
    if fault.startswith("False"):
        after = part.signal[beats[n] : beats[n + 1]]
        t_wave = 15 + int(after[15:-15].argmax())
        return part, np.insert(
            beats, n + 1, beats[n] + (t_wave if "T" in fault else len(after) // 2)
        )
    return part, beats
