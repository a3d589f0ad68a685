"""What a user should know before trusting a result, a sentence each."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bayeslope_kit.detection.robust._heartbeat import Verdict
from bayeslope_kit.recording import Floats, Ints, counted

_PLAUSIBLE_BPM = (28, 230)


def _about_gaps(gaps: Ints, fs: float) -> str:
    start, stop = gaps[0] / fs
    where = f"from {start:.2f} s to {stop:.2f} s"
    if len(gaps) > 1:
        where = f"{np.diff(gaps).sum() / fs:.2f} s in all, the first {where}"
    return (
        f"The signal is missing or flat in {counted(len(gaps), 'gap')} ({where}): "
        "no beat is reported in a gap, and no RR interval across one."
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


def warnings_about(
    signal: Floats, fs: float, gaps: Ints, peaks: Ints, rr_s: Floats, verdict: Verdict
) -> Iterator[str]:
    if len(gaps):
        yield _about_gaps(gaps, fs)
    check_rate = f"the sampling rate ({fs:g} Hz) may be wrong"
    if not verdict.has_heartbeat:
        yield (
            "No heartbeat was found: the signal looks like noise, hum or test pulses, or is too "
            f"short. Check the electrodes and the channel; or {check_rate}."
        )
        return
    rr_s = rr_s[np.isfinite(rr_s)]
    middle = len(rr_s) // 2
    bpm = 60 / np.partition(rr_s, middle)[middle] if len(rr_s) else None
    if verdict.crowded:
        yield f"Beats come faster than a heart can, and some were left out: {check_rate}."
    elif bpm and not _PLAUSIBLE_BPM[0] <= bpm <= _PLAUSIBLE_BPM[1]:
        yield f"A heart rate of {bpm:.0f} bpm is implausible: {check_rate}."
    elif verdict.clear_share < 0.5:
        yield (
            "Fewer than half of the marks look like a clear heartbeat: expect false and "
            f"missed beats. If the signal looks clean, {check_rate}."
        )
    if _is_bare(signal, peaks):
        yield "These peaks have no P or T waves: check that they are not trigger or test pulses."
    if _is_clipped(signal, peaks):
        yield "The R waves are clipped: each mark is in the middle of its flat top."
