"""The stages in order: from a signal to the beats of each design."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayeslope_kit.detection._adaptive import hand_over
from bayeslope_kit.detection._bandpass import bandpass_filter
from bayeslope_kit.detection._bayeslope import TRACE_ROWS, constants
from bayeslope_kit.detection._conditioning import Conditioned, checked_signal, condition
from bayeslope_kit.detection._gaps import clear_of_gaps
from bayeslope_kit.detection._jit import announce_compilation
from bayeslope_kit.detection._morphology import morphological_filter
from bayeslope_kit.detection._parameters import DESIGNS, Parameters, resolve, samples
from bayeslope_kit.detection._placement import snap
from bayeslope_kit.detection._relen import relative_energy
from bayeslope_kit.detection._result import Result, Trace
from bayeslope_kit.detection._reward import reward, thresholds
from bayeslope_kit.recording import Bools, Floats, InputError, Ints, checked_rate

_SNAP_S = 0.012


def detect(
    signal: Any,
    fs: float,
    design: str = "adaptive",
    preset: str | Parameters = "robust",
    *,
    trace: bool = False,
) -> Result:
    """Find the R peaks in one lead of ECG, in any unit, sampled at `fs` Hz.

    `design` is "reward", "bayeslope" or "adaptive". `preset` is "paper", "robust" or a
    `Parameters` object. With `trace`, the result also holds every stage's signal.
    Raises `InputError`, a `ValueError`, for input that cannot be used.
    """
    if not isinstance(design, str):
        design = repr(design)
    return detect_designs(signal, fs, (design,), preset, trace=trace)[design]


def detect_designs(
    signal: Any,
    fs: float,
    designs: Sequence[str] = DESIGNS,
    preset: str | Parameters = "paper",
    *,
    trace: bool = False,
) -> dict[str, Result]:
    """`detect` for several designs at once. They share the stages that come first."""
    for design in designs:
        if design not in DESIGNS:
            raise InputError(f"Unknown design {design!r}: use one of {', '.join(DESIGNS)}.")
    p, fs, signal = resolve(preset), checked_rate(fs), checked_signal(signal)
    announce_compilation()
    lead = condition(signal, fs)
    stage = bandpass_filter if p.filter == "bandpass" else morphological_filter
    filtered = stage(lead.signal_uv, p)
    relen = relative_energy(filtered, p)
    upper, lower = thresholds(relen, p)
    shared = _Shared(lead, fs, filtered, relen, upper, lower, *reward(relen, upper, lower, p))
    return {design: _run(design, shared, p, trace) for design in designs}


@dataclass(frozen=True)
class _Shared:
    lead: Conditioned
    fs: float
    filtered: Floats
    relen: Floats
    upper: Floats
    lower: Floats
    candidates: Ints
    widths: Ints
    kept: Bools


def _run(design: str, s: _Shared, p: Parameters, trace: bool) -> Result:
    lead, window, n_windows = s.lead, samples(p.window_s), len(s.upper)
    edges = np.minimum(np.arange(n_windows + 1) * window, len(s.relen))
    flagged, triggered = np.zeros(n_windows, bool), np.full(n_windows, design == "bayeslope")
    tails = np.full((n_windows, 2), (p.tail_low, p.tail_high), float)
    rows = np.full((len(TRACE_ROWS), len(s.relen) if trace else 0), np.nan)
    beats = s.candidates[s.kept]
    from_bayeslope = np.zeros(len(beats), bool)
    if design != "reward":
        first_peak = np.searchsorted(beats, edges)
        beats, from_bayeslope = hand_over(
            s.relen, window, beats, first_peak, tails, flagged, triggered, constants(p), rows
        )

    sides = np.where(s.relen[beats] < 0, -1.0, 1.0)
    near = lead.first + beats * (s.fs / lead.fs_hz)
    peaks = snap(lead.bridged, near, sides, round(_SNAP_S * s.fs))
    if len(lead.gaps):
        peaks, lost = clear_of_gaps(peaks, s.fs, lead.gaps)
        peaks, from_bayeslope = peaks[~lost], from_bayeslope[~lost]
    return Result(
        peaks=peaks,
        fs=s.fs,
        design=design,
        parameters=p,
        duration_s=len(lead.bridged) / s.fs,
        from_bayeslope=from_bayeslope,
        window_edges_s=lead.first / s.fs + edges / lead.fs_hz,
        flagged=flagged,
        triggered=triggered,
        gaps=lead.gaps,
        has_heartbeat=True,
        inverted=False,
        warnings=(),
        trace=_trace(s, tails, rows) if trace else None,
    )


def _trace(s: _Shared, tails: Floats, rows: Floats) -> Trace:
    lead, gain = s.lead, s.lead.gain
    unitless = ("prior", "label")
    return Trace(
        time_s=lead.first / s.fs + np.arange(len(s.relen)) / lead.fs_hz,
        signal=lead.signal_uv / gain + lead.offset,
        filtered=s.filtered / gain,
        relen=s.relen / gain,
        upper=s.upper / gain,
        lower=s.lower / gain,
        candidates=s.candidates,
        widths_s=s.widths / lead.fs_hz,
        kept=s.kept,
        tails=tails,
        **{
            n: row if n in unitless else row / gain for n, row in zip(TRACE_ROWS, rows, strict=True)
        },
    )
