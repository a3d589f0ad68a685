"""Which way a text file holds its samples: one to a row, a packet to a row, or all in one."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

import numpy as np

from bayeslope_kit.io._errors import check_bytes, check_samples, shown
from bayeslope_kit.io._table import Table
from bayeslope_kit.io.text._layout import find_layout, with_empty_times
from bayeslope_kit.io.text._packet_layout import listed_packets, spread_packets
from bayeslope_kit.io.text._packet_rows import packet_table
from bayeslope_kit.io.text._rows import BLOCK_CHARACTERS, MAX_WHOLE_BYTES, row_table
from bayeslope_kit.io.text._sideways import sideways_separator, sideways_table
from bayeslope_kit.recording import MAX_SAMPLES, InputError


def text_table(file: Path, encoding: str) -> Table:
    if file.stat().st_size > 2 * MAX_SAMPLES:
        _check_line_count(file)
    return table_of_text(file, lambda: file.open(encoding=encoding, errors="replace"))


def table_of_text(file: Path, opened: Callable[[], TextIO]) -> Table:
    def whole() -> str:
        check_bytes(file, file.stat().st_size, MAX_WHOLE_BYTES)
        with opened() as stream:
            return stream.read()

    with opened() as stream:
        head = stream.read(BLOCK_CHARACTERS)
    if _is_xml(head, file):
        raise InputError(f"{shown(file.name)} is XML or a web page: export the ECG as CSV.")
    lines = head.split("\n")
    if len(head) == BLOCK_CHARACTERS and len(lines[-1]) < 10_000:
        lines.pop()  # cut short by the block's end
    if packets := listed_packets(lines):
        return packet_table(file, opened, packets)
    separator = sideways_separator(lines)
    layout = None if separator else find_layout(lines)
    if packets := spread_packets(lines, separator or (layout.separator if layout else "")):
        return packet_table(file, opened, packets)
    if separator:
        return sideways_table(whole().split("\n"), separator)
    if mend := with_empty_times(lines):
        text = mend(whole())
        lines = text[: len(head)].split("\n")[:-1]
        layout, opened = find_layout(lines), lambda: io.StringIO(text)
    if layout is None:
        raise InputError(
            f"{shown(file.name)} holds no column of numbers: export one ECG sample to a row."
        )
    return row_table(file, opened, lines, layout)


def _is_xml(head: str, file: Path) -> bool:
    """A tag at the start is not enough: a table may be headed <TIME>,<ECG>."""
    start = head[:1000].lstrip("\ufeff \t\n")
    if not re.match(r"<[?!\w]", start):
        return False
    tags = start[1] in "?!" or re.match(r"<[^<>]+>\s*<\w|<\S+\s+[\w:]+=", start)
    return bool(tags or re.search(r"</\w|/>", head) or ".xml" in file.name.lower())


def _check_line_count(file: Path) -> None:
    """Counting line ends is some fifty times quicker than parsing the rows."""
    feeds = returns = 0
    with file.open("rb") as stream:
        while block := stream.read(BLOCK_CHARACTERS):
            codes = np.frombuffer(block, np.uint8)
            feeds += int(np.count_nonzero(codes == 10))
            returns += 0 if feeds else int(np.count_nonzero(codes == 13))
            check_samples(file, max(feeds, returns) - 1000)  # less a header
