"""From a `Table` to one evenly sampled lead, with a note of each choice on the way."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import MissingRateError, check_samples, listed, shown
from bayeslope_kit.io._paths import unpacked_name
from bayeslope_kit.io._table import WARNING, Column, Table
from bayeslope_kit.io.lead._choice import choose, labels_of, signals_of
from bayeslope_kit.io.lead._clock import (
    UNIT_NAMES,
    Clock,
    find_clock,
    find_counter,
    is_shuffled,
    is_supported,
    skipped_samples,
)
from bayeslope_kit.io.lead._grid import find_grid, with_gaps
from bayeslope_kit.io.lead._packets import are_sparse, in_reverse, lacking, sparse_packets
from bayeslope_kit.io.lead._thinning import can_be_thinned, thinned
from bayeslope_kit.io.lead._times import rows_with_samples
from bayeslope_kit.recording import (
    MAX_FS_HZ,
    MIN_FS_HZ,
    Floats,
    InputError,
    Ints,
    Recording,
    checked_rate,
    counted,
)

_AGREEMENT = 0.03  # a device's clock is this near to its nominal rate


@dataclass(frozen=True)
class Lead:
    recording: Recording
    choices: tuple[str, ...]  #: every `channel` that could have been asked for
    #: For labels beside the file: the rate by the file's own account, that of its frames if it has
    #: any, and how many of its samples make one of the recording's.
    file_hz: float | None = None
    frame_hz: float | None = None
    thinned_by: int = 1


def lead_of(file: Path, table: Table, fs: float | None, channel: str | int | None) -> Lead:
    if can_be_thinned(table, table.stated_hz) and (fs is None or can_be_thinned(table, fs)):
        table = thinned(file, table, fs or table.stated_hz or 0)
        fs = fs and fs / table.thinned_by
    fs = None if fs is None else checked_rate(fs)
    reader = _LeadReader(file, table, fs)
    position, reason = choose(file, table, channel, reader.rough_rate_hz)
    column, labels = table.columns[position], labels_of(table.columns)
    unit = names.volt_unit(column.unit) or names.volt_unit(column.name)
    signal, rate_hz = reader.samples(position)
    notes = [f"Read as {table.kind}.", *table.notes]
    if len(labels) > 1:
        notes.append(f"The ECG is “{labels[position]}”, {reason}.")
        notes.append(f"The file holds {listed(labels)}.")
    if names.is_something_else(column.title):
        notes.append(f"{WARNING}By its name, “{column.title}” is not an ECG.")
    notes += reader.notes
    notes.append(f"The unit is {unit}." if unit else "No voltage unit is stated; none is needed.")
    notes += _gap_notes(signal, rate_hz)
    notes += ["The file says that it is simulated."] * table.simulated
    recording = Recording(
        signal,
        rate_hz,
        name=shown(unpacked_name(file).stem, 200),
        unit=unit,
        channel=labels[position] if len(labels) > 1 else column.name,
        simulated=table.simulated,
        notes=tuple(notes),
    )
    choices = tuple(labels[i] for i in signals_of(table.columns))
    stated_hz = column.fs or table.stated_hz
    file_hz = stated_hz or (None if fs else rate_hz)
    frame_hz = table.frame_hz or (stated_hz and stated_hz * table.thinned_by)
    return Lead(recording, choices, file_hz, frame_hz, table.thinned_by)


class _LeadReader:
    """Settles the rate: the caller's first, then that of the times, then the stated one."""

    def __init__(self, file: Path, table: Table, given_hz: float | None) -> None:
        self.file, self.table, self.given_hz = file, table, given_hz
        self.name = shown(file.name)
        self.notes: list[str] = []

    def rough_rate_hz(self, column: Column) -> float:
        clock = find_clock(self.table.columns, column)
        rate_hz = self.given_hz or self._stated_hz(column) or (clock and clock.rough_hz)
        if not rate_hz:
            raise self._no_rate("neither states its sampling rate nor has times that show it")
        return rate_hz

    def samples(self, position: int) -> tuple[Floats, float]:
        columns = self.table.columns
        column = columns[position]
        if mixed := _mixed_rows(columns):
            return self._of_mixed_rows(position, *mixed)
        stated_hz = self._stated_hz(column)
        clock = find_clock(columns, column)
        if not (clock or column.fs):
            for position_of_times, other in enumerate(columns):
                if other is not column and is_shuffled(other):
                    raise self._out_of_order(position_of_times)
        self.rough_rate_hz(column)  # refuse before a long file is parsed
        if clock and (is_supported(clock.rough_hz) or not (self.given_hz or stated_hz)):
            return self._by_clock(position, clock, stated_hz)
        rate_hz = self._settled(stated_hz, "as the file states")
        if clock and len(columns) > 4 and clock.rough_hz < rate_hz / 3:
            self.notes.append(
                f"{WARNING}The times give {clock.rough_hz:.3g} rows a second. If each row holds "
                "several samples, only one of them was read: export one sample to a row."
            )
        counter = find_counter(columns, column)
        if counter is None:
            (values,) = self.table.load([position])
            if column.packet_sizes is not None:
                values, _ = _made_whole(values, None, column.packet_sizes)
            return (values if column.fs or column.length else self._trimmed(values)), rate_hz
        values, numbers, sizes = self._timed_rows(position, counter, 1)
        rows, counts = skipped_samples(numbers)
        if sizes is not None:
            rows, counts = np.cumsum(sizes)[rows] - 1, counts * int(np.median(sizes))
        check_samples(self.file, len(values) + counts.sum())
        return with_gaps(values, rows, counts), rate_hz

    def _by_clock(
        self, position: int, clock: Clock, stated_hz: float | None
    ) -> tuple[Floats, float]:
        values, times, sizes = self._timed_rows(position, clock.position, clock.step)
        if clock.is_backward:
            values = values[::-1].copy() if sizes is None else in_reverse(values, sizes)
            times, sizes = times[::-1], None if sizes is None else sizes[::-1]
            self.notes.append("The newest row comes first, so the rows were reversed.")
        label = f"“{labels_of(self.table.columns)[clock.position]}”"
        grid = find_grid(times, clock.unit_s, sizes)
        if grid is None and not (self.given_hz or stated_hz):
            raise self._no_rate(f"has times in {label} that are out of order or too few")
        if grid is None or grid.steps_back:
            how = f"step back at {counted(grid.steps_back, 'place')}" if grid else "are of no use"
            self.notes.append(
                f"{WARNING}The times in {label} {how}; the rows were read in the file's order, as "
                "evenly spaced samples."
            )
        if grid is None:
            return values, self._settled(stated_hz, "as the file states")
        source = f"from the times in {label}"
        if clock.is_inferred and is_supported(grid.rate_hz):
            source += f", taken as {UNIT_NAMES[clock.unit_s]} since no other unit suits an ECG"
        if self.given_hz and not _agree(self.given_hz, grid.rate_hz):
            # Times that are wrong about the rate are not trusted about gaps either.
            return values, self._settled(grid.rate_hz, source)
        if stated_hz and not self.given_hz and not _agree(stated_hz, grid.rate_hz):
            raise self._no_rate(f"states {stated_hz:g} Hz but its times give {grid.rate_hz:g} Hz")
        if stated_hz and abs(stated_hz / grid.rate_hz - 1) < 5e-4:
            grid.rate_hz, source = stated_hz, "as the file states and its times confirm"
        grid.rate_hz = self._settled(grid.rate_hz, source)
        check_samples(self.file, grid.samples)
        if grid.uneven_s is not None:
            self.notes.append("The times are uneven, so the samples were put on an even grid.")
        if grid.restarts:
            self.notes.append(
                f"{WARNING}The times start again at {grid.restarts} place(s); the parts were "
                "joined with a gap of 1 s, so later beat times are not the file's."
            )
        return grid.place(values), grid.rate_hz

    def _timed_rows(
        self, position: int, timer: int, step: float
    ) -> tuple[Floats, Floats, Ints | None]:
        """The samples and their times; or, if they are in packets, each packet's time and size."""
        values, times = self.table.load([position, timer])
        if (sizes := self.table.columns[position].packet_sizes) is not None:
            values, sizes = _made_whole(values, times, sizes)
            return values, times.copy(), sizes
        label = f"“{labels_of(self.table.columns)[timer]}”"
        if are_sparse(times, values):
            keep, times, sizes = sparse_packets(times, values)
            self.notes.append(f"Only one row in about {np.median(sizes):.0f} has {label} filled.")
            self._left_out(np.count_nonzero(~keep), "without a sample")
            return values[keep], times, sizes
        keep = rows_with_samples(times, values, step)
        if not keep.all():
            self._left_out(np.count_nonzero(~keep), "without a sample or a time that fits")
            values, times = values[keep], times[keep]
        if np.isnan(times[-1]):
            self.notes.append(
                f"{WARNING}The samples go on after the end of {label}; all were kept, at its rate."
            )
        return values, times, None

    def _left_out(self, rows: int | np.integer, why: str) -> None:
        if rows:
            self.notes.append(f"Left out: {counted(int(rows), 'row')} {why}.")

    def _of_mixed_rows(self, position: int, kinds: int, ecg: list[int]) -> tuple[Floats, float]:
        words = self.table.columns[kinds].words
        mixes = f"interleaves rows of several kinds ({listed(words)})"
        if len(ecg) != 1:
            raise InputError(f"{self.name} {mixes}: export the rows of one ECG lead alone.")
        if not self.given_hz:
            raise self._no_rate(f"{mixes}, so its times cannot be trusted to show the ECG's rate")
        values, kind = self.table.load([position, kinds])
        if (sizes := self.table.columns[position].packet_sizes) is not None:
            kind = np.repeat(kind, sizes)
        self.notes.append(f"The file {mixes}; only “{shown(words[ecg[0]])}” rows were read.")
        return self._trimmed(values[(kind == ecg[0]) | np.isnan(kind)]), self._settled(None, "")

    def _stated_hz(self, column: Column) -> float | None:
        if rate_hz := column.fs or self.table.stated_hz:
            return rate_hz
        for other in self.table.columns:
            if names.is_rate(other.name, loosely=other.is_per_packet) and not other.words:
                rates_hz = np.unique(other.preview[np.isfinite(other.preview)])
                if len(rates_hz) == 1:
                    return float(rates_hz[0])
        return None

    def _settled(self, file_hz: float | None, source: str) -> float:
        if self.given_hz:
            self.notes.append(f"The sampling rate is {self.given_hz:g} Hz, as given.")
            if file_hz and abs(self.given_hz / file_hz - 1) > 0.01:
                self.notes.append(
                    f"{WARNING}The given {self.given_hz:g} Hz overrides {file_hz:g} Hz {source}."
                )
            return self.given_hz
        if not (file_hz and MIN_FS_HZ <= file_hz <= MAX_FS_HZ):
            raise MissingRateError(
                f"The rate of {self.name}, {source}, is {file_hz:g} Hz and so outside "
                f"{MIN_FS_HZ:g} Hz to {MAX_FS_HZ:g} Hz: resample it, or correct it",
                argument="fs",
            )
        source = "once resampled" if self.table.thinned_by > 1 else source
        self.notes.append(f"The sampling rate is {file_hz:g} Hz, {source}.")
        return file_hz

    def _out_of_order(self, position: int) -> InputError:
        return InputError(
            f"The times in “{labels_of(self.table.columns)[position]}” of {self.name} are out of "
            "order or too few: sort the rows by time, or delete that column and give the rate",
            argument="fs",
        )

    def _no_rate(self, problem: str) -> MissingRateError:
        return MissingRateError(f"{self.name} {problem}: give the rate in Hz", argument="fs")

    def _trimmed(self, values: Floats) -> Floats:
        """Without the rows after the last sample, which are a footer."""
        footer = int(np.argmax(np.isfinite(values[::-1])))
        self._left_out(footer, "after the last sample")
        return values[: len(values) - footer]


