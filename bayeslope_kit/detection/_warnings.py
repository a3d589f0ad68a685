"""What a user should know before trusting a result, a sentence each."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bayeslope_kit.detection.robust._heartbeat import Verdict
from bayeslope_kit.detection.robust._look_alikes import too_fast_bpm
from bayeslope_kit.recording import Floats, Ints, counted

_PLAUSIBLE_BPM = (28, 230)
_SUPPORTED = "the supported {}–{} bpm".format(*_PLAUSIBLE_BPM)
T_WAVES_LIKE_BEATS = (
    "A second large wave follows beat after beat, where the T wave is due. Tall T waves and early "
    "beats (bigeminy) look alike there, so the heart rate may be doubled or halved: "
    "check the marks on a plot, or try another lead."
)


def _where(stretches: Ints, fs: float, noun: str) -> str:
    start, stop = stretches[0] / fs
    where = f"from {start:.2f} s to {stop:.2f} s"
    if len(stretches) > 1:
        where = f"{np.diff(stretches).sum() / fs:.2f} s in all, the first {where}"
    return f"{counted(len(stretches), noun)} ({where})"


def warnings_about_stretches(fs: float, gaps: Ints, noise: Ints, doubtful: Ints) -> Iterator[str]:
    if len(gaps):
        yield (
            f"The signal is missing or flat in {_where(gaps, fs, 'gap')}: "
            "no beat is reported in a gap, and no RR interval across one."
        )
    if len(noise):
        yield (
            f"There is noise and no distinct heartbeat in {_where(noise, fs, 'part')}, as from a "
            "loose lead: that is a gap, left out of the beats, the intervals and the heart rate."
        )
    if len(doubtful):
        yield (
            f"Noise or odd waves make the beats doubtful in {_where(doubtful, fs, 'part')}: "
            "some there may be false or missed."
        )


def _is_clipped(signal: Floats, peaks: Ints) -> bool:
    """Many R waves end in a plateau, all at one level."""
    tops = signal[peaks]
    flat = tops == signal[np.minimum(peaks + 1, len(signal) - 1)]
    if np.count_nonzero(flat) < max(len(peaks) // 4, 3):
        return False
    at_rail = (tops == signal.max()) | (tops == signal.min())
    return bool(np.count_nonzero(flat & at_rail) > len(peaks) // 4)


def _is_bare(signal: Floats, peaks: Ints) -> bool:
    """Nothing lies between the beats, not even a T wave. A few intervals are enough to tell."""
    for a, b in pairwise(peaks[len(peaks) // 2 :][:4].tolist()):
        rest = signal[a + (b - a) // 5 : b - (b - a) // 5]
        if rest.max() - rest.min() > 0.02 * abs(signal[a] - rest[0]):
            return False
    return len(peaks) > 6


def warnings_about_beats(
    signal: Floats, fs: float, band: Floats, peaks: Ints, rr_s: Floats, verdict: Verdict
) -> Iterator[str]:
    check_rate = f"the sampling rate ({fs:g} Hz) may be wrong"
    if not verdict.has_heartbeat:
        if fast_bpm := too_fast_bpm(band):
            yield (
                f"No heartbeat was found within {_SUPPORTED}: the signal repeats about "
                f"{fast_bpm:.0f} times a minute, as a small animal's heart does; or {check_rate}."
            )
        else:
            yield (
                f"No heartbeat was found within {_SUPPORTED}: the signal may be noise, hum or test "
                f"pulses, or too short. Check the electrodes and the channel; or {check_rate}."
            )
        return
    rr_s = rr_s[np.isfinite(rr_s)]
    middle = len(rr_s) // 2
    bpm = 60 / np.partition(rr_s, middle)[middle] if len(rr_s) else None
    if verdict.crowded:
        yield f"Beats come faster than {_SUPPORTED}, and some were left out: {check_rate}."
    elif bpm and not _PLAUSIBLE_BPM[0] <= bpm <= _PLAUSIBLE_BPM[1]:
        yield f"A heart rate of {bpm:.0f} bpm is implausible, outside {_SUPPORTED}: {check_rate}."
    elif verdict.clear_share < 0.5:
        yield (
            "Fewer than half of the marks look like a clear heartbeat: expect false and "
            f"missed beats. If the signal looks clean, {check_rate}."
        )
    if _is_bare(signal, peaks):
        yield "These peaks have no P or T waves: check that they are not trigger or test pulses."
    if _is_clipped(signal, peaks):
        yield "The R waves are clipped: each mark is in the middle of its flat top."
