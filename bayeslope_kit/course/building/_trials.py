"""The ECG that each stage is tried on, and what it is given there."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from bayeslope_kit import paper
from bayeslope_kit.datasets import real_recording, simulate, simulated_cohort
from bayeslope_kit.detection import condition
from bayeslope_kit.recording import Floats

_LENGTH = 8 * paper.WINDOW + 200  # so that the last window is a part of one


class Trial(NamedTuple):
    about: str
    shown: Floats  #: the signal to draw the answers on
    args: tuple[Any, ...]


@cache
def _ecgs() -> dict[str, Floats]:
    """From easy to hard, so that a plain mistake is shown on a plain signal."""
    recordings = {
        "a simulated heart at rest": simulate(16, 70),
        "simulated hard exercise": simulated_cohort().recordings[32],
        "simulated tall T waves": simulate(16, 125, t_over_r=0.9, ectopic_share=0.1, seed=2),
        "a simulated heart so slow that windows are empty": simulate(16, 30),
    }
    ecgs = {about: condition(r.signal, r.fs, False).signal_uv for about, r in recordings.items()}
    real = condition(real_recording().signal, real_recording().fs, False).signal_uv
    for start_s in (15, 36, 96, 204):
        ecgs[f"real ECG (MIT-BIH record 208, from {start_s} s)"] = real[start_s * paper.FS :]
    return {about: ecg[:_LENGTH].astype(float) for about, ecg in ecgs.items()}


def _trials_on(about: str, ecg: Floats) -> Iterator[tuple[str, Trial]]:
    """Each stage is given what our earlier stages make of the ECG, so no check needs another."""
    filtered = paper.morphological_filter(ecg)
    relen = paper.relative_energy(filtered)
    peaks = paper.reward(relen)
    yield "morphological_filter", Trial(about, ecg, (ecg,))
    yield "relative_energy", Trial(about, filtered, (filtered,))
    yield "reward", Trial(about, relen, (relen,))
    yield "error_test", Trial(about, relen, (peaks, len(relen)))
    # REWARD marks something in every window, so an empty one has to be made.
    blanked = peaks[~np.isin(peaks // paper.WINDOW, (0, 3, 8))]
    yield "error_test", Trial(f"{about}, less three windows' peaks", relen, (blanked, len(relen)))

    high = float(np.percentile(abs(np.diff(relen[: 2 * paper.WINDOW])), 99))
    beats: list[int] = []
    clusters = paper.Cluster(high), paper.Cluster(1.0)
    fresh: tuple[Any, ...] = (relen, 0, len(relen), [], paper.Cluster(high), paper.Cluster(1.0))
    yield "bayeslope", Trial(about, relen, fresh)
    start = paper.bayeslope(relen, 0, 4 * paper.WINDOW, beats, *clusters)
    later = peaks[peaks > start + paper.WINDOW]
    stop = int(later[0]) if len(later) else len(relen)  # in the middle of a QRS
    yield (
        "bayeslope",
        Trial(f"{about}, from mid-way", relen, (relen, start, stop, beats, *clusters)),
    )

    errors = paper.error_test(peaks, len(relen))
    yield "hand_over", Trial(about, relen, (relen, peaks, errors))
    # The detectors disagree at a seam only where a beat lies on it, so put one on either side.
    for offset in (-2, 2) if len(peaks) > 8 else ():
        beat = peaks[len(peaks) // 2]
        shift = (offset - beat) % paper.WINDOW
        moved, seam = np.roll(relen, shift), round((beat + shift) / paper.WINDOW)
        forced = np.arange(len(errors)) == max(seam - 1, 1)
        args = (moved, paper.reward(moved), forced)
        yield "hand_over", Trial(f"{about}, with a beat on a seam", moved, args)


def _at_the_limits(about: str, relen: Floats) -> Iterator[Trial]:
    """Real peaks seldom fall just either side of a limit of the hand-over, so add some that do."""
    seam, beat = 4 * paper.WINDOW, paper.reward(relen)[5]
    errors = np.arange(-(-len(relen) // paper.WINDOW)) == 3
    for before, limit in ((150, seam - paper.MAX_QRS), (20, seam - 20 + paper.MIN_RR)):
        moved = np.roll(relen, seam - before - beat)
        args = (moved, np.union1d(paper.reward(moved), (limit, limit + 1)), errors)
        yield Trial(f"{about}, with peaks added at samples {limit} and {limit + 1}", moved, args)


def _on_the_edges(relen: Floats) -> Iterator[Trial]:
    """Likewise for the error test, on a signal with no part of a window left over."""
    n = 8 * paper.WINDOW
    for late in (5 * paper.WINDOW - 1, 5 * paper.WINDOW):
        peaks = np.r_[late - 1900 : late - 200 : 100, late:n:300]
        yield Trial(f"made-up peaks, with a late one at sample {late}", relen, (peaks, n))
    peaks = np.cumsum([100, 200, 200, 200, 130, 100, 146, *[146] * 16])
    yield Trial("made-up peaks, with ratios of exactly 0.65 and 1.46", relen, (peaks, n))


def _with_a_flat_stretch(trial: Trial) -> Trial:
    given = trial.shown * ~np.isin(np.arange(len(trial.shown)) // paper.WINDOW, (3, 4))
    return Trial(f"{trial.about}, flat where an electrode came off", given, (given,))


@cache
def trials() -> dict[str, list[Trial]]:
    found: dict[str, list[Trial]] = {}
    for about, ecg in _ecgs().items():
        for stage, trial in _trials_on(about, ecg):
            found.setdefault(stage, []).append(trial)
    for stage in ("relative_energy", "reward"):
        found[stage].append(_with_a_flat_stretch(found[stage][0]))
    # Only among many small beats does a width that is one sample out change a verdict.
    uneven = paper.relative_energy(
        paper.morphological_filter(simulated_cohort().recordings[36].signal)
    )
    found["reward"].append(Trial("simulated beats of many widths", uneven, (uneven,)))
    about, relen, _ = found["reward"][0]
    found["hand_over"] += _at_the_limits(about, relen)
    found["error_test"] += _on_the_edges(relen)
    return found
