"""Sort REWARD's errors by what caused them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bayeslope_kit.course.shared.runs import Run
from bayeslope_kit.detection import Trace, samples
from bayeslope_kit.recording import Floats, Recording

CAUSES = ("Taller beat nearby", "Spike or T wave nearby", "Width rule", "False beat")
_SAME_WAVE_S = 0.03


class Failure(NamedTuple):
    cause: str
    recording: Recording
    time_s: float


def failures(reward: Run) -> list[Failure]:
    """Every missed and false beat. The causes are a rule of thumb, read from the trace."""
    recording, scored = reward.recording, reward.score
    if scored is None or recording.beats is None:
        return []
    beats_s = recording.beats / recording.fs
    found = [(_why_missed(reward, t, beats_s), t) for t in scored.misses / recording.fs]
    found += [(CAUSES[3], t) for t in scored.false_beats / recording.fs]
    return [Failure(cause, recording, float(time_s)) for cause, time_s in found]


def _why_missed(reward: Run, time_s: float, beats_s: Floats) -> str:
    trace, p = reward.trace, reward.result.parameters
    if np.any(np.abs(trace.time_s[trace.candidates[~trace.kept]] - time_s) <= _SAME_WAVE_S):
        return CAUSES[2]
    # It never stood out. The window's tallest wave sets the thresholds, and the largest wave in
    # Rel-En's long window shrinks its neighbours: are both of those R peaks?
    i = min(int(np.searchsorted(trace.time_s, time_s)), len(trace.time_s) - 1)
    window, reach = samples(p.window_s), samples(p.long_window_s / 2)
    start, near = i - i % window, max(i - reach, 0)
    tallest = start + int(trace.relen[start : start + window].argmax())
    largest = near + int(np.abs(trace.filtered[near : i + reach]).argmax())
    from_r_s = np.abs(trace.time_s[[tallest, largest], None] - beats_s).min(axis=1)
    return CAUSES[0] if from_r_s.max() <= 2 * _SAME_WAVE_S else CAUSES[1]


def compared_pairs(trace: Trace) -> tuple[Floats, Floats]:
    """For each beat and the next peak: their distance in s, and earlier ÷ later width."""
    beat = trace.kept[:-1]
    widths_s = trace.widths_s
    return np.diff(trace.time_s[trace.candidates])[beat], (widths_s[:-1] / widths_s[1:])[beat]
