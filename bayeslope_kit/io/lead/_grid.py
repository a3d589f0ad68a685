"""From a time for each row to a sampling rate, and to samples on an even grid.

Times are rounded, jittered, shared by a packet of samples, garbled, wrapped or interrupted. The
rate is therefore rows over time between the gaps, never the reciprocal of one step.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayeslope_kit.recording import Bools, Floats, Ints

_RESTART_GAP_S = 1.0  # the true length is unknown; this keeps an RR interval from spanning it
_LONE_ROW_STEPS = 100  # a first or last row this far from the others has a false time
_CATCH_UP_S = 2.0  # rows held up in a buffer arrive within this


@dataclass
class Grid:
    """Where the rows of a table fall in time."""

    rate_hz: float
    times_s: Floats  #: of each row, from the first
    gap_rows: Ints  #: the rows after which time skips
    gap_samples: Ints  #: how many samples each skip lacks
    is_even: bool  #: apart from the gaps, so that each row is one sample as it stands
    restarts: int

    @property
    def samples(self) -> int:
        if self.is_even:
            return len(self.times_s) + int(self.gap_samples.sum())
        return round(float(self.times_s[-1]) * self.rate_hz) + 1

    def place(self, values: Floats) -> Floats:
        """The values on the grid, with NaN in its gaps."""
        if self.is_even:
            return with_gaps(values, self.gap_rows, self.gap_samples)
        signal = np.interp(np.arange(self.samples) / self.rate_hz, self.times_s, values)
        for row in self.gap_rows:
            before, after = self.times_s[row : row + 2] * self.rate_hz
            signal[int(before) + 1 : int(np.ceil(after))] = np.nan
        return signal


def with_gaps(values: Floats, after_rows: Ints, counts: Ints) -> Floats:
    if not len(after_rows):
        return values
    signal = np.full(len(values) + counts.sum(), np.nan)
    shifts = np.concatenate([[0], np.cumsum(counts)])
    edges = np.concatenate([[0], after_rows + 1, [len(values)]])
    for start, stop, shift in zip(edges[:-1], edges[1:], shifts, strict=True):
        signal[start + shift : stop + shift] = values[start:stop]
    return signal


def typical_step(times: Floats) -> float:
    """The time per row, to a few per cent, whatever the rounding, packets and gaps."""
    rows = np.flatnonzero(np.isfinite(times[:100_000]))
    if len(rows) < 2:
        return 0.0
    steps = np.diff(times[rows])
    changes = int(np.count_nonzero(steps))
    reach = max(1, min(len(rows) // 5, max(500, 8 * len(rows) // max(changes, 1))))
    spans = times[rows[reach:]] - times[rows[:-reach]]
    return float(np.median(spans / (rows[reach:] - rows[:-reach])))


def rows_with_samples(times: Floats, values: Floats, step: float) -> Bools:
    """All but a footer, and the incomplete rows that take up no time: they are not samples."""
    timed, valued = np.isfinite(times), np.isfinite(values)
    stop = len(timed) - int(np.argmax(timed[::-1]))
    if (np.abs(np.diff(times[:stop][-3:])) > _LONE_ROW_STEPS * step).tolist() == [False, True]:
        stop -= 1  # a row of totals, or one cut short
    keep = np.ones(len(times), dtype=bool)
    keep[stop:] = False
    sure = timed & valued
    if sure[:stop].all() or sure.sum() < 3:
        return keep
    first = times[sure][:100_000]
    if np.mean(np.diff(first) != 0) > 0.9:  # each row has its own time
        step = step if np.mean(sure) > 0.99 else abs(float(np.median(np.diff(first))))
    else:
        sure = timed | valued
    rows, doubtful = np.flatnonzero(sure), np.flatnonzero(~sure)
    doubtful = doubtful[(doubtful > rows[0]) & (doubtful < rows[-1])]
    at = np.searchsorted(rows, doubtful)
    before, after = rows[at - 1], rows[at]
    room = np.rint(np.abs(times[after] - times[before]) / step) - 1
    keep[doubtful[doubtful - before > room]] = False
    return keep


def find_grid(times: Floats, unit_s: float) -> Grid | None:
    """The grid of rows with these times, or None if the times do not move forward steadily.

    `times` is overwritten: for two days of ECG, each copy would take over a gigabyte.
    """
    step = typical_step(times)
    if step <= 0:
        return None
    times, restarts = _mended(times, step, unit_s)
    if restarts > max(3, len(times) // 1000):
        return None
    times_s = np.multiply(times, unit_s, out=times)
    steps_s, step_s = np.diff(times_s), step * unit_s
    ticks = steps_s > 0.5 * step_s
    in_packets = np.mean(ticks) < 0.6
    tick_s = _resolution(steps_s)
    if in_packets:
        longest_s = 1.6 * float(np.median(steps_s[ticks])) if ticks.any() else np.inf
    else:
        step_s, longest_s = _ordinary_steps(steps_s, step_s, tick_s)
    gap_rows, lost_s = _gaps(times_s, step_s, np.flatnonzero(steps_s > longest_s))
    rate_hz = _rate_between_gaps(times_s, gap_rows, ticks if in_packets else None)
    if not 0 < rate_hz < np.inf:
        return None
    rate_hz = _rounded(rate_hz, len(times), float(np.ptp(steps_s[:1000])))
    lost_s = lost_s if in_packets else steps_s[gap_rows] - 1 / rate_hz
    gap_samples = np.rint(np.clip(lost_s * rate_hz, 1, 1e12)).astype(np.int64)
    # Rows that come in bursts bear the times of their arrival. The sensor itself sampled evenly.
    is_even = in_packets or np.mean(steps_s < 0.2 * step_s) > 0.02
    if not is_even:
        steps_s -= 1 / rate_hz
        steps_s[gap_rows] -= gap_samples / rate_hz
        drift_s = np.abs(np.cumsum(steps_s, out=steps_s), out=steps_s).max()
        is_even = drift_s <= 1.01 / rate_hz + tick_s
    np.maximum.accumulate(times_s, out=times_s)
    return Grid(rate_hz, times_s, gap_rows, gap_samples, bool(is_even), restarts)


def _mended(times: Floats, step: float, unit_s: float) -> tuple[Floats, int]:
    """Times from zero without garbled cells or wraps, and the number of times they restart."""
    times = _filled(times, step)
    slack = max(20 * step, 0.1 / unit_s)
    if (np.diff(times) < -3 * step).any():
        from scipy.ndimage import median_filter

        # A running median leaves rising times as they are, and replaces a few wild ones.
        wild = np.abs(times - median_filter(times, 9, mode="nearest")) > 8 * step
        times = _filled(np.where(wild, np.nan, times), step)
    if abs(times[1] - times[0]) > _LONE_ROW_STEPS * step:  # a log may start in the middle of a row
        times[0] = times[1] - step
    steps = np.diff(times)
    periods = np.array([2.0**16, 2.0**24, 2.0**32, *np.array([60, 3600, 43200, 86400]) / unit_s])
    restarts = 0
    backward = np.flatnonzero(steps < -slack)
    for row in backward:
        wrapped = steps[row] + periods
        wrapped = wrapped[(wrapped >= 0) & (wrapped <= np.minimum(1.01 / unit_s, periods / 50))]
        steps[row] = wrapped[0] if len(wrapped) else step + _RESTART_GAP_S / unit_s
        restarts += not len(wrapped)
    if len(backward):
        return np.concatenate([[0], np.cumsum(steps)]), restarts
    times -= times[0]
    return times, 0


def _filled(times: Floats, step: float) -> Floats:
    """The times, with each missing one placed between its neighbours."""
    missing = np.flatnonzero(np.isnan(times))
    if 0 < len(missing) < len(times):
        known = np.flatnonzero(~np.isnan(times))
        beyond = missing - np.clip(missing, known[0], known[-1])
        times[missing] = np.interp(missing, known, times[known]) + beyond * step
    return times


def _resolution(steps_s: Floats) -> float:
    """The power of ten to which the times are rounded."""
    for tick_s in (1e-2, 1e-3, 1e-4):
        ticks = steps_s[:10_000] / tick_s
        if np.mean(np.abs(ticks - np.rint(ticks)) < 0.01) > 0.99:
            return tick_s
    return 0.0


def _ordinary_steps(steps_s: Floats, step_s: float, tick_s: float) -> tuple[float, float]:
    """The mean step, and the longest that is jitter or rounding and not a missing row."""
    median_s = float(np.median(steps_s[:: len(steps_s) // 100_001 + 1]))

    def within(reach_s: float) -> Bools:
        return (steps_s >= median_s - reach_s) & (steps_s <= median_s + reach_s)

    if np.count_nonzero(within(1.1 * tick_s)) - np.count_nonzero(within(0.9 * tick_s)) < 5:
        tick_s = 0  # steps a tick off are too rare to be rounding
    ordinary = within(max(0.1 * median_s, 1.1 * tick_s))
    if np.mean(ordinary) < 0.9:
        return step_s, 3.5 * step_s
    step_s = float(np.mean(steps_s, where=ordinary))
    return step_s, max(1.75 * step_s, median_s + 1.5 * tick_s)


def _gaps(times_s: Floats, step_s: float, rows: Ints) -> tuple[Ints, Floats]:
    """Of the rows before a long step, those after which time is lost for good, and how much."""
    if not len(rows):
        return rows, np.empty(0)
    from scipy.ndimage import minimum_filter1d

    lag_s = np.linspace(0, -step_s * (len(times_s) - 1), len(times_s))
    lag_s += times_s
    reach = int(np.clip(_CATCH_UP_S / step_s, 1, 20_000))
    before_s, after_s = lag_s[rows], lag_s[rows + 1]
    minimum_filter1d(lag_s, 2 * reach + 1, origin=-reach, mode="nearest", output=lag_s)
    lost_s = lag_s[rows + 1] - before_s  # once the rows that follow have caught up all they can
    for_good = lost_s > 0.3 * (after_s - before_s)
    return rows[for_good], lost_s[for_good]


def _rate_between_gaps(times_s: Floats, gap_rows: Ints, ticks: Bools | None) -> float:
    """Rows over time. Packets count from the end of one to the end of another."""
    starts = np.concatenate([[0], gap_rows + 1])
    stops = np.concatenate([gap_rows, [len(times_s) - 1]])
    if ticks is not None:
        ends = np.flatnonzero(ticks)
        first, last = np.searchsorted(ends, starts), np.searchsorted(ends, stops) - 1
        starts, stops = ends[first[first < last]], ends[last[first < last]]
    span_s = float(np.sum(times_s[stops] - times_s[starts]))
    return float(np.sum(stops - starts)) / span_s if span_s > 0 else 0.0


def _rounded(rate_hz: float, rows: int, jitter_s: float) -> float:
    """The roundest rate that the times cannot tell from the measured one."""
    for digits in (0, 1, 2, 3):
        error = abs(round(rate_hz, digits) / rate_hz - 1)
        if error < 5e-4 and error * rows < np.clip(jitter_s * rate_hz, 0.05, 1):
            return round(rate_hz, digits)
    return rate_hz
