"""Excel workbooks, through openpyxl. A sheet is then read like any other text."""

from __future__ import annotations

import io
import re
import zipfile
from datetime import timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import MAX_COLUMNS, check_bytes, damaged, listed, shown, too_wide
from bayeslope_kit.io._table import Table
from bayeslope_kit.io.text._text import table_of_text

_MAX_XML_BYTES = 500 * 10**6  # a full sheet of a dozen columns
_MAX_PACKING = 100  # real sheets unpack to about ten times their size
_MAX_ROWS = 2**20  # Excel's own limit
_LONGEST_CELL = 32_767  # Excel's own limit
_ENOUGH_ROWS = 200  # for a sheet to hold a signal and not a summary


def xlsx_table(file: Path) -> Table:
    import openpyxl

    with file.open("rb") as stream:
        with zipfile.ZipFile(stream) as archive:  # it never unpacks more than a member declares
            unpacked = sum(member.file_size for member in archive.infolist())
        allowed = max(_MAX_PACKING * file.stat().st_size, 10**7)
        check_bytes(file, unpacked, min(allowed, _MAX_XML_BYTES))
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        sheets = list(book.worksheets)
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs write false ones
        chosen = max(sheets, key=_merit)
        text = _as_text(file, chosen)
    table = table_of_text(file, lambda: io.StringIO(text))
    table.kind = f"the sheet “{shown(chosen.title)}” of an Excel workbook"
    if others := [sheet.title for sheet in sheets if sheet is not chosen]:
        table.notes.append(f"Its other sheets were not read: {listed(others)}.")
    return table


def _merit(sheet: Any) -> tuple[int, bool, bool]:
    rows = list(islice(sheet.iter_rows(values_only=True), _ENOUGH_ROWS))
    headed = any(names.is_ecg(str(cell)) for row in rows[:10] for cell in row[:50] if cell)
    return len(rows), names.is_ecg(sheet.title) and sheet.sheet_state == "visible", headed


def _as_text(file: Path, sheet: Any) -> str:
    lines = []
    for row in sheet.iter_rows(values_only=True):
        if len(row) > MAX_COLUMNS and row[MAX_COLUMNS] is not None:
            raise too_wide(file)
        line = "\t".join(map(_cell_text, row[:MAX_COLUMNS]))
        lines.append(line.rstrip("\t"))
        if len(lines) > _MAX_ROWS:
            raise damaged(file, "an Excel workbook")
    return "\n".join(lines)


def _cell_text(value: object) -> str:
    if isinstance(value, str):
        return re.sub(r"\s+", " ", value[:_LONGEST_CELL])
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes:.0f}:{seconds:09.6f}"
    return "" if value is None else str(value)
