"""Which columns keep time, and in what unit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._table import Column
from bayeslope_kit.io.lead._times import typical_step
from bayeslope_kit.recording import MAX_FS_HZ, MIN_FS_HZ, Floats, Ints

UNIT_NAMES = {
    1.0: "s",
    1e-3: "ms",
    1e-6: "µs",
    1e-9: "ns",
    86400.0: "days",
    60.0: "minutes",
    3600.0: "hours",
}


@dataclass(frozen=True)
class Clock:
    """A column of times."""

    position: int
    unit_s: float
    step: float  #: roughly, from one sample to the next, in that unit
    is_inferred: bool  #: the unit is not stated, but is the only one that gives an ECG's rate
    is_backward: bool  #: the newest row comes first

    @property
    def rough_hz(self) -> float:
        return 1 / (self.step * self.unit_s)


def is_supported(rate_hz: float) -> bool:
    """Whether a rough rate could be in the supported range."""
    return 0.9 * MIN_FS_HZ <= rate_hz <= 1.1 * MAX_FS_HZ


def steps_of(column: Column) -> Floats:
    return np.diff(column.preview[np.isfinite(column.preview)])


def direction(column: Column) -> int:
    """1 if the column keeps rising, -1 if it keeps falling, and 0 if it goes up and down."""
    steps = steps_of(column)
    moves = np.sign(steps[steps != 0])
    expected = column.is_clock or names.is_time(column.name)
    if column.words or (names.is_ecg(column.name) and not expected):
        return 0
    if len(moves) < (2 if expected else 8):
        return 0
    balance = float(np.mean(moves))
    if balance > (0.5 if expected else 0.85):
        return 1
    if balance > 0.25 and len(moves) > 50:  # times that often step back still rise in the long run
        levels, reach = np.cumsum(steps), len(steps) // 10
        return int(np.mean(levels[reach:] > levels[:-reach]) > 0.99)
    return -1 if expected and balance < -0.9 else 0


def beside(columns: list[Column], signal: Column) -> list[int]:
    """The other columns that have a value for each of the signal's samples, or of its packets."""
    sizes = signal.packet_sizes
    return [
        position
        for position, column in enumerate(columns)
        if column is not signal and not column.fs
        if (column.length == signal.length if sizes is None else column.is_per_packet)
    ]


def find_clock(columns: list[Column], signal: Column) -> Clock | None:
    """The best column of times for a signal."""

    def merit(clock: Clock) -> tuple[bool, float, bool, bool]:
        column = columns[clock.position]
        fineness = round(float(np.mean(steps_of(column) != 0)), 1)
        return is_supported(clock.rough_hz), fineness, not column.is_clock, not clock.is_inferred

    per_row = 1.0 if signal.packet_sizes is None else float(np.mean(signal.packet_sizes))
    clocks = (_as_clock(i, columns[i], per_row) for i in beside(columns, signal))
    return max(filter(None, clocks), key=merit, default=None)


def _counts(column: Column, step: float, per_row: float) -> bool:
    """Whether a column without a unit may well count samples, packets or metres, and not time."""
    steps, start = steps_of(column), float(np.nanmedian(column.preview))
    is_time = names.is_time(column.name)
    if 1e12 < start < 4e12:  # ms since 1970
        return False
    in_packets = per_row > 1 or len(steps) < 0.6 * len(column.preview)
    repeats = np.mean(steps > 0) < 0.9
    if not is_time and (in_packets or repeats) and start < 1e9:
        is_whole = bool(np.all(steps == np.rint(steps)))
        numbers_them = np.mean(steps[steps != 0] == 1) > 0.9 or (is_whole and abs(step - 1) < 0.02)
        return bool(numbers_them or (repeats and not names.is_anonymous(column.name)))
    # Sample numbers look just like milliseconds at 1 kHz, unless those stumble.
    stumbles = is_time and np.mean((steps == 0) | (steps == 2)) > 0.003
    return bool(np.mean(steps == 1) > 0.9 and not stumbles and not in_packets)


def _as_clock(position: int, column: Column, per_row: float) -> Clock | None:
    sign = direction(column)
    step = sign * typical_step(column.preview) / per_row if sign else 0
    if step <= 0:
        return None
    stated_s = names.time_unit_s(column.unit) or names.time_unit_s(column.name)
    if names.is_counter(column.name) and not (column.is_clock or names.is_unit(column.unit)):
        return None
    if unit_s := 1.0 if column.is_clock else stated_s:
        return Clock(position, unit_s, step, False, sign < 0)
    if _counts(column, step, per_row):
        return None
    # The units are 1000 apart and the supported rates less, so at most one unit fits.
    units_s = [1.0, 1e-3, 1e-6, 1e-9] + [86400.0] * int(np.nanmedian(column.preview) > 20_000)
    unit_s = next((unit for unit in units_s if is_supported(1 / (step * unit))), None)
    if unit_s is None:
        if not names.is_time(column.name):
            return None
        unit_s = next((unit for unit in units_s if step * unit < 1), 1.0)
    return Clock(position, unit_s, step, True, sign < 0)


def is_shuffled(column: Column) -> bool:
    """Whether a column is one of times by its name or form, but not in order."""
    distinct = len(np.unique(column.preview)) > max(len(column.preview) / 2, 20)
    return (
        (column.is_clock or names.is_timestamp(column.name)) and distinct and not direction(column)
    )


def find_counter(columns: list[Column], signal: Column) -> int | None:
    """A column that numbers the samples or their packets, and so shows where some are lost."""
    for position in beside(columns, signal):
        column = columns[position]
        if direction(column) > 0 and np.mean(steps_of(column) == 1) > 0.9:
            return position
    return None


def skipped_samples(counter: Floats) -> tuple[Ints, Ints]:
    """The rows after which a counter skips, and by how much. It may wrap, as 0 to 255 does."""
    steps = np.diff(counter)
    tops = counter[:-1][steps < 0]
    if len(tops) > 1 and (period := np.median(tops) + 1 - np.median(counter[1:][steps < 0])) > 1:
        steps = np.where(steps < 0, steps + period, steps)
    # A garbled number spoils the steps on both its sides, where a loss spoils only one.
    ordinary = np.concatenate([[False], steps == 1, [False]])
    rows = np.flatnonzero((steps > 1) & ordinary[:-2] & ordinary[2:])
    return rows, np.minimum(steps[rows] - 1, 1e12).astype(np.int64)
