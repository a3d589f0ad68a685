"""What a detection returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from bayeslope_kit.detection._parameters import Parameters
from bayeslope_kit.recording import Bools, Floats, Ints, Recording

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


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
    """The beats that one design found in one signal. `detect` returns it.

    Attributes
    ----------
    peaks : array of int
        Sample numbers at the caller's rate `fs`, strictly increasing, with no delay.
    rr_s, from_bayeslope, from_review : array
        For each beat: the interval that ends at it, whether BayeSlope gave it, and whether the
        robust preset's review added it. REWARD gave the others.
    window_edges_s : array
        One more than there are windows.
    flagged, triggered : array of bool
        For each window: whether the error test fired, and whether BayeSlope ran.
    gaps : array of int
        Rows of [start, stop) samples that were missing or flat, or held noise and no heartbeat.
        No beat lies in one, and no interval crosses one.
    doubtful : array of int
        Rows of [start, stop) samples so noisy that beats in them may be false or missed. The
        paper preset lists none.
    has_heartbeat, inverted : bool
        Whether the marks look like a heart's, and whether the R waves clearly point down.
    warnings : tuple of str
        What to know before trusting the beats.
    recording, design, parameters
        What was run, and on what. The signal is not copied.
    trace : Trace or None
        Every stage's signal, if `detect` was asked for it.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> result = bk.detect(bk.simulate(duration_s=20, heart_rate_bpm=120))
    >>> result.has_heartbeat, round(result.heart_rate_bpm)
    (True, 120)
    """

    peaks: Ints
    fs: float
    design: str
    parameters: Parameters
    duration_s: float
    from_bayeslope: Bools
    window_edges_s: Floats
    flagged: Bools
    triggered: Bools
    gaps: Ints
    has_heartbeat: bool
    inverted: bool
    warnings: tuple[str, ...]
    trace: Trace | None = None
    recording: Recording | None = None
    from_review: Bools = field(default_factory=lambda: np.empty(0, bool))
    doubtful: Ints = field(default_factory=lambda: np.empty((0, 2), np.int64))

    def __post_init__(self) -> None:
        if len(self.from_review) != len(self.peaks):  # not given
            object.__setattr__(self, "from_review", np.zeros(len(self.peaks), bool))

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

    def to_frame(self) -> pd.DataFrame:
        """The beats as a table.

        Returns
        -------
        pandas.DataFrame
            A row per beat: `sample`, `time_s`, `rr_s` and `heart_rate_bpm` (NaN where no interval
            is known), and the `detector` that found it.

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> beats = bk.detect(bk.simulate(heart_rate_bpm=120)).to_frame()
        >>> round(beats["rr_s"].mean(), 1).item()
        0.5
        """
        import pandas as pd

        rr_s = np.where(self.has_heartbeat, self.rr_s, np.nan)
        return pd.DataFrame(
            {
                "sample": self.peaks,
                "time_s": self.peaks / self.fs,
                "rr_s": rr_s,
                "heart_rate_bpm": 60 / rr_s,
                "detector": np.select(
                    [self.from_review, self.from_bayeslope], ["review", "bayeslope"], "reward"
                ),
            }
        )

    def plot(
        self, start_s: float = 0.0, stop_s: float | None = None, *, ax: Axes | None = None
    ) -> Axes:
        """Draw the ECG, who found each beat, and the windows on which BayeSlope ran.

        If `detect` was given a labelled `Recording`, missed and false beats are marked too.

        Parameters
        ----------
        start_s, stop_s : float, optional
            The span to show, in seconds. The whole recording by default.
        ax : matplotlib Axes, optional
            Where to draw. A new figure by default.

        Returns
        -------
        matplotlib Axes

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> bk.detect(bk.simulate(), preset="paper").plot(5, 15).get_xlabel()
        'Time (s)'
        """
        from bayeslope_kit.plots import plot_result

        return plot_result(self, start_s, stop_s, ax)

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
