"""Turn whatever the caller has into what the paper assumes: one lead, 250 Hz, µV."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bayeslope_kit.detection._gaps import bridge, find_gaps
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import samples
from bayeslope_kit.detection._resampling import resample
from bayeslope_kit.detection.robust._placement import opening_side
from bayeslope_kit.detection.robust._spikes import remove_spikes
from bayeslope_kit.recording import MAX_SAMPLES, Floats, InputError, Ints, Recording, checked_rate

SHORTEST_S = 1.0
NOMINAL_UV = 2000.0  # peak to peak, typical of a chest lead
_CALIBRATION_S = 3.5
_HIDES_A_QRS_S = 0.1


@dataclass(frozen=True)
class Conditioned:
    """A signal ready for the filters, and the way back to the caller's samples and unit."""

    signal_uv: Floats  #: at `fs_hz`, from the caller's sample `first`
    fs_hz: float  #: within 0.1 % of 250
    first: int
    offset: float
    gain: float  #: µV per caller's unit; negative where the lead was turned over
    bridged: Floats  #: the caller's signal with its gaps filled
    gaps: Ints
    resumes: Ints  #: where `signal_uv` starts, and starts again after each long gap


def checked_signal(signal: Any) -> Floats:
    """One lead as a read-only float array. The caller's own array is never changed."""
    try:
        values = np.asarray(signal)
        if values.size > MAX_SAMPLES:
            raise InputError(
                f"The signal has {values.size:,} samples and the limit is {MAX_SAMPLES:,}: "
                "analyse it in parts."
            )
        if values.dtype.kind not in "fiuO":
            raise TypeError
        values = values.astype(np.float64, copy=False)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            "The signal must be real numbers, one per sample: pass a list, an array or a Recording."
        ) from None
    if np.ma.isMaskedArray(signal):
        values = np.where(np.ma.getmaskarray(signal), np.nan, values)
    if values.size == 0:
        raise InputError("The signal is empty: pass at least a second of ECG.")
    if sum(length > 1 for length in values.shape) > 1:
        raise InputError(
            f"The signal has shape {values.shape}: choose one channel, for example signal[:, 0]."
        )
    values = values.ravel().view()
    values.flags.writeable = False  # also gives the kernels a single type to compile for
    return values


def checked_recording(signal: Any, fs: Any) -> Recording:
    """A recording, or a signal and its rate, as a recording that the kernels can take."""
    if not isinstance(signal, Recording):
        return Recording(fs=checked_rate(fs), signal=checked_signal(signal))
    if fs is not None and fs != signal.fs:
        raise InputError(
            f"The recording brings its own rate, so leave out {fs!r} and name what follows, "
            "as in design='reward'. For another rate, pass recording.signal."
        )
    return replace(signal, fs=checked_rate(signal.fs), signal=checked_signal(signal.signal))


@kernel
def _rescale(signal: Floats, offset: float, gain: float) -> Floats:
    out = np.empty(len(signal), np.float32)
    for i in range(len(signal)):
        # The bound keeps a corrupt sample from overflowing, or drowning, the sums that follow.
        out[i] = min(max((signal[i] - offset) * gain, -1e8), 1e8)
    return out


def _calibrate(live: Floats, fs: float) -> tuple[float, float]:
    """Offset and gain from the first seconds, so that no result depends on the unit."""
    start = live[: round(_CALIBRATION_S * fs)]
    quarters = np.arange(4) * len(start) // 4
    # The second largest of four swings holds a beat even at 30 bpm, and ignores one spike.
    swings = np.maximum.reduceat(start, quarters) - np.minimum.reduceat(start, quarters)
    swing = sorted(swings)[-2] or swings.max() or np.ptp(live) or 1.0
    # The middle of an odd number of samples is the same sample either way up.
    middle = (len(start) - 1) // 2
    return float(np.partition(start[: 2 * middle + 1], middle)[middle]), NOMINAL_UV / max(
        float(swing), 1e-150
    )


def condition(
    signal: Floats, fs: float, turn_upright: bool, cut_spikes: bool = False
) -> Conditioned:
    """With `turn_upright`, a lead and its inverse give the very same `signal_uv`."""
    if len(signal) < SHORTEST_S * fs:
        raise InputError(
            f"The signal is too short: {len(signal)} samples at {fs:g} Hz. "
            f"Pass at least {SHORTEST_S:g} s."
        )
    gaps = find_gaps(signal, fs)
    first = 0
    if len(gaps):
        if len(signal) - np.diff(gaps).sum() < SHORTEST_S * fs:
            raise InputError(
                "The signal is flat or missing (NaN) almost throughout: "
                "check the electrodes and the choice of channel."
            )
        first = int(gaps[0, 1]) if gaps[0, 0] == 0 else 0
        signal = bridge(signal, fs, gaps)
        signal.flags.writeable = False
    offset, gain = _calibrate(signal[first:], fs)
    signal_uv = _rescale(signal[first:], offset, gain)
    if cut_spikes:
        remove_spikes(signal_uv, fs)
    signal_uv, fs_hz = resample(signal_uv, fs)
    if turn_upright and opening_side(signal_uv[: samples(_CALIBRATION_S)]) < 0:
        gain, signal_uv = -gain, np.negative(signal_uv, out=signal_uv)
    ends = np.append(first, gaps[gaps[:, 1] - gaps[:, 0] > _HIDES_A_QRS_S * fs, 1])
    resumes = ((ends - first) * (fs_hz / fs)).astype(np.int64)
    return Conditioned(signal_uv, fs_hz, first, offset, gain, signal, gaps, resumes)
