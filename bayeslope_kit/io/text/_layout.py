"""How a text file is laid out: its separator, its columns, and where its samples start."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise, zip_longest

from bayeslope_kit.io._errors import MAX_COLUMNS
from bayeslope_kit.io._names import is_ecg, is_time
from bayeslope_kit.io.text._cells import (
    SPREADSHEET_ERROR,
    WRAPPING,
    CellFormat,
    clock_s,
    decimal_mark,
    is_number,
    is_value,
    number,
)

COMMENT_MARKS = ("#", "%", "//")
SPACES = " "  #: any run of spaces and tabs
ONE_COLUMN = "\x1f"  #: a separator that no file holds
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}

_LABEL = re.compile(r"(?<![\w.])([A-Za-z_]\w{0,30}) ?[:=] ?(?=-?\d)")
_KEY = re.compile(r'"?(?!nan|null|none)[^\W\d_]\D*[\t;,]', re.IGNORECASE)
_SAMPLED_LINES = 300
_LONGEST_HEADER = 2000  # lines


@dataclass
class Layout:
    separator: str
    formats: list[CellFormat]
    usual: list[int]  #: the columns that nearly every row fills with a number or a time
    labels: list[str]  #: in rows such as "time:12,ecg:512"
    start: int = 0  #: the line of the first sample

    @property
    def decimal(self) -> str:
        marks = Counter(f.decimal for f in self.formats if f.decimal)
        return marks.most_common(1)[0][0] if marks else "," if self.separator == ";" else "."

    def cells(self, line: str) -> list[str]:
        return split(tidied(line, self.separator, self.labels), self.separator)

    def holds_samples(self, line: str) -> bool:
        cells = self.cells(line)
        filled = sum(bool(cell.strip(WRAPPING)) for cell in cells[len(self.formats) :])
        # A setting may stand where the rows leave a cell empty, with its value among the samples.
        is_keyed = self.usual[0] > 0 and self.formats[0].kind != "text" and _KEY.match(line)
        return not (is_comment(line) or filled > 3 or is_keyed) and all(
            i < len(cells) and self.formats[i].fits(cells[i]) for i in self.usual
        )


def is_comment(line: str) -> bool:
    text = line.lstrip(' \t"')
    return text.startswith(COMMENT_MARKS) and not SPREADSHEET_ERROR.match(text)


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        line = line.replace("\t", " ").strip()
    if '"' not in line or len(line) > 100_000:
        return line.split(None if separator == SPACES else separator, MAX_COLUMNS + 1)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def tidied(text: str, separator: str, labels: Sequence[str]) -> str:
    """Rows without what serial monitors add to them, or hand editing does to them."""
    if ">" in text:
        text = text.replace(" -> ", separator)
    if labels:
        text = re.sub(rf"\b(?:{'|'.join(labels)}) ?[:=] ?", "", text)
    if separator == "\t" and "  " in text:
        text = re.sub(r"(?<=\d) {2,}(?=-?\d)", "\t", text)
    return text


def find_layout(lines: list[str]) -> Layout | None:
    """The layout of a file that begins with these lines, or None if they hold no samples."""
    # Steps of an odd size, so that rows of two alternating kinds are both seen.
    spread = lines[:: len(lines) // (4 * _SAMPLED_LINES) | 1]
    body = [line[:20_000] for line in spread if re.search(r"\d", line) and not is_comment(line)]
    body = body[len(body) // (2 if len(lines) < _LONGEST_HEADER else 10) :]  # below any header
    body = body[:: len(body) // _SAMPLED_LINES | 1]
    if not body:
        return None
    labels, longest = _labels(body), _longest(lines)
    separator = _separator(body + longest, labels)
    rows = [split(tidied(line, separator, labels), separator) for line in body]
    columns = list(zip_longest(*rows, fillvalue=""))
    # A time that only one row of each packet has is easily missed, but those rows are the longest.
    full = list(zip_longest(*(split(line, separator) for line in longest), fillvalue=""))
    timed = [i for i, cells in enumerate(full) if _are_times(cells)]
    columns += [("",) * len(rows)] * (max(timed, default=0) + 1 - len(columns))
    while (
        len(columns) - 1 not in timed
        and columns
        and sum(bool(cell.strip(WRAPPING)) for cell in columns[-1]) <= len(rows) // 100
    ):
        columns.pop()  # left by trailing separators and garbled rows
    formats = [CellFormat.of(c + full[i] if i in timed else c) for i, c in enumerate(columns)]
    shares = [sum(map(is_value, column)) / len(rows) for column in columns]
    usual = [i for i, share in enumerate(shares) if share > max(0.25, 0.8 * max(shares))]
    if not usual:
        return None
    layout = Layout(separator, formats, usual, labels)
    start = _first_sample(lines, layout)
    if start is None:
        return None
    layout.start = start
    rows += map(layout.cells, lines[start : start + _SAMPLED_LINES] + longest)
    for cell_format, cells in zip(formats, zip_longest(*rows, fillvalue=""), strict=False):
        cell_format.decimal = decimal_mark(cells)
    common = layout.decimal
    for cell_format in formats:
        cell_format.decimal = cell_format.decimal or common
    return layout


def with_empty_times(lines: list[str]) -> Callable[[str], str] | None:
    """For rows that leave out a packet's time and its separator too: a way to put that back."""
    longest = _longest(lines)
    sample = lines[len(lines) // 2 :][:_SAMPLED_LINES]
    if sum(line.startswith("\t") for line in sample) > 0.4 * len(sample):
        return None  # the separator is there
    for separator in SEPARATORS if longest else ():
        rows = [split(line, separator) for line in longest]
        width = len(rows[len(rows) // 2])
        if width < 2 or not _are_times([row[0] for row in rows if len(row) == width]):
            continue
        short = [cells for line in sample if len(cells := split(line, separator)) == width - 1]
        if sum(all(map(is_number, cells)) for cells in short) <= 0.45 * len(sample):
            continue
        # The longer rows might instead end in a marker. Then the next row starts much as they do.
        pairs = pairwise(split(line, separator) for line in lines[:10_000])
        shifted = [
            not abs(number(b[0]) - number(a[0])) < abs(number(b[0]) - number(a[1]))
            for a, b in pairs
            if len(a) == width == len(b) + 1 and is_number(a[-1])
        ]
        if sum(shifted) > max(len(shifted) / 2, 2):
            return partial(_indented, separator=separator, width=width)
    return None


def _indented(text: str, separator: str, width: int) -> str:
    blank, lines = "nan " if separator == SPACES else separator, text.split("\n")
    for at, line in enumerate(lines):
        if len(cells := split(line, separator)) == width - 1 and is_number(cells[0]):
            lines[at] = blank + line
    return "\n".join(lines)


def _longest(lines: list[str]) -> list[str]:
    """A few of the longest rows below any header, in their order."""
    part = lines[min(len(lines) // 5, _LONGEST_HEADER) :][:10_000]
    chosen = sorted(sorted(range(len(part)), key=lambda i: -len(part[i]))[:8])
    return [
        part[i][:20_000] for i in chosen if re.search(r"\d", part[i]) and not is_comment(part[i])
    ]


def _are_times(cells: Sequence[str]) -> bool:
    times = [clock_s(cell) if ":" in cell else number(cell) for cell in cells if is_value(cell)]
    midnights = int(len(times) > 5 and ":" in cells[0])
    return len(times) > 3 and sum(not a < b for a, b in pairwise(times)) <= midnights


def _labels(body: list[str]) -> list[str]:
    labels, count = Counter(tuple(_LABEL.findall(line)) for line in body).most_common(1)[0]
    return list(labels) if count > max(5, 0.8 * len(body)) else []


def _separator(body: list[str], labels: list[str]) -> str:
    """The separator under which most cells are numbers or times."""

    def merit(separator: str) -> float:
        rows = [split(tidied(line, separator, labels), separator) for line in body[::5]]
        if sum(len(row) > 1 for row in rows) < 0.6 * len(rows):
            return 0
        cells = [cell for row in rows for cell in row[:20] if cell.strip(WRAPPING)]
        # Commas and spaces also occur inside values, so the others get the benefit of the doubt.
        share = sum(map(is_value, cells)) / max(len(cells), 1)
        return share and share + (0 if separator in ", " else 0.3)

    if _commas_are_in_numbers(body):
        return ONE_COLUMN
    best = max(SEPARATORS, key=merit)
    if best == SPACES and all(map(is_number, body)) and not all(" " in b.strip() for b in body):
        return ONE_COLUMN  # 987 and 1 023
    if merit(best):
        return best
    # A few rows may still have a second field, such as a marker.
    return next((s for s in "\t;," if any(s in re.sub('".*"', "", b) for b in body)), ONE_COLUMN)


def _commas_are_in_numbers(body: list[str]) -> bool:
    """Tell 57,992 as one value from 57 and 992 as two."""
    matches = [re.fullmatch(r"\s*([-−]?\d+)(?:,(\d+)(?:[eE][-+]?\d+)?)?\s*", b) for b in body]
    pairs = [(match[1], match[2]) for match in matches if match and match[2]]
    if not pairs or sum(map(bool, matches)) < 0.9 * len(body):
        return False
    if any(re.match(r"0\d", whole) for whole, _ in pairs):
        return False  # columns padded with zeros
    # Nobody writes a whole number as -0 or 092.
    signs = sum(whole in ("-0", "−0") or bool(re.match(r"0\d", part)) for whole, part in pairs)
    parts = {part for _, part in pairs}
    tenths = len(parts) > 7 and all(len(part) == 1 for part in parts)
    sometimes = 0.02 < len(pairs) / len(body) < 0.98 and all(p[-1] == "5" for p in parts)
    few_wholes = len({whole for whole, _ in pairs}) < 10
    trimmed = few_wholes and len(parts) > 30 and all(part[-1] != "0" for part in parts)
    return signs > len(pairs) // 100 or tenths or sometimes or trimmed


def _first_sample(lines: list[str], layout: Layout) -> int | None:
    filled = list(islice((i for i, line in enumerate(lines) if line.strip()), _LONGEST_HEADER))
    for position, start in enumerate(filled):
        if not layout.holds_samples(lines[start]) or _is_numeric_header(lines, start, layout):
            continue
        following = [lines[i] for i in filled[position : position + 20]]
        # A lone number in a header is followed by words. Early samples may be followed by a gap.
        wordy = [s for s in following if not layout.holds_samples(s) and re.search(r"[^\W\d]", s)]
        words = {line for line in wordy if not _is_damaged_row(line, layout)}
        if len(words) > 1 or any(is_ecg(w) and not re.search(r"\d", w) for w in words):
            continue
        while start and _is_damaged_row(lines[start - 1], layout):
            if _is_numeric_header(lines, start - 1, layout):
                break
            start -= 1
        return _below_names(lines, start, layout)
    return None


def _below_names(lines: list[str], start: int, layout: Layout) -> int:
    """The line below the row of names, if only rows lie between, garbled or not. Else `start`."""
    for at in reversed(range(max(start - 40, 0), start)):
        cells = layout.cells(lines[at])
        if is_comment(lines[at]) or _is_numeric_header(lines, at, layout):
            break
        is_wordy = len(cells) > layout.usual[-1] and not any(map(is_value, cells))
        if is_wordy and any(is_ecg(cell) or is_time(cell) for cell in cells):
            first = layout.cells(lines[at + 1]) + [""] * len(layout.formats)
            usual = [first[i] for i in layout.usual]
            worded = any(re.fullmatch(r"\D*[^\W\d]\D*", c) for c in usual if not is_value(c))
            return at + 1 if any(map(is_value, usual)) and not worded else start
        if is_wordy and all(re.search(r"[^\W\d]{2}", cells[i]) for i in layout.usual):
            break  # names all the same, and what is above them is settings
    return start


def _is_damaged_row(line: str, layout: Layout) -> bool:
    """Whether a line has the fields of a row, and a number where a key would stand or nothing."""
    cells = layout.cells(line)
    if len(cells) <= max(layout.usual[-1], 1) or layout.formats[0].kind == "text":
        return False
    if not cells[0]:
        return is_number(cells[1])
    return layout.formats[0].fits(cells[0])


def _is_numeric_header(lines: list[str], at: int, layout: Layout) -> bool:
    """Whether whole numbers above fractions are pandas' 0,1,2 or each channel's sample count."""
    if lines[at] == ",0" and "".join(lines[at + 1 : at + 2]).startswith(
        "0,"
    ):  # a Series under its index
        return True
    cells = [cell.strip() for cell in layout.cells(lines[at]) if cell.strip()]
    below = "".join(cell for line in lines[at + 1 : at + 4] for cell in layout.cells(line))
    if not all(map(str.isdigit, cells)) or not re.search("[.,]", below):
        return False
    if len(cells) > 1 and cells == [str(i) for i in range(len(cells))]:
        return True
    lists_channels = any(re.match(r"\d+ channels?\b", line) for line in lines[:at])
    return lists_channels and all(len(cell) > 2 for cell in cells)
