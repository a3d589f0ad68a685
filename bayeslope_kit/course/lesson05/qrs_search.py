"""Read back from a trace how BayeSlope's search for one beat went (lesson 5)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection import Result, samples
from bayeslope_kit.recording import Floats, InputError


class Search(NamedTuple):
    """Positions in the trace."""

    previous: int  #: the peak before
    opened: int
    last_high: int
    closed: int
    peak: int
    signed: Floats  #: the normalised slope with its sign put back, for the whole trace

    @property
    def rise(self) -> int:
        return self.opened + int(self.signed[self.opened : self.last_high + 1].argmax())

    @property
    def fall(self) -> int:
        return self.opened + int(self.signed[self.opened : self.last_high + 1].argmin())


def qrs_search(result: Result, near_s: float) -> Search:
    """The search that gave the beat nearest to `near_s`, in a traced run of BayeSlope alone."""
    trace, p = result.trace, result.parameters
    if trace is None or result.design != "bayeslope" or len(result.peaks) < 2:
        raise InputError("BayeSlope found too few beats to show: choose another recording.")
    beats_s = result.peaks / result.fs
    n = 1 + int(np.abs(beats_s[1:] - near_s).argmin())
    previous, peak = np.searchsorted(trace.time_s, beats_s[n - 1 : n + 1] - 1e-6).tolist()
    high = np.flatnonzero(trace.label == 1)
    # Reported peaks are moved by a few samples onto the raw R wave, hence the `min`.
    opened = int(
        high[min(np.searchsorted(high, previous + samples(p.refractory_s), "right"), len(high) - 1)]
    )
    latest, quiet = (
        min(opened + samples(p.qrs_max_s) + 1, len(trace.label) - 1),
        samples(p.qrs_quiet_s),
    )
    inside = high[(high >= opened) & (high <= latest)]
    last_high = int(inside[np.argmax(np.diff(inside, append=np.inf) > quiet)])
    signed = np.nan_to_num(trace.normalised) * np.sign(np.diff(trace.relen, prepend=0))
    return Search(previous, opened, last_high, min(last_high + quiet, latest), peak, signed)
