"""One recording under all three designs: what a page needs to follow it through time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayeslope_kit.detection import DESIGNS, Parameters, Result, detect, detect_designs
from bayeslope_kit.energy import PAPER_MAPPING, Energy, Mapping, estimate_energy
from bayeslope_kit.evaluation._scoring import Score, score
from bayeslope_kit.recording import Floats, Recording


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    recording: Recording
    results: dict[str, Result]
    energies: dict[str, Energy]  #: modelled
    scores: dict[str, Score] | None  #: None without labels

    @cached_property
    def cumulative_mj(self) -> dict[str, Floats]:
        """Each design's energy so far, at `window_edges_s`."""
        return {design: energy.cumulative_mj for design, energy in self.energies.items()}

    @property
    def window_edges_s(self) -> Floats:
        return self.results["adaptive"].window_edges_s

    def spent_mj(self, design: str, time_s: float) -> float:
        return float(np.interp(time_s, self.window_edges_s, self.cumulative_mj[design]))

    @property
    def flagged_s(self) -> Floats:
        """The middle of each window in which the error test fired."""
        edges_s = self.window_edges_s
        return ((edges_s[:-1] + edges_s[1:]) / 2)[self.results["adaptive"].flagged]

    def errors_s(self, *designs: str) -> Floats:
        """When any of these designs missed a beat or marked a false one."""
        scores = [self.scores[design] for design in designs] if self.scores else []
        found = [samples for s in scores for samples in (s.misses, s.false_beats)]
        return np.unique(np.concatenate([[], *found])) / self.recording.fs

    def heart_rate_bpm(self, span_s: tuple[float, float]) -> float | None:
        """From the adaptive design's median interval in a span."""
        result = self.results["adaptive"]
        rr_s = result.rr_s[slice(*np.searchsorted(result.peaks / result.fs, span_s))]
        rr_s = rr_s[np.isfinite(rr_s)]
        return 60 / float(np.median(rr_s)) if len(rr_s) else None


def study(
    recording: Recording, p: Parameters, mapping: Mapping = PAPER_MAPPING, *, trace: bool = False
) -> Study:
    """Run, model and score the designs. A trace is large, so only the adaptive design gets one."""
    fs, beats = recording.fs, recording.beats
    results = detect_designs(recording, fs, [d for d in DESIGNS if not trace or d != "adaptive"], p)
    if trace:
        results["adaptive"] = detect(recording, fs, "adaptive", p, trace=True)
    energies = {design: estimate_energy(result, mapping) for design, result in results.items()}
    scores = None if beats is None else {d: score(r.peaks, beats, fs) for d, r in results.items()}
    return Study(recording, results, energies, scores)
