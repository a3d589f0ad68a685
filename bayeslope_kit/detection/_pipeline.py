"""The stages in order: from a signal to the beats of each design."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from bayeslope_kit.detection._adaptive import hand_over
from bayeslope_kit.detection._bayeslope import SEARCH_ROWS, TRACE_ROWS
from bayeslope_kit.detection._conditioning import checked_recording, condition
from bayeslope_kit.detection._constants import constants_of
from bayeslope_kit.detection._jit import announce_compilation
from bayeslope_kit.detection._morphology import morphological_filter
from bayeslope_kit.detection._output import Search, Shared, report
from bayeslope_kit.detection._parameters import DESIGNS, ROBUST, Parameters, resolve, samples
from bayeslope_kit.detection._relen import relative_energy
from bayeslope_kit.detection._result import Result
from bayeslope_kit.detection._reward import reward, thresholds
from bayeslope_kit.detection.robust._bandpass import bandpass_filter
from bayeslope_kit.detection.robust._waves import find_waves
from bayeslope_kit.recording import InputError

_OPENING = samples(300.0)  # enough to judge by, where the verdict is only a warning


def detect(
    signal: Any,
    fs: float | None = None,
    design: str = "adaptive",
    preset: str | Parameters = "robust",
    *,
    trace: bool = False,
) -> Result:
    """Find the R peaks in one lead of ECG.

    Parameters
    ----------
    signal : Recording or array
        Samples may be in any unit, and NaN where they are missing.
    fs : float, optional
        The sampling rate in Hz. A `Recording` brings its own.
    design : {"adaptive", "reward", "bayeslope"}
        The cheap detector with the costly one where it fails, or either alone.
    preset : {"robust", "paper"} or Parameters
        The published method with our repairs, the method as published, or your own settings.
    trace : bool
        Keep every stage's signal, in the result's `trace`.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        For input that cannot be used.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> ecg = bk.simulate(duration_s=20, heart_rate_bpm=120)
    >>> round(bk.detect(ecg).heart_rate_bpm)
    120
    >>> bk.detect(ecg.signal, ecg.fs, "reward", "paper").design
    'reward'
    """
    return next(iter(detect_designs(signal, fs, (design,), preset, trace=trace).values()))


def detect_designs(
    signal: Any,
    fs: float | None = None,
    designs: Sequence[str] = DESIGNS,
    preset: str | Parameters = "paper",
    *,
    trace: bool = False,
) -> dict[str, Result]:
    """`detect` for several designs at once. They share the stages that come first."""
    for design in designs:
        if not isinstance(design, str) or design not in DESIGNS:
            raise InputError(f"Unknown design {design!r}: use one of {', '.join(DESIGNS)}.")
    p, recording = resolve(preset), checked_recording(signal, fs)
    announce_compilation()

    lead = condition(recording.signal, recording.fs, p.find_r_wave, p.remove_spikes)
    needs_waves = p.review or p.report_noise
    if p.filter == "bandpass":
        filtered = band = bandpass_filter(lead.signal_uv, p)
    else:  # the band-pass then serves only the checks
        filtered = morphological_filter(lead.signal_uv, p)
        length = None if p.require_heartbeat or needs_waves else _OPENING
        band = bandpass_filter(lead.signal_uv[:length], ROBUST)
    waves = find_waves(lead.signal_uv, band, lead.resumes) if needs_waves else None
    relen = relative_energy(filtered, p)
    upper, lower = thresholds(relen, p)
    shared = Shared(
        lead, recording, filtered, band, waves, relen, upper, lower, *reward(relen, upper, lower, p)
    )
    return {d: report(d, p, shared, _search(d, p, shared, trace), trace) for d in designs}


def _search(design: str, p: Parameters, s: Shared, trace: bool) -> Search:
    """REWARD alone, BayeSlope on every window, or BayeSlope where the error test sends it."""
    constants, n_windows = constants_of(p), len(s.upper)
    edges = np.arange(0, (n_windows + 1) * constants.window, constants.window)
    edges[-1] = len(s.relen)
    flagged, triggered = np.zeros(n_windows, bool), np.full(n_windows, design == "bayeslope")
    tails = np.full((n_windows, 2), (constants.tail_low, constants.tail_high))
    rows = np.full((len(TRACE_ROWS + SEARCH_ROWS), len(s.relen) if trace else 0), np.nan)
    beats = s.candidates[s.kept]
    from_bayeslope = np.zeros(len(beats), bool)
    if design != "reward":
        first_peak = beats.searchsorted(edges)
        beats, from_bayeslope = hand_over(
            s.filtered, s.relen, beats, first_peak, tails, flagged, triggered, constants, rows
        )
    return Search(beats, from_bayeslope, edges, flagged, triggered, tails, rows)
