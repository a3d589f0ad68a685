"""From a time for each row to a sampling rate, and to samples on an even grid.

Times are rounded, jittered, shared by a packet of samples, garbled, wrapped or interrupted. The
rate is therefore rows over time between the gaps, never the reciprocal of one step.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayeslope_kit.io.lead._packets import packet_timing
from bayeslope_kit.io.lead._times import mended, typical_step
from bayeslope_kit.recording import Bools, Floats, Ints

_CATCH_UP_S = 2.0  # rows held up in a buffer arrive within this


@dataclass
class Grid:
    """Where the rows of a table fall in time."""

    rate_hz: float
    rows: int
    gap_rows: Ints  #: the rows after which time skips
    gap_samples: Ints  #: how many samples each skip lacks
    restarts: int
    steps_back: int = 0
    uneven_s: Floats | None = None  #: each row's time, unless each is one sample as it stands

    @property
    def samples(self) -> int:
        if self.uneven_s is None:
            return self.rows + int(self.gap_samples.sum())
        return round(float(self.uneven_s[-1]) * self.rate_hz) + 1

    def place(self, values: Floats) -> Floats:
        """The values on the grid, with NaN in its gaps."""
        if self.uneven_s is None:
            return with_gaps(values, self.gap_rows, self.gap_samples)
        signal = np.interp(np.arange(self.samples) / self.rate_hz, self.uneven_s, values)
        for row in self.gap_rows:
            before, after = self.uneven_s[row : row + 2] * self.rate_hz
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


def find_grid(times: Floats, unit_s: float, sizes: Ints | None = None) -> Grid | None:
    """The grid of rows with these times, or None if the times do not move forward steadily.

    With `sizes`, each time is that of a packet of so many rows.
    `times` is overwritten: for two days of ECG, each copy would take over a gigabyte.
    """
    step = typical_step(times)
    if step <= 0:
        return None
    times, restarts = mended(times, step, unit_s)
    if restarts > max(3, len(times) // 1000):
        return None
    times_s = np.multiply(times, unit_s, out=times)
    steps_s, step_s = np.diff(times_s), step * unit_s
    steps_back = int(np.count_nonzero(steps_s < -0.25 * step_s))
    if sizes is not None or steps_back:
        return _packet_grid(times_s, sizes, restarts, steps_back)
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
    uneven_s = None if is_even else np.maximum.accumulate(times_s, out=times_s)
    return Grid(rate_hz, len(times), gap_rows, gap_samples, restarts, uneven_s=uneven_s)


def _packet_grid(
    times_s: Floats, sizes: Ints | None, restarts: int, steps_back: int
) -> Grid | None:
    if sizes is None:  # rows that share a time are a packet
        starts = np.flatnonzero(np.diff(times_s, prepend=np.nan) != 0)
        times_s, sizes = times_s[starts], np.diff(starts, append=len(times_s))
    step_s, gap_rows, gap_samples = packet_timing(times_s, sizes)
    if step_s <= 0:
        return None
    rows = int(sizes.sum())
    rate_hz = _rounded(1 / step_s, rows, float(np.ptp(np.diff(times_s[:1000]))))
    return Grid(rate_hz, rows, gap_rows, gap_samples, restarts, steps_back)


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
