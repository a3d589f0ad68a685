"""How well the error test finds the windows in which REWARD is really wrong (lesson 4)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection import in_error, rr_ratios
from bayeslope_kit.evaluation import Comparison, ratios_by_subject
from bayeslope_kit.recording import Bools, Floats, Ints, Recording

LABELS = "labels"


def flagged_windows(peaks: Ints, edges: Floats, low: float, high: float) -> Bools:
    """The error test on any list of beats. `edges` are in samples; the first window is exempt."""
    bounds = itertools.pairwise(np.searchsorted(peaks, edges[1:]).tolist())
    return np.array([False, *(in_error(peaks, a, b, float(low), float(high)) for a, b in bounds)])


def ratios_from(comparison: Comparison, source: str, phase: int | None = None) -> dict[str, Floats]:
    """Each subject's RR ratios, in a design's output or in the `LABELS`."""
    if source != LABELS:
        return ratios_by_subject(comparison, source, phase)
    found: dict[str, list[Floats]] = {}
    for recording in comparison.cohort:
        if phase in (None, recording.phase) and recording.beats is not None:
            found.setdefault(recording.subject, []).append(rr_ratios(recording.beats))
    return {subject: np.concatenate(parts) for subject, parts in found.items()}


class Alarms(NamedTuple):
    wrong: int  #: windows in which REWARD missed a beat or marked a false one
    caught: int  #: those of them that go to BayeSlope
    clean: int  #: windows with no error, in them or in the window before
    needless: int  #: those of them in which the test fires

    @property
    def caught_percent(self) -> float:
        return 100 * self.caught / self.wrong if self.wrong else math.nan

    @property
    def needless_percent(self) -> float:
        return 100 * self.needless / self.clean if self.clean else math.nan


@dataclass(frozen=True, eq=False)
class Windows:
    """Every window of a cohort, end to end, with the truth about REWARD's work in it."""

    runs: tuple[tuple[Recording, Ints, Floats], ...]  #: with REWARD's peaks and the window edges
    wrong: Bools
    clean: Bools

    def flagged(self, tails_for: Callable[[Recording], Sequence[float]]) -> Bools:
        parts = (flagged_windows(peaks, edges, *tails_for(r)) for r, peaks, edges in self.runs)
        return np.concatenate(list(parts))

    def alarms(self, flagged: Bools) -> Alarms:
        # An error also sends the window before it to BayeSlope. No recording's first window is
        # flagged, so nothing crosses from one recording to another.
        triggered = flagged | np.roll(flagged, -1)
        counted = self.wrong, self.wrong & triggered, self.clean, self.clean & flagged
        return Alarms(*(int(windows.sum()) for windows in counted))


@lru_cache(maxsize=16)
def windows_of(comparison: Comparison, phase: int | None = None) -> Windows:
    runs, wrong, clean = [], [], []
    for outcome in comparison.select("reward", phase):
        recording, result, scored = outcome.recording, outcome.result, outcome.score
        assert result is not None and recording.beats is not None
        edges = result.window_edges_s * recording.fs
        erred = np.histogram(np.append(scored.misses, scored.false_beats), edges)[0] > 0
        # Only a window that lies among the labels is known to be right.
        right = ~erred & (edges[:-1] >= recording.beats[0]) & (edges[1:] <= recording.beats[-1])
        runs.append((recording, result.peaks, edges))
        wrong.append(erred)
        clean.append(right & np.append(False, right[:-1]))
    return Windows(tuple(runs), np.concatenate(wrong), np.concatenate(clean))


@lru_cache(maxsize=1024)
def alarms_with(windows: Windows, low: float, high: float) -> Alarms:
    """One pair of tails for every recording."""
    return windows.alarms(windows.flagged(lambda _: (low, high)))
