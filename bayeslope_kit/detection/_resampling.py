"""Bring a signal to the detectors' 250 Hz.

This gives what `scipy.signal.resample_poly` does, but importing that takes over a second.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

import numpy as np

from bayeslope_kit.detection._jit import lean_kernel
from bayeslope_kit.detection._parameters import FS_HZ
from bayeslope_kit.recording import Floats

_LOBES = 10  # of the sinc, on each side
_AT_A_TIME = 256


@lru_cache(maxsize=8)
def _phases(up: int, down: int) -> Floats:
    """A windowed-sinc low-pass, with a row for each place of an output between two inputs."""
    period = max(up, down)
    half = _LOBES * period
    taps = np.sinc(np.arange(-half, half + 1) / period) * np.kaiser(2 * half + 1, 5.0)
    reach = half // up + 1
    padded = np.pad(taps * up / taps.sum(), 2 * up)
    offsets = up * np.arange(-reach, reach + 1) - np.arange(up)[:, None]
    return padded[half + 2 * up + offsets].astype(np.float32)


@lean_kernel
def _add_product(total: Floats, tap: np.float32, samples: Floats) -> None:
    for j in range(len(total)):
        total[j] += tap * samples[j]


@lean_kernel
def _deal(signal: Floats, first: int, rows: Floats) -> None:
    """Deal samples into `rows` like cards. Beyond its ends the signal holds its last value."""
    n_rows, n_columns = rows.shape
    for r in range(n_rows):
        row = rows[r]
        for j in range(n_columns):
            row[j] = signal[np.uintp(min(max(first + r + j * n_rows, 0), len(signal) - 1))]


@lean_kernel
def _polyphase(signal: Floats, phases: Floats, rows: Floats, total: Floats, out: Floats) -> None:
    """Outputs `up` apart share their taps, and read samples `down` apart. With those samples
    side by side in `rows`, the processor works on many outputs at a time.
    """
    (up, width), down = phases.shape, len(rows)
    for start in range(0, len(out), up * len(total)):
        _deal(signal, start // up * down - width // 2, rows)
        for n in range(min(up, len(out) - start)):
            total.fill(0)
            row, column = n * down // up, 0
            for tap in phases[n * down % up]:
                _add_product(total, tap, rows[row, column:])
                row, column = (row + 1, column) if row + 1 < down else (0, column + 1)
            outputs = out[start + n :: up]
            for j in range(min(len(total), len(outputs))):
                outputs[j] = total[j]


def resample(signal: Floats, fs: float) -> tuple[Floats, float]:
    """The signal at a rate within 0.1 % of 250 Hz, and that rate."""
    ratio = Fraction(FS_HZ / fs).limit_denominator(1000)
    if ratio == 1:
        return signal, fs
    up, down = ratio.as_integer_ratio()
    phases, out = _phases(up, down), np.empty(-(-len(signal) * up // down), np.float32)
    total = np.empty(min(_AT_A_TIME, len(out) // up + 1), np.float32)
    rows = np.empty((down, len(total) + phases.shape[1] // down + 2), np.float32)
    _polyphase(signal, phases, rows, total, out)
    return out, fs * up / down
