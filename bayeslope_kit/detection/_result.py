"""What a detection returns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayeslope_kit.detection._parameters import Parameters
from bayeslope_kit.recording import Bools, Floats, Ints


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Each stage's signal, for drawing.

    Signals have one value per entry of `time_s` (250 Hz), are in the caller's unit, and have
    their delays removed. Positions index those signals. BayeSlope's are NaN where it slept.
    """

    time_s: Floats
    signal: Floats
    filtered: Floats
    relen: Floats
    upper: Floats  #: REWARD's thresholds, one per window
    lower: Floats
    candidates: Ints  #: every peak that crossed them
    widths_s: Floats
    kept: Bools  #: which candidates the width rule left
    tails: Floats  #: the error test's (low, high), a row per window
    slope: Floats  #: x, per sample
    prior: Floats  #: g
    sigmoid: Floats  #: b
    normalised: Floats  #: v = max(x, b·g)
    high: Floats  #: the centroids that each sample met
    low: Floats
    label: Floats  #: 1 for the high cluster, 0 for the low
    searches: Ints  #: a row per QRS search: where it opened, its last high slope, its end, its peak

    @property
    def reward_peaks(self) -> Ints:
        return self.candidates[self.kept]

    @property
    def ratios(self) -> Floats:
        """RR(n)/RR(n−1) at each of `reward_peaks`; NaN at the first two."""
        rr = np.diff(self.reward_peaks, prepend=[np.nan, np.nan])
        return rr[1:] / rr[:-1]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The beats that one design found in one signal."""

    peaks: Ints  #: sample numbers at the caller's rate, strictly increasing, with no delay
    fs: float
    design: str
    parameters: Parameters
    duration_s: float
    from_bayeslope: Bools  #: per beat: BayeSlope gave it, not REWARD
    window_edges_s: Floats  #: one more than there are windows
    flagged: Bools  #: per window: the error test fired (adaptive design only)
    triggered: Bools  #: per window: BayeSlope ran
    gaps: Ints  #: rows of [start, stop) samples that were missing or flat
    has_heartbeat: bool
    inverted: bool  #: the R waves clearly point down
    warnings: tuple[str, ...]
    trace: Trace | None = None

    @property
    def preset(self) -> str:
        """`paper`, `robust` or `custom`."""
        return self.parameters.name

    @property
    def triggered_share(self) -> float:
        """The share of windows given to BayeSlope, from 0 to 1."""
        return np.count_nonzero(self.triggered) / len(self.triggered)

    @property
    def rr_s(self) -> Floats:
        """The interval that ends at each beat; NaN for the first beat and across a gap."""
        return intervals_s(self.peaks, self.fs, self.gaps)

    @property
    def heart_rate_bpm(self) -> float | None:
        """From the mean interval, or None where there is no heartbeat to measure."""
        rr_s = self.rr_s[np.isfinite(self.rr_s)]
        return 60 / float(rr_s.mean()) if self.has_heartbeat and len(rr_s) else None

    def __repr__(self) -> str:
        return (
            f"<Result: {len(self.peaks)} beats in {self.duration_s:.1f} s, {self.design} design, "
            f"{self.preset} preset, {self.triggered_share:.0%} of windows triggered"
            + "".join(f"\n  Warning: {warning}" for warning in self.warnings)
            + ">"
        )


def intervals_s(peaks: Ints, fs: float, gaps: Ints) -> Floats:
    rr_s = np.full(len(peaks), np.nan)
    rr_s[1:] = (peaks[1:] - peaks[:-1]) / fs
    if len(gaps):
        after_gap = np.searchsorted(peaks, gaps[:, 0])
        rr_s[after_gap[after_gap < len(peaks)]] = np.nan
    return rr_s
