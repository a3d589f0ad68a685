"""One recording under all three designs: what a page needs to follow it through time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayeslope_kit.detection import DESIGNS, Parameters, Result, detect, detect_designs
from bayeslope_kit.energy import (
    MR_WOLF,
    PAPER_MAPPING,
    Chip,
    Cycles,
    Energy,
    Mapping,
    estimate_energy,
)
from bayeslope_kit.evaluation._outcome import scored
from bayeslope_kit.evaluation._scoring import Score
from bayeslope_kit.recording import Floats, Recording


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    recording: Recording
    results: dict[str, Result]
    energies: dict[str, Energy]  #: modelled
    scores: dict[str, Score] | None  #: None without labels
    rule: str = "all"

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
    recording: Recording,
    p: Parameters,
    mapping: Mapping = PAPER_MAPPING,
    *,
    trace: bool = False,
    chip: Chip = MR_WOLF,
    cycles: Cycles | None = None,
    rule: str = "all",
) -> Study:
    """Run, model and score the designs. A trace is large, so only the adaptive design gets one."""
    untraced = [design for design in DESIGNS if not trace or design != "adaptive"]
    results = detect_designs(recording, designs=untraced, preset=p)
    if trace:
        results["adaptive"] = detect(recording, preset=p, trace=True)
    energies = {
        d: estimate_energy(r, mapping, chip=chip, cycles=cycles) for d, r in results.items()
    }
    scores = None
    if recording.beats is not None:
        scores = {d: scored(result.peaks, recording, rule) for d, result in results.items()}
    return Study(recording, results, energies, scores, rule)
