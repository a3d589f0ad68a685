"""Find where a signal is missing or flat, and carry the filters across."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.recording import Bools, Floats, Ints

_NO_SAMPLE = 1e150  # no unit makes an ECG this large, and sums of such values would overflow
_ALWAYS_A_GAP_S = 2.0  # longer than the rest between two beats at 30 bpm
_SUDDEN_FLAT_S = 0.6
_SHORT_GAP_S = 0.05  # a straight line across this much still leaves a QRS recognisable


@kernel
def _flat_runs(signal: Floats, shortest: int) -> Ints:
    """Rows of [start, stop) for every run of at least `shortest` equal samples."""
    runs = np.empty((len(signal) // shortest + 1, 2), np.int64)
    count = stop = 0
    for i in range(0, len(signal), shortest):  # such a run cannot slip between these
        if i >= stop and abs(signal[i]) < _NO_SAMPLE:
            start, stop = i, i + 1
            while start > 0 and signal[start - 1] == signal[i]:
                start -= 1
            while stop < len(signal) and signal[stop] == signal[i]:
                stop += 1
            if stop - start >= shortest:
                runs[count, 0], runs[count, 1] = start, stop
                count += 1
    return runs[:count]


@kernel
def _is_whole(signal: Floats) -> bool:
    known = 0
    for i in range(len(signal)):
        known += abs(signal[i]) < _NO_SAMPLE  # false too for a NaN
    return known == len(signal)


def _missing_runs(signal: Floats) -> list[list[int]]:
    if _is_whole(signal):
        return []
    known = abs(signal) < _NO_SAMPLE
    return np.flatnonzero(np.diff(known, prepend=True, append=True)).reshape(-1, 2).tolist()


def _is_gap(signal: Floats, fs: float, start: int, stop: int) -> bool:
    if start == 0 or stop - start >= _ALWAYS_A_GAP_S * fs or not abs(signal[start]) < _NO_SAMPLE:
        return True
    # A noiseless signal glides into the flat between two slow beats; a live one jitters
    # right up to a dropout.
    before = signal[max(start - round(0.2 * fs), 0) : start]
    steps = np.diff(before[abs(before) < _NO_SAMPLE])
    return bool(np.count_nonzero(np.diff(np.sign(steps[steps != 0]))) >= 3)


def find_gaps(signal: Floats, fs: float) -> Ints:
    """Rows of [start, stop) where samples are NaN or infinite, or the signal has stopped moving."""
    gaps: list[list[int]] = []
    flat = _flat_runs(signal, round(_SUDDEN_FLAT_S * fs)).tolist()
    for start, stop in sorted(flat + _missing_runs(signal)):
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


def joined(*stretches: Ints) -> Ints:
    """Rows of [start, stop) in order, with those that touch or overlap made one."""
    rows = np.concatenate(stretches)
    if len(rows) < 2:
        return rows
    starts, stops = np.sort(rows, axis=0).T
    apart = starts[1:] > stops[:-1]
    return np.column_stack([starts[np.append(True, apart)], stops[np.append(apart, True)]])


def clear_of_gaps(peaks: Ints, fs: float, gaps: Ints) -> tuple[Ints, Bools]:
    """Move a peak out of a short gap, and say which peaks are still inside one."""
    start, stop = gaps[np.maximum(np.searchsorted(gaps[:, 0], peaks, "right") - 1, 0)].T
    inside = (start <= peaks) & (peaks < stop)
    movable = inside & (stop - start <= _SHORT_GAP_S * fs) & (start > 0)
    return np.where(movable, start - 1, peaks), inside & ~movable
