"""Delimited text as a `Table`. pandas parses the rows, a block at a time."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import MAX_COLUMNS, check_bytes, check_samples, shown
from bayeslope_kit.io._table import PREVIEW_ROWS, Column, Table
from bayeslope_kit.io.text._cells import WRAPPING, CellFormat, decimal_mark, is_value
from bayeslope_kit.io.text._header import headings, stated_rates_hz
from bayeslope_kit.io.text._layout import (
    COMMENT_MARKS,
    ONE_COLUMN,
    SEPARATORS,
    SPACES,
    Layout,
    find_layout,
    is_comment,
    split,
    tidied,
)
from bayeslope_kit.recording import MAX_SAMPLES, Floats, InputError

BLOCK_CHARACTERS = 2**20
_MAX_SIDEWAYS_BYTES = 500 * 10**6  # a signal along a row cannot be read a block of rows at a time
_SKIPPED = "Blank lines were skipped; write NaN for a sample that is missing."
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def encoding_of(start: bytes) -> str | None:
    """The encoding of a file that starts with these bytes, or None if it is not text."""
    encoding = next((e for mark, e in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), None)
    for order, high_bytes in (("le", start[1::2]), ("be", start[::2])):
        if not encoding and high_bytes.count(0) > 0.8 * len(high_bytes):
            encoding = f"utf-16-{order}"
    if not encoding:
        # Every legacy code page agrees on digits and separators, so one stands in for all.
        is_legacy = not start.isascii() and start.decode("utf-8", "ignore").isascii()
        encoding = "cp1252" if is_legacy else "utf-8"
    text = start.decode(encoding, "replace")
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", text))
    return encoding if controls <= 0.02 * len(text) else None


def text_table(file: Path, encoding: str) -> Table:
    if file.stat().st_size > 2 * MAX_SAMPLES:
        _check_line_count(file)
    return table_of_text(file, lambda: file.open(encoding=encoding, errors="replace"))


def table_of_text(file: Path, opened: Callable[[], TextIO]) -> Table:
    with opened() as stream:
        head = stream.read(BLOCK_CHARACTERS)
    lines = head.split("\n")
    if len(head) == BLOCK_CHARACTERS and len(lines[-1]) < 10_000:
        lines.pop()  # cut short by the block's end
    if separator := _sideways_separator(lines):
        check_bytes(file, file.stat().st_size, _MAX_SIDEWAYS_BYTES)
        with opened() as stream:
            return _sideways_table(stream.read().split("\n"), separator)
    layout = find_layout(lines)
    if layout is None:
        raise InputError(
            f"{shown(file.name)} holds no column of numbers: export one ECG sample to a row."
        )
    if len(layout.formats) > MAX_COLUMNS:
        raise InputError(
            f"{shown(file.name)} has more than {MAX_COLUMNS} columns: export the ECG alone, one "
            "sample to a row."
        )
    header = [line.lstrip("\ufeff") for line in lines[: layout.start]]
    rows = _Rows(file, opened, layout, header)
    columns = [
        Column(
            shown(heading.name),
            partial(rows.preview.__getitem__, i),
            shown(heading.unit),
            shown(heading.description),
            is_clock=layout.formats[i].kind in ("iso", "clock"),
            words=layout.formats[i].words,
        )
        for i, heading in enumerate(headings(header, layout))
    ]
    kind = (
        f"text separated by {SEPARATORS[layout.separator]}" if columns[1:] else "a column of text"
    )
    kind += (
        ", with decimal commas"
        if any("," in line for line in lines[-9:] if layout.decimal == ",")
        else ""
    )
    table = Table(kind, columns, rows.load, notes=rows.notes)
    _add_statements(table, header + [c.name + " " + c.unit for c in columns], layout.decimal)
    return table


def _add_statements(table: Table, header: list[str], decimal: str) -> None:
    rates_hz = stated_rates_hz(header, decimal)
    table.stated_hz = rates_hz[0] if len(rates_hz) == 1 else None
    table.simulated = names.says_simulated("\n".join(header))


def _check_line_count(file: Path) -> None:
    """Counting line ends is some fifty times quicker than parsing the rows."""
    feeds = returns = 0
    with file.open("rb") as stream:
        while block := stream.read(BLOCK_CHARACTERS):
            codes = np.frombuffer(block, np.uint8)
            feeds += int(np.count_nonzero(codes == 10))
            returns += 0 if feeds else int(np.count_nonzero(codes == 13))
            check_samples(file, max(feeds, returns) - 1000)  # less a header


class _Rows:
    """The rows under a header. The first are parsed at once, the rest when asked for."""

    def __init__(
        self, file: Path, opened: Callable[[], TextIO], layout: Layout, header: list[str]
    ) -> None:
        self.file, self.opened, self.layout = file, opened, layout
        self.header = {line for line in header if re.search(r"[^\W\d]", line)}
        self.notes: list[str] = []
        self.preview, self.is_whole = self._parse(range(len(layout.formats)), PREVIEW_ROWS)

    def load(self, positions: list[int]) -> list[Floats]:
        if self.is_whole:
            return [self.preview[i] for i in positions]
        return self._parse(positions, MAX_SAMPLES)[0]

    def _parse(self, positions: Iterable[int], most_rows: int) -> tuple[list[Floats], bool]:
        wanted = list(positions)
        pieces: list[list[Floats]] = [[] for _ in wanted]
        count = 0
        with self.opened() as stream:
            for _ in range(self.layout.start):
                stream.readline()
            for block in _blocks(stream):
                if count > most_rows:
                    break
                parsed = parse_block(self._samples_only(block), self.layout, wanted)
                for piece, values in zip(pieces, parsed, strict=True):
                    piece.append(values)
                count += len(parsed[0])
                check_samples(self.file, count)
        return [np.concatenate(pieces.pop(0)) for _ in wanted], count <= most_rows

    def _samples_only(self, block: str) -> str:
        """A block without comments, repeats of the header and blank rows."""
        marks = [*COMMENT_MARKS, *list(self.header)[:50]]
        if any(max(mark) in block and mark in block for mark in marks):  # one letter is quicker
            lines = block.split("\n")
            block = "\n".join(s for s in lines if s not in self.header and not is_comment(s))
        if not _may_have_blank_lines(block):
            return block
        if self.layout.separator != ONE_COLUMN:
            return re.sub(r"(?m)^ *\n", "", block)
        # In a lone column a blank line could also be an empty cell, as a long run of them is.
        kept = re.sub(r"(?m)(?:^ *\n)++", lambda run: run[0] * (run[0].count("\n") > 3), block)
        if len(kept.strip()) < len(block.strip()):
            self.notes += [_SKIPPED] * (_SKIPPED not in self.notes)
        return kept


def _blocks(stream: TextIO) -> Iterator[str]:
    """Runs of whole lines."""
    while block := stream.read(BLOCK_CHARACTERS):
        block += stream.readline(BLOCK_CHARACTERS)
        while block.endswith("\n\n") and (line := stream.readline(BLOCK_CHARACTERS)):
            block += line  # keep a run of blank lines together
            if len(block) > 3 * BLOCK_CHARACTERS:
                break
        yield block if block.endswith("\n") else block + "\n"


def _may_have_blank_lines(block: str) -> bool:
    codes = np.frombuffer(f"\n{block}".encode(errors="replace"), np.uint8)
    before = codes[:-1]
    return bool(((codes[1:] == ord("\n")) & ((before == ord("\n")) | (before == ord(" ")))).any())


def parse_block(block: str, layout: Layout, wanted: list[int]) -> list[Floats]:
    """The wanted columns of some lines: exactly one value for each line."""
    import pandas as pd

    separator, formats, last = layout.separator, layout.formats, layout.usual[-1]
    decimal = "." if separator == "," else layout.decimal
    block = tidied(block, separator, layout.labels).replace("\0", "?")
    if "'" in block[:100] or block.count('"') % 2:
        block = re.sub(r"(?m)(?<!\d)'|'(?!\d)", "", block)
    as_text = [i for i, f in enumerate(formats) if f.kind != "number" or f.decimal != decimal]
    # A made-up first line fixes the width, whatever the number of fields in the rows.
    titles = separator.join(map(str, range(len(formats) + 1)))
    for text in _with_fewer_quotes(block):
        try:
            frame = pd.read_csv(
                io.BytesIO(f"{titles}\n{text}".encode(errors="replace")),
                sep=r"\s+" if separator == SPACES else separator,
                decimal=decimal,
                usecols=sorted({*wanted, last}),
                dtype={str(i): object for i in as_text},
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=separator != "\t",
                low_memory=False,
            )
        except pd.errors.ParserError:
            continue
        if len(frame) == block.count("\n"):
            break
    else:
        raise ValueError("rows and lines differ in number")
    columns = [formats[i].values(frame[str(i)]) for i in wanted]
    if separator == SPACES:  # with a field missing, there is no telling which
        for values in columns:
            values[frame[str(last)].isna().to_numpy()] = np.nan
    return columns


def _with_fewer_quotes(block: str) -> Iterator[str]:
    """The block, then its repairs for a stray quote, which would swallow the rows after it."""
    yield block
    yield "\n".join(s.replace('"', "?") if s.count('"') % 2 else s for s in block.split("\n"))
    yield block.replace('"', "")


def _sideways_separator(lines: list[str]) -> str | None:
    """The separator of a file that holds each signal along one row."""
    if len(lines) > 100:
        return None
    longest = max(lines, key=len)
    if sum(len(line) > len(longest) / 4 for line in lines) > 16:
        return None
    for separator in SEPARATORS:
        cells = split(longest[:20_000], separator)
        if len(cells) > 200 and sum(map(is_value, cells)) > 0.8 * len(cells):
            return separator
    return None


def _sideways_table(lines: list[str], separator: str) -> Table:
    header, columns, arrays = [], [], []
    for line in lines:
        if line.count(separator) < 200:
            header.append(line)
            continue
        line = line.strip(WRAPPING)
        text = re.sub(r"\s+", "\n", line) if separator == SPACES else line.replace(separator, "\n")
        first, _, rest = text.partition("\n")
        name, text = ("", text) if is_value(first) else (first.strip(WRAPPING), rest)
        sample = text[:20_000].split("\n")
        cells = CellFormat.of(sample)
        cells.decimal = decimal_mark(sample) or "."
        layout = Layout(ONE_COLUMN, [cells], [0], [])
        blocks = (parse_block(block, layout, [0]) for block in _blocks(io.StringIO(text)))
        arrays.append(np.concatenate(list(chain.from_iterable(blocks))))
        clock = cells.kind in ("iso", "clock")
        columns.append(Column(shown(name), arrays[-1].view, length=len(arrays[-1]), is_clock=clock))
    table = Table("text with a signal along each row", columns, lambda at: [arrays[i] for i in at])
    _add_statements(table, header[:100], ".")
    return table
