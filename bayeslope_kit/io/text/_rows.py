"""Text with one sample to a row. pandas parses the rows, a block at a time."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TextIO

import numpy as np

from bayeslope_kit.io._errors import MAX_COLUMNS, check_samples, shown, too_wide
from bayeslope_kit.io._table import PREVIEW_ROWS, Column, Table
from bayeslope_kit.io.text._cells import CellFormat
from bayeslope_kit.io.text._header import add_statements, header_notes, headings
from bayeslope_kit.io.text._layout import (
    COMMENT_MARKS,
    ONE_COLUMN,
    SEPARATORS,
    SPACES,
    Layout,
    is_comment,
    tidied,
)
from bayeslope_kit.recording import MAX_SAMPLES, Floats, counted

BLOCK_CHARACTERS = 2**20
MAX_WHOLE_BYTES = 500 * 10**6  #: of text that cannot be read a block of rows at a time
_SKIPPED = "Blank lines were skipped; write NaN for a sample that is missing."


def row_table(file: Path, opened: Callable[[], TextIO], lines: list[str], layout: Layout) -> Table:
    if len(layout.formats) > MAX_COLUMNS:
        raise too_wide(file)
    header = [line.lstrip("\ufeff") for line in lines[: layout.start]]
    rows = _Rows(file, opened, layout, header)
    columns = [
        Column(
            shown(heading.name),
            partial(rows.preview.__getitem__, i),
            shown(heading.unit),
            shown(heading.description),
            is_clock=layout.formats[i].is_clock,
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
    add_statements(table, header + [c.name + " " + c.unit for c in columns], layout.decimal)
    table.notes[:0] = header_notes(header, layout)
    return table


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
        count = self.skipped = 0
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
        is_whole = count <= most_rows
        if is_whole and self.skipped:
            lines = counted(self.skipped, "line")
            self._note(f"Left out: {lines} among the samples, of comment, header or nothing.")
        return [np.concatenate(pieces.pop(0)) for _ in wanted], is_whole

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def _samples_only(self, block: str) -> str:
        """A block without comments, repeats of the header and blank rows."""
        marks = [*COMMENT_MARKS, *list(self.header)[:50]]
        if any(max(mark) in block and mark in block for mark in marks):  # one letter is quicker
            lines = block.split("\n")
            rows = [s for s in lines if s not in self.header and not is_comment(s)]
            self.skipped += len(lines) - len(rows)
            block = "\n".join(rows)
        if not _may_have_blank_lines(block):
            return block
        if self.layout.separator != ONE_COLUMN:
            kept = re.sub(r"(?m)^ *\n", "", block)
            self.skipped += block.rstrip().count("\n") - kept.rstrip().count("\n")
            return kept
        # In a lone column a blank line could also be an empty cell, as a long run of them is.
        kept = re.sub(r"(?m)(?:^ *\n)++", lambda run: run[0] * (run[0].count("\n") > 3), block)
        if len(kept.strip()) < len(block.strip()):
            self._note(_SKIPPED)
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


def parse_column(text: str, cells: CellFormat) -> Floats:
    """A value for each line of a text, the empty ones too."""
    layout = Layout(ONE_COLUMN, [cells], [0], [])
    blocks = _blocks(io.StringIO(text + "\n"))
    return np.concatenate([parse_block(block, layout, [0])[0] for block in blocks])


def _with_fewer_quotes(block: str) -> Iterator[str]:
    """The block, then its repairs for a stray quote, which would swallow the rows after it."""
    yield block
    yield "\n".join(s.replace('"', "?") if s.count('"') % 2 else s for s in block.split("\n"))
    yield block.replace('"', "")
