"""The rate and the gaps of samples that come in packets, with one time to a packet.

The sensor sampled evenly, so the samples stay as they are and in the file's order. A packet's time
may be late or early by more than its length. Only time that is never made up for is a gap.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from bayeslope_kit.io.lead._times import SETTLING_S
from bayeslope_kit.recording import Bools, Floats, Ints


def are_sparse(times: Floats, values: Floats) -> bool:
    """Whether only one row of each packet has a time."""
    if not np.isnan(times[:1000]).any():
        return False
    timed, valued = np.isfinite(times), np.isfinite(values)
    untimed = np.count_nonzero(valued & ~timed) > 0.4 * np.count_nonzero(valued)
    return bool(untimed and timed.sum() > 1 and np.median(np.diff(np.flatnonzero(timed))) > 1)


def sparse_packets(times: Floats, values: Floats) -> tuple[Bools, Floats, Ints]:
    """Which rows are samples, and each packet's time and size."""
    timed, valued = np.isfinite(times), np.isfinite(values)
    keep = np.arange(len(values)) <= np.flatnonzero(valued)[-1]
    if np.mean(valued[timed]) < 0.5:  # the time has a row to itself
        keep &= ~timed
    before = np.cumsum(keep) - keep  # samples above each row
    rows, total = np.flatnonzero(timed), int(keep.sum())
    stamps, starts = times[rows], before[rows]
    if starts[0] > 0 and timed[keep][-1]:  # the time is on a packet's last row
        starts = np.concatenate([[0], starts[:-1] + 1])
    elif starts[0] > 0:  # the file begins within a packet
        stamps, starts = np.concatenate([[np.nan], stamps]), np.concatenate([[0], starts])
    sizes = np.diff(starts, append=total)
    return keep, stamps[sizes > 0], sizes[sizes > 0]


def in_reverse(values: Floats, sizes: Ints) -> Floats:
    """The last packet first, each with its samples in their order."""
    return np.concatenate(np.split(values, np.cumsum(sizes)[:-1])[::-1])


def lacking(times: Floats | None, sizes: Ints) -> Ints:
    """How many samples each packet has lost from its end, where nearly all have one size."""
    full = int(np.median(sizes))
    short = np.maximum(full - sizes, 0)
    short[[0, -1]] = 0  # a log may start and stop anywhere
    if np.mean(sizes == full) < 0.8:
        return 0 * short
    if times is not None and short.any():  # a packet that took less time is whole
        steps = np.abs(np.diff(times))
        steps *= full / np.nanmedian(steps)
        jitter = np.nanmedian(np.abs(steps - full))
        shorter = np.fmin(np.append(steps, full), np.append(full, steps))
        short[full - shorter > np.maximum(short / 2, 5 * jitter)] = 0
    return short


def packet_timing(times_s: Floats, sizes: Ints) -> tuple[float, Ints, Ints]:
    """The time per sample; the samples after which some are lost; and how many."""
    ends = np.cumsum(sizes)
    # A time is that of its packet's first sample or of its last. It matters if the sizes differ.
    at = min(ends - sizes, ends, key=lambda at: _scatter(np.diff(times_s) / np.diff(at)))
    gaps: Ints = np.empty(0, np.int64)
    lost_s: Floats = np.empty(0)
    step_s = _step_between(times_s, at, gaps)
    steps_s = np.diff(times_s) / np.diff(at)
    usual = np.abs(steps_s - np.median(steps_s)) < 0.25 * step_s
    if np.median(sizes) > 1 and np.mean(usual) > 0.8 and np.median(steps_s) > 0.8 * step_s:
        step_s = float(np.mean(steps_s[usual]))  # unlike a long span, not stretched by losses
    size = float(np.median(sizes))
    for _ in range(2):
        if step_s > 0:
            gaps, lost_s = _lasting_delays(times_s - at * step_s, size * step_s, step_s)
            step_s = _step_between(times_s, at, gaps)
    if step_s <= 0:
        return 0.0, gaps[:0], gaps[:0]
    lost = np.clip(lost_s / step_s, 1, 1e12)
    whole = np.maximum(np.rint(lost / size), 1) * size
    is_whole = np.abs(lost - whole) <= 1 + 4 * size * _scatter(steps_s) / step_s
    return step_s, ends[gaps] - 1, np.rint(np.where(is_whole, whole, lost)).astype(np.int64)


def _scatter(values: Floats) -> float:
    return float(np.median(np.abs(values - np.median(values))))


def _step_between(times_s: Floats, at: Ints, gaps: Ints) -> float:
    """Time over samples, from long spans that cross no gap and end on no stray time."""
    parts = np.searchsorted(gaps, np.arange(len(at)))
    reach = max(1, int(np.bincount(parts).max()) // 4)
    spans_s = (times_s[reach:] - times_s[:-reach]) / (at[reach:] - at[:-reach])
    spans_s = spans_s[parts[reach:] == parts[:-reach]]
    if not len(spans_s):
        return 0.0
    return float(np.mean(spans_s[np.abs(spans_s - np.median(spans_s)) <= 5 * _scatter(spans_s)]))


def _lasting_delays(lag_s: Floats, packet_s: float, step_s: float) -> tuple[Ints, Floats]:
    """The packets after which the times fall behind the samples for good, and by how much."""
    jumps_s = np.diff(lag_s)
    stray_s = max(-float(jumps_s.min()), 0)  # what the times gain, they can also lose
    least_s = max(packet_s / 2, 1.5 * step_s, 0.6 * min(stray_s, 1))
    reach = max(4, round(SETTLING_S / packet_s))
    gaps = []
    for i in np.flatnonzero(jumps_s > least_s):
        before_s, after_s = lag_s[max(i - reach, 0) : i + 1], lag_s[i + 1 : i + 1 + reach]
        near_an_end = min(len(before_s), len(after_s)) < reach / 2
        needed_s = max(least_s, 1.1 * stray_s) if near_an_end else least_s
        lasting_s = after_s.min() - lag_s[i]
        if lasting_s > needed_s and after_s.min() - np.median(before_s) > needed_s:
            gaps.append(i)
    parts = np.split(lag_s, np.array(gaps, np.int64) + 1)
    lost_s = [np.median(b[:reach]) - np.median(a[-reach:]) for a, b in pairwise(parts)]
    return np.array(gaps, np.int64), np.array(lost_s)