def _made_whole(values: Floats, times: Floats | None, sizes: Ints) -> tuple[Floats, Ints]:
    """Packets with NaN for what is cut off their ends, and their sizes then."""
    short = lacking(times, sizes)
    return with_gaps(values, np.cumsum(sizes)[short > 0] - 1, short[short > 0]), sizes + short


def _agree(a_hz: float, b_hz: float) -> bool:
    return abs(a_hz / b_hz - 1) <= _AGREEMENT


def _mixed_rows(columns: list[Column]) -> tuple[int, list[int]] | None:
    """A text column that says what each row holds, and which of its words mean ECG."""
    for position, column in enumerate(columns):
        if not 1 < len(column.words) <= 16 or np.mean(np.isnan(column.preview)) > 0.1:
            continue
        kinds = column.preview[np.isfinite(column.preview)].astype(int)
        common = np.flatnonzero(np.bincount(kinds) > 2).tolist()  # not a garbled row
        ecg = [i for i in common if names.is_ecg(column.words[i])]
        if len(common) > 1 and (ecg or np.mean(np.diff(kinds) != 0) > 0.95):
            return position, ecg
    return None


def _gap_notes(signal: Floats, rate_hz: float) -> list[str]:
    missing = np.isnan(signal)
    if not missing.any():
        return []
    gaps = int(np.count_nonzero(missing[1:] & ~missing[:-1]) + missing[0])
    count, first_s = int(missing.sum()), np.argmax(missing) / rate_hz
    return [
        f"Empty, garbled or absent samples leave {counted(gaps, 'gap')} of "
        f"{counted(count, 'sample')} in all, "
        f"from {first_s:.2f} s; later samples keep their times."
    ]
