"""BayeSlope's centroids in 32-bit integers, as a core with no floating-point unit keeps them.

A number is stored as a whole count of 2**-fraction_bits; the paper tried 16 such bits, which
leaves 15 for the integer part and one for the sign (lesson 7). The slopes are replayed from
a trace, so a broken centroid mislabels them here but does not feed back into the sigmoid.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection import Trace, kernel
from bayeslope_kit.recording import Bools, Floats, InputError, Ints

FRACTION_BITS = 16
#: "sum" is (c·n + v) / (n + 1); "step" is c + (v − c) / (n + 1); "capped" also stops n growing.
UPDATES = ("sum", "step", "capped")
COUNT_CAP = 256


class Replay(NamedTuple):
    """The clustering, sample by sample. Rows are the low and the high cluster."""

    time_s: Floats
    centroids_uv: Floats
    widest_uv: Floats  #: the number that each cluster's latest update had to hold, before wrapping
    is_high: Bools
    limit_uv: float  #: what the format cannot reach

    @property
    def overflow(self) -> int | None:
        """The first sample whose update did not fit."""
        over = np.flatnonzero((np.abs(self.widest_uv) >= self.limit_uv).any(axis=0))
        return int(over[0]) if len(over) else None


@kernel
def wrap(value: int) -> int:
    """What a signed 32-bit register keeps of a whole number."""
    return ((value + 2**31) & (2**32 - 1)) - 2**31


@kernel
def _divide(value: int, count: int) -> int:
    """Integer division as the chip does it: towards zero, where Python's goes down."""
    return value // count if value >= 0 else -(-value // count)


@kernel
def _in_integers(slopes: Ints, start: Ints, by_sum: bool, cap: int) -> tuple[Ints, Ints, Bools]:
    centroids, widest = np.empty((2, len(slopes)), np.int64), np.empty((2, len(slopes)), np.int64)
    is_high = np.empty(len(slopes), np.bool_)
    c, n, held = start.copy(), np.ones(2, np.int64), start.copy()
    for i in range(len(slopes)):
        v = wrap(slopes[i])
        is_high[i] = v > (c[0] >> 1) + (c[1] >> 1)
        k = 1 if is_high[i] else 0
        if by_sum:
            held[k] = c[k] * n[k] + slopes[i]
            c[k] = _divide(wrap(held[k]), n[k] + 1)
        else:
            held[k] = max(slopes[i], abs(v - c[k]))
            c[k] = wrap(c[k] + _divide(wrap(v - c[k]), n[k] + 1))
        n[k] = min(n[k] + 1, cap)
        for row in range(2):
            centroids[row, i], widest[row, i] = c[row], held[row]
    return centroids, widest, is_high


@kernel
def _in_float32(slopes: Floats, start: Floats) -> tuple[Floats, Floats, Bools]:
    centroids, widest = np.empty((2, len(slopes))), np.empty((2, len(slopes)))
    is_high = np.empty(len(slopes), np.bool_)
    c, n, held, one = start.copy(), np.ones(2, np.float32), start.copy(), np.float32(1)
    for i in range(len(slopes)):
        is_high[i] = slopes[i] > (c[0] + c[1]) / np.float32(2)
        k = 1 if is_high[i] else 0
        held[k] = c[k] * n[k] + slopes[i]
        n[k] += one
        c[k] = held[k] / n[k]
        for row in range(2):
            centroids[row, i], widest[row, i] = c[row], held[row]
    return centroids, widest, is_high


def _inputs(trace: Trace, uv_per_unit: float) -> tuple[Floats, Floats, Floats]:
    ran = np.flatnonzero(np.isfinite(trace.normalised))
    if len(ran) == 0:
        raise InputError("BayeSlope never ran in this trace: detect with design='bayeslope'.")
    start = np.array([trace.low[ran[0]], trace.high[ran[0]]])
    return trace.time_s[ran], trace.normalised[ran] * uv_per_unit, start * uv_per_unit


def replay_fixed(
    trace: Trace, uv_per_unit: float = 1.0, fraction_bits: int = FRACTION_BITS, update: str = "sum"
) -> Replay:
    """Cluster a trace's normalised slopes again, in wrapping 32-bit integers."""
    if fraction_bits not in range(31) or update not in UPDATES:
        raise InputError(f"Use 0 to 30 fraction bits and an update from {', '.join(UPDATES)}.")
    time_s, slopes_uv, start_uv = _inputs(trace, uv_per_unit)
    one = 2.0**fraction_bits
    slopes, start = (np.round(uv * one).astype(np.int64) for uv in (slopes_uv, start_uv))
    cap = COUNT_CAP if update == "capped" else 2**31 - 2
    registers = start.astype(np.int32).astype(np.int64)
    centroids, widest, is_high = _in_integers(slopes, registers, update == "sum", cap)
    return Replay(time_s, centroids / one, widest / one, is_high, 2**31 / one)


def replay_float32(trace: Trace, uv_per_unit: float = 1.0) -> Replay:
    """The same with the "sum" update in 32-bit floating point, as on a cluster core."""
    time_s, slopes_uv, start_uv = _inputs(trace, uv_per_unit)
    run = _in_float32(slopes_uv.astype(np.float32), start_uv.astype(np.float32))
    return Replay(time_s, *run, float(np.finfo(np.float32).max))
