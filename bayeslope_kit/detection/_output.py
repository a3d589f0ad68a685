"""From the detectors' beats to a `Result` in the caller's samples and unit."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection._bayeslope import TRACE_ROWS
from bayeslope_kit.detection._conditioning import Conditioned
from bayeslope_kit.detection._gaps import clear_of_gaps, joined
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import Parameters, samples
from bayeslope_kit.detection._result import Result, Trace, intervals_s
from bayeslope_kit.detection._warnings import (
    T_WAVES_LIKE_BEATS,
    warnings_about_beats,
    warnings_about_stretches,
)
from bayeslope_kit.detection.robust._checks import check
from bayeslope_kit.detection.robust._heartbeat import judge
from bayeslope_kit.detection.robust._placement import onto_r_waves
from bayeslope_kit.detection.robust._same_wave import onto_the_same_wave
from bayeslope_kit.detection.robust._waves import Waves
from bayeslope_kit.recording import Bools, Floats, Ints, Recording

_R_WAVE_REACH_S = 0.08
_SNAP_S = 0.012  # filtering and resampling move a top by this much at most
_EDGE_S = 0.04  # a QRS this near an end is not whole
_CLEARLY_INVERTED = 0.8  # of the beats point down


class Shared(NamedTuple):
    """What the three designs have in common."""

    lead: Conditioned
    recording: Recording
    filtered: Floats
    band: Floats
    waves: Waves | None  #: if a check needs them
    relen: Floats
    upper: Floats
    lower: Floats
    candidates: Ints
    widths: Ints
    kept: Bools

    @property
    def fs(self) -> float:
        return self.recording.fs


class Search(NamedTuple):
    """What one design found, in samples at 250 Hz."""

    beats: Ints
    from_bayeslope: Bools
    edges: Ints
    flagged: Bools
    triggered: Bools
    tails: Floats
    rows: Floats


def _place(p: Parameters, s: Shared, beats: Ints) -> tuple[Ints, Floats, Bools]:
    """Each beat's sample at the caller's rate, which way it points, and whether it stays."""
    lead = s.lead
    if p.find_r_wave:
        first_beats = int(beats.searchsorted(1.5 * samples(p.window_s)))
        beats, sides = onto_r_waves(lead.signal_uv, beats, samples(_R_WAVE_REACH_S), first_beats)
        if p.review:
            onto_the_same_wave(lead.signal_uv, s.band, beats, sides)
        sides *= np.sign(lead.gain)
    else:
        sides = np.where(s.relen[beats] < 0, -1.0, 1.0) if p.mirror else np.ones(len(beats))
    near = lead.first + beats * (s.fs / lead.fs_hz)
    peaks = snap(lead.bridged, near, sides, round(_SNAP_S * s.fs))
    stays = np.ones(len(peaks), bool)
    if len(lead.gaps):
        peaks, in_gap = clear_of_gaps(peaks, s.fs, lead.gaps)
        stays = ~in_gap
    stays[1:] &= peaks[1:] > np.maximum.accumulate(peaks)[:-1]  # two marks can meet on one wave
    if p.guard_windows:
        edge = _EDGE_S * s.fs
        stays &= (peaks >= lead.first + edge) & (peaks < len(lead.bridged) - edge)
    return peaks, sides, stays


def _at_callers_rate(s: Shared, stretches: Ints) -> Ints:
    if not len(stretches):
        return stretches.copy()
    lead = s.lead
    rows = lead.first + np.round(stretches * (s.fs / lead.fs_hz)).astype(np.int64)
    rows[stretches == len(lead.signal_uv)] = len(lead.bridged)
    return rows


def _at_250_hz(s: Shared, stretches: Ints) -> Ints:
    if not len(stretches):
        return stretches
    rows = np.round((stretches - s.lead.first) * (s.lead.fs_hz / s.fs)).astype(np.int64)
    rows[stretches == len(s.lead.bridged)] = len(s.relen)
    return np.minimum(np.maximum(rows, 0), len(s.relen))


def report(design: str, p: Parameters, s: Shared, found: Search, trace: bool) -> Result:
    lead = s.lead
    no_signal = _at_250_hz(s, lead.gaps)
    checked = check(
        p, lead.signal_uv, s.band, s.waves, no_signal, found.beats, found.from_bayeslope
    )
    peaks, sides, stays = _place(p, s, checked.beats)
    verdict = judge(lead.signal_uv, s.band, checked.beats[stays])
    noise, doubtful = (_at_callers_rate(s, rows) for rows in (checked.noise, checked.doubtful))
    if p.require_heartbeat and not verdict.has_heartbeat:  # that says it all
        stays[:], noise, doubtful = False, noise[:0], doubtful[:0]
    gaps = lead.gaps
    if len(noise):
        # Rounding to 250 Hz and back can leave a sliver between noise and a gap.
        slack = np.array([-1, 1]) * math.ceil(s.fs / lead.fs_hz)
        gaps = joined(gaps, np.clip(noise + slack, 0, len(lead.bridged)))
        stays &= gaps.ravel().searchsorted(peaks, "right") % 2 == 0
    peaks = peaks[stays]
    warnings = list(warnings_about_stretches(s.fs, lead.gaps, noise, doubtful))
    rr_s = intervals_s(peaks, s.fs, gaps)
    warnings += warnings_about_beats(lead.bridged, s.fs, s.band, peaks, rr_s, verdict)
    if verdict.has_heartbeat and checked.t_waves_like_beats:
        warnings.append(T_WAVES_LIKE_BEATS)
    downward = np.count_nonzero(sides[stays] < 0)
    inverted = verdict.has_heartbeat and downward > _CLEARLY_INVERTED * len(peaks)
    if inverted:
        warnings.append("The lead looks inverted: its QRS points down, and is marked there.")
    return Result(
        peaks=peaks,
        recording=s.recording,
        fs=s.fs,
        design=design,
        parameters=p,
        duration_s=len(lead.bridged) / s.fs,
        from_bayeslope=checked.from_bayeslope[stays],
        from_review=checked.from_review[stays],
        window_edges_s=lead.first / s.fs + found.edges / lead.fs_hz,
        flagged=found.flagged,
        triggered=found.triggered,
        gaps=gaps,
        doubtful=doubtful,
        has_heartbeat=bool(verdict.has_heartbeat),
        inverted=bool(inverted),
        warnings=tuple(warnings),
        trace=_trace(s, found) if trace else None,
    )


def _trace(s: Shared, found: Search) -> Trace:
    lead, gain = s.lead, np.float64(s.lead.gain)  # the caller's unit may not fit in float32
    rows = dict(zip(TRACE_ROWS, found.rows[: len(TRACE_ROWS)], strict=True))
    closed = np.flatnonzero(np.isfinite(found.rows[-1]))
    opened, last_high, peak = found.rows[len(TRACE_ROWS) :, closed].astype(np.int64)
    for name in rows.keys() - {"prior", "label"}:
        rows[name] /= abs(gain)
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
        tails=found.tails,
        searches=np.column_stack([opened, last_high, closed, peak]),
        **rows,
    )


@kernel
def snap(signal: Floats, near: Floats, sides: Floats, reach: int) -> Ints:
    """The top (side +1) or bottom (−1) of the signal within `reach` samples of each position."""
    peaks = np.empty(len(near), np.int64)
    for n in range(len(near)):
        centre = min(int(near[n] + 0.5), len(signal) - 1)
        top = max(centre - reach, 0)
        for i in range(top + 1, min(centre + reach + 1, len(signal))):
            if sides[n] * signal[i] > sides[n] * signal[top]:
                top = i
        first = last = top
        while first > max(top - 5 * reach, 0) and signal[first - 1] == signal[top]:
            first -= 1
        while last < min(top + 5 * reach, len(signal) - 1) and signal[last + 1] == signal[top]:
            last += 1
        peaks[n] = (first + last) // 2  # the middle of a clipped top
    return peaks
