"""Text with a packet of samples in each row, as a `Table` in which the packets are joined."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import TextIO

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import MAX_COLUMNS, check_bytes, check_samples, shown, too_wide
from bayeslope_kit.io._table import Column, Table
from bayeslope_kit.io.lead._clock import find_clock, is_supported
from bayeslope_kit.io.text._cells import CellFormat, is_number
from bayeslope_kit.io.text._header import add_statements, header_notes
from bayeslope_kit.io.text._layout import SEPARATORS, is_comment
from bayeslope_kit.io.text._packet_layout import (
    SHORTEST_RECORDING,
    PacketLayout,
    is_numbered,
    per_packet,
    records,
)
from bayeslope_kit.io.text._rows import BLOCK_CHARACTERS, MAX_WHOLE_BYTES, parse_column
from bayeslope_kit.recording import Floats, counted


def packet_table(file: Path, opened: Callable[[], TextIO], layout: PacketLayout) -> Table:
    rows = _PacketRows(file, layout)
    with opened() as stream:
        for line in records(_lines(file, stream)):
            rows.add(line)
    columns, arrays = rows.columns()
    table = Table(
        f"text separated by {SEPARATORS[layout.separator]}",
        columns,
        lambda positions: [arrays[i] for i in positions],
        notes=header_notes(rows.header),
    )
    add_statements(table, rows.header + rows.others, ".")
    if rows.skipped:
        table.notes.append(
            f"Left out: {counted(rows.skipped, 'line')} without a packet of samples."
        )
    if _are_recordings(table, columns[layout.packets[0]]):
        return _by_row(file, table, arrays)
    sizes = rows.sizes[layout.packets[0]]
    table.notes.append(
        f"Each row holds a packet of about {np.median(sizes):,.0f} samples; the "
        f"{len(sizes):,} rows were joined into one signal."
    )
    return table


def _lines(file: Path, stream: TextIO) -> Iterator[str]:
    while line := stream.readline(MAX_WHOLE_BYTES + 1):
        check_bytes(file, len(line), MAX_WHOLE_BYTES)
        yield line.rstrip("\n").lstrip("\ufeff")


class _PacketRows:
    """Sorts lines into header, packets and others, and has pandas parse a block at a time."""

    def __init__(self, file: Path, layout: PacketLayout) -> None:
        self.file, self.layout = file, layout
        judged = [layout.fields(line[:100_000]) for line in layout.judged[:200]]
        fields = list(zip_longest(*judged, fillvalue=[""]))
        if len(fields) > MAX_COLUMNS:
            raise too_wide(file)
        self.formats = [CellFormat.learnt([c for f in field for c in f[:20]]) for field in fields]
        self.least = max(2, min(map(len, fields[layout.packets[0]])) // 2)
        self.header: list[str] = []
        self.others: list[str] = []  #: the first lines below it that hold no packet
        self.skipped = self.rows = self.samples = self.pending = 0
        self.sizes: dict[int, list[int]] = {i: [] for i in layout.packets}
        self.texts: list[list[str]] = [[] for _ in fields]
        self.pieces: list[list[Floats]] = [[] for _ in fields]

    def add(self, line: str) -> None:
        fields = self.layout.fields(line)
        fields += [[] if i in self.sizes else [""] for i in range(len(fields), len(self.formats))]
        if is_comment(line) or not self._holds_packet(fields):
            if not self.rows:
                self.header.append(line[:20_000])
            elif line.strip():
                self.skipped += 1
                self.others += [line[:20_000]] if self.skipped < 100 else []
            return
        for i, texts in enumerate(self.texts):
            texts += fields[i]
        for i, sizes in self.sizes.items():
            sizes.append(len(fields[i]))
        self.rows += 1
        self.samples += max(len(fields[i]) for i in self.sizes)
        self.pending += len(line)
        if self.pending > BLOCK_CHARACTERS:
            self._parse()

    def _holds_packet(self, fields: list[list[str]]) -> bool:
        cells = max((fields[i] for i in self.sizes), key=len)
        if not (any(map(is_number, cells[:3])) or any(map(is_number, cells[-3:]))):
            return False
        if cells[0].strip('" ') in ("0", "1") and is_numbered(cells):
            return False
        if re.match(r"(?i)\W*(total|sum|mean|average)", "".join(fields[0][:1])):
            return False  # a spreadsheet's last row
        if len(cells) >= self.least:
            return True
        timing = [i for i, f in enumerate(self.formats) if i not in self.sizes and f.kind != "text"]
        fits = all(self.formats[i].fits(fields[i][0]) for i in timing)
        return fits and bool(timing or (self.rows and len(self.formats) == 1))

    def _parse(self) -> None:
        import pandas as pd

        check_samples(self.file, self.samples)
        for i, (texts, written) in enumerate(zip(self.texts, self.formats, strict=True)):
            if texts and i in self.sizes:
                self.pieces[i].append(parse_column("\n".join(texts), written))
            elif texts:
                self.pieces[i].append(written.values(pd.Series(texts, dtype=object)))
            texts.clear()
        self.pending = 0

    def columns(self) -> tuple[list[Column], list[Floats]]:
        self._parse()
        arrays = [np.concatenate([[], *self.pieces.pop(0)]) for _ in self.formats]
        titles = self.layout.titles + [""] * len(arrays)
        columns = [
            Column(
                shown(title), values.view, length=len(values), packet_sizes=np.array(self.sizes[i])
            )
            if i in self.sizes
            else per_packet(shown(title), values, written)
            for i, (title, values, written) in enumerate(
                zip(titles, arrays, self.formats, strict=False)
            )
        ]
        return columns, arrays


def _rates_hz(table: Table) -> Floats | None:
    """The rate that each row states for itself."""
    rates = (c for c in table.columns if c.is_per_packet and names.is_rate(c.name, loosely=True))
    return next((column.preview for column in rates if not column.words), None)


def _are_recordings(table: Table, signal: Column) -> bool:
    """Whether each row is a recording or a lead of its own: long, and not timed to follow on."""
    sizes = signal.packet_sizes
    assert sizes is not None
    if len(sizes) > 1 and np.median(sizes) < SHORTEST_RECORDING:
        return False
    clock, rates_hz = find_clock(table.columns, signal), _rates_hz(table)
    if not (clock and is_supported(clock.rough_hz)):
        return True
    stated_hz = table.stated_hz if rates_hz is None else float(np.nanmedian(rates_hz))
    return bool(stated_hz and abs(clock.rough_hz / stated_hz - 1) > 0.1)


def _by_row(file: Path, table: Table, arrays: list[Floats]) -> Table:
    """A column for each list, named after its row."""
    rates_hz, columns, signals = _rates_hz(table), [], []
    words = [c for c in table.columns if c.words and len(c.words) == c.length]
    for column, values in zip(table.columns, arrays, strict=True):
        if column.packet_sizes is None:
            continue
        parts = np.split(values, np.cumsum(column.packet_sizes)[:-1])
        if len(parts) > MAX_COLUMNS:
            raise too_wide(file)
        for row, part in enumerate(parts):
            name = column.name
            if words and (len(parts) > 1 or not name):
                name = shown(words[0].words[row])
            elif len(parts) > 1:
                name = f"{name} {row + 1}" if name else f"row {row + 1}"
            stated_hz = float(rates_hz[row]) if rates_hz is not None and rates_hz[row] > 0 else None
            columns.append(Column(name, part.view, fs=stated_hz, length=len(part)))
            signals.append(part)
    return replace(
        table,
        kind="text with the samples as a list in one cell",
        columns=columns,
        load=lambda positions: [signals[i] for i in positions],
    )
