"""Other people's detectors, run with their own defaults."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import numpy as np

from bayeslope_kit.recording import MV_PER_UNIT, Floats, InputError, Ints, Recording, one_of


def _gqrs(signal_mv: Floats, fs: float) -> Ints:
    from wfdb.processing import gqrs_detect

    return gqrs_detect(signal_mv, fs=fs)


def _xqrs(signal_mv: Floats, fs: float) -> Ints:
    from wfdb.processing import xqrs_detect

    return xqrs_detect(signal_mv, fs=fs, verbose=False)


def _sleepecg(signal_mv: Floats, fs: float) -> Ints:
    from sleepecg import detect_heartbeats

    return detect_heartbeats(signal_mv, fs)


_DETECTORS: dict[str, Callable[[Floats, float], Ints]] = {
    "gqrs": _gqrs,
    "sleepecg": _sleepecg,
    "xqrs": _xqrs,
}
BASELINES = ("gqrs", "sleepecg")  # the paper's, and a fast modern one


def _millivolts(recording: Recording) -> Floats:
    """GQRS and XQRS have thresholds in mV, so an unknown unit is scaled to a likely size."""
    known = np.isfinite(recording.signal)
    signal = np.where(known, recording.signal, np.median(recording.signal[known]))
    if recording.unit in MV_PER_UNIT:
        return signal * MV_PER_UNIT[recording.unit]
    low, middle, high = np.percentile(signal, [0.5, 50, 99.5])
    return (signal - middle) * (2 / (high - low or 1))


def baseline_peaks(name: str, recording: Recording) -> Ints:
    find = _DETECTORS[one_of("baseline", name, _DETECTORS)]
    try:
        with warnings.catch_warnings(action="ignore"):
            peaks = find(_millivolts(recording), recording.fs)
    except Exception as error:  # their failures are not ours to interpret, only to report
        raise InputError(
            f"The {name} baseline failed on {recording.name} ({error}): compare without baselines."
        ) from error
    return np.asarray(peaks, np.int64)
