"""Find where a signal is missing or flat, and carry the filters across."""

from __future__ import annotations

import math

import numpy as np

from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.recording import Bools, Floats, Ints

_ALWAYS_A_GAP_S = 2.0  # longer than the rest between two beats at 30 bpm
_SUDDEN_FLAT_S = 0.6
_SHORT_GAP_S = 0.05  # a straight line across this much still leaves a QRS recognisable


@kernel
def _still_runs(signal: Floats, shortest_flat: int) -> Ints:
    """Start and stop, in turn, of every run of missing samples and every long flat run."""
    edges = np.empty(len(signal) + 2 * (len(signal) // shortest_flat) + 2, np.int64)
    count = i = 0
    while i < len(signal):
        start, value = i, signal[i]
        i += 1
        if math.isfinite(value):
            while i < len(signal) and signal[i] == value:
                i += 1
            if i - start < shortest_flat:
                continue
        else:
            while i < len(signal) and not math.isfinite(signal[i]):
                i += 1
        edges[count], edges[count + 1] = start, i
        count += 2
    return edges[:count]


def _is_gap(signal: Floats, fs: float, start: int, stop: int) -> bool:
    if start == 0 or stop - start >= _ALWAYS_A_GAP_S * fs or not math.isfinite(signal[start]):
        return True
    # A noiseless signal glides into the flat between two slow beats; a live one jitters
    # right up to a dropout.
    before = signal[max(start - round(0.2 * fs), 0) : start]
    steps = np.diff(before[np.isfinite(before)])
    return bool(np.count_nonzero(np.diff(np.sign(steps[steps != 0]))) >= 3)


def find_gaps(signal: Floats, fs: float) -> Ints:
    """Rows of [start, stop) where samples are NaN or infinite, or the signal has stopped moving."""
    gaps: list[list[int]] = []
    for start, stop in _still_runs(signal, round(_SUDDEN_FLAT_S * fs)).reshape(-1, 2).tolist():
        if gaps and gaps[-1][1] == start:
            gaps[-1][1] = stop
        elif _is_gap(signal, fs, start, stop):
            gaps.append([start, stop])
    return np.array(gaps, np.int64).reshape(-1, 2)


def bridge(signal: Floats, fs: float, gaps: Ints) -> Floats:
    """A copy with no hole and no step at the gaps, which the filters would mistake for a QRS."""
    bridged = np.empty_like(signal)
    done, shift = 0, 0.0
    for start, stop in gaps.tolist():
        bridged[done:start] = signal[done:start] + shift
        before = signal[start - 1 if start else stop]
        after = signal[stop] if stop < len(signal) else before
        if stop - start <= _SHORT_GAP_S * fs:
            bridged[start:stop] = np.linspace(before, after, stop - start + 2)[1:-1] + shift
        else:
            bridged[start:stop] = before + shift
            shift += before - after
        done = stop
    bridged[done:] = signal[done:] + shift
    return bridged


def clear_of_gaps(peaks: Ints, fs: float, gaps: Ints) -> tuple[Ints, Bools]:
    """Move a peak out of a short gap, and say which peaks are still inside one."""
    start, stop = gaps[np.maximum(np.searchsorted(gaps[:, 0], peaks, "right") - 1, 0)].T
    inside = (start <= peaks) & (peaks < stop)
    movable = inside & (stop - start <= _SHORT_GAP_S * fs) & (start > 0)
    return np.where(movable, start - 1, peaks), inside & ~movable
