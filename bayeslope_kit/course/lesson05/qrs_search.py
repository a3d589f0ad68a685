"""How BayeSlope's search for one beat went, as its trace recorded it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection import Result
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
    trace = result.trace
    if trace is None or result.design != "bayeslope" or len(result.peaks) < 2:
        raise InputError("BayeSlope found too few beats to show: choose another recording.")
    n = 1 + int(np.abs(trace.time_s[trace.searches[1:, -1]] - near_s).argmin())
    signed = np.nan_to_num(trace.normalised) * np.sign(np.diff(trace.relen, prepend=0))
    opened, last_high, closed, peak = trace.searches[n].tolist()
    return Search(int(trace.searches[n - 1, -1]), opened, last_high, closed, peak, signed)
