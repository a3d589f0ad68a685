"""Stand-ins for the subjects and phases that some real sets lack."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from bayeslope_kit.course.shared.signals import cut, labels
from bayeslope_kit.recording import PHASES, Cohort, Recording

_SEGMENT_S = 20  # as in the paper's dataset
_PARTS = 5


def pieces(recording: Recording, count: int) -> list[Recording]:
    """Equal parts of a labelled recording, numbered as phases. One without beats is left out."""
    each_s = recording.duration_s / count
    parts = (replace(cut(recording, n * each_s, each_s), phase=n + 1) for n in range(count))
    return [part for part in parts if len(labels(part)) > 2]


@lru_cache(maxsize=4)
def with_subjects(cohort: Cohort) -> Cohort:
    """The cohort itself, unless it is one person: then each fifth stands in for a subject."""
    if len(cohort.subjects) > 1:
        return cohort
    parts = (
        replace(part, subject=f"part {part.phase}", phase=recording.phase)
        for recording in cohort
        for part in pieces(recording, _PARTS)
    )
    provenance = f"{cohort.provenance}; it is one person, so each fifth stands in for a subject"
    return replace(cohort, recordings=tuple(parts), provenance=provenance)


@lru_cache(maxsize=4)
def with_intensities(cohort: Cohort) -> tuple[Cohort, dict[int, str]]:
    """A cohort with phases, and their names. Where there are none, the heart rate stands in."""
    if any(recording.phase for recording in cohort):
        return cohort, dict(enumerate(PHASES, 1))
    parts = [p for r in cohort for p in pieces(r, max(round(r.duration_s / _SEGMENT_S), 1))]
    rates_bpm = np.array([60 * part.fs / np.diff(labels(part)).mean() for part in parts])
    thirds = np.array_split(np.argsort(rates_bpm), min(3, len(parts)))
    grouped = (replace(parts[k], phase=n) for n, third in enumerate(thirds, 1) for k in third)
    names = {
        n: f"{rates_bpm[third[0]]:.0f}–{rates_bpm[third[-1]]:.0f} bpm"
        for n, third in enumerate(thirds, 1)
    }
    provenance = f"{cohort.provenance}; with no phases, pieces of 20 s are grouped by heart rate"
    return replace(cohort, recordings=tuple(grouped), provenance=provenance), names
