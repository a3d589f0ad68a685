"""Text that holds each signal along one row."""

from __future__ import annotations

import re

from bayeslope_kit.io._errors import shown
from bayeslope_kit.io._table import Column, Table
from bayeslope_kit.io.text._cells import WRAPPING, CellFormat, is_value
from bayeslope_kit.io.text._header import add_statements
from bayeslope_kit.io.text._layout import SEPARATORS, SPACES, split
from bayeslope_kit.io.text._rows import parse_column
from bayeslope_kit.recording import counted


def sideways_separator(lines: list[str]) -> str | None:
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


def sideways_table(lines: list[str], separator: str) -> Table:
    header, columns, arrays = [], [], []
    for line in lines:
        if line.count(separator) < 200:
            header.append(line)
            continue
        line = line.strip(WRAPPING)
        text = re.sub(r"\s+", "\n", line) if separator == SPACES else line.replace(separator, "\n")
        first, _, rest = text.partition("\n")
        name, text = ("", text) if is_value(first) else (first.strip(WRAPPING), rest)
        cells = CellFormat.learnt(text[:20_000].split("\n"))
        arrays.append(parse_column(text.removesuffix("\n"), cells))
        clock = cells.is_clock
        columns.append(Column(shown(name), arrays[-1].view, length=len(arrays[-1]), is_clock=clock))
    table = Table("text with a signal along each row", columns, lambda at: [arrays[i] for i in at])
    add_statements(table, header[:100], ".")
    if others := sum(bool(line.strip()) for line in header):
        table.notes.append(
            f"Too short for a signal, and read as header: {counted(others, 'line')}."
        )
    return table
