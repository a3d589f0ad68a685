"""What the lines above the samples say: column names, units and the sampling rate."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._table import Table
from bayeslope_kit.io.text._cells import is_value, number
from bayeslope_kit.io.text._layout import ONE_COLUMN, SEPARATORS, SPACES, Layout, is_comment, split
from bayeslope_kit.recording import MAX_FS_HZ, MIN_FS_HZ, counted

# In 0.004,0.004 the comma separates two numbers.
_NUMBER = r"(?<![\d.])((?:0\.\d{1,20}|\d{1,9}(?:[.,]\d{1,20}){0,2})(?:e[-+]?\d{1,3})?)"
_PER_SECOND = r"(?:k?hz|hertz|sps|гц|赫兹|赫茲|ヘルツ|samples? ?(?:/|per) ?s)"
_KEYED_RATE = re.compile(rf"(?:{names.RATE_KEY})([^\d\n]{{0,14}}){_NUMBER}( ?khz)?")
_ANY_RATE = re.compile(rf"{_NUMBER}[ ,;\t\"\u00a0]{{0,3}}({_PER_SECOND})")
_BARE_RATE = re.compile(rf"^\W*(?:rate|freq(?:uency)?|hz)\W+(?:hz\W+)?{_NUMBER}()\W*$")
_TIME_UNIT = r"((?:[muµμ]|milli|micro)?s(?:ec(?:onds?)?)?)\b"
_PER_SAMPLE = re.compile(rf"{_NUMBER} ?{_TIME_UNIT} ?(?:/|per) ?sample")
_INTERVAL_KEY = (
    r"(?:^\W*(?:interval|increment|dt\b)|sampl\w*[ _]?(?:interval|period)"
    r"|(?<![a-z])(?:delta[ _]?[xt](?![a-z])|(?:x|time|horizontal)[ _-]?incr(?:ement)?))"
)
_INTERVAL = re.compile(
    rf"{_INTERVAL_KEY}"
    rf"(?:[\W_]{{1,3}}{_TIME_UNIT})?\W{{1,6}}{_NUMBER}(?:\W{{0,3}}{_TIME_UNIT})?"
)
_NOT_SAMPLING = re.compile(
    r"filt|pass|notch|cut|band|mains|power|netz|\b[lh]pf?\b|\d ?[-–] ?\d+ ?hz"
)


@dataclass
class Heading:
    name: str = ""
    unit: str = ""
    description: str = ""


def headings(lines: list[str], layout: Layout) -> list[Heading]:
    """A heading for each column of the layout, from the lines above its samples."""
    width = len(layout.formats)
    found = _from_json(lines) or _from_keyed_rows(lines, layout) or _from_rows(lines, layout)
    if layout.labels:
        found = [Heading()] * (width - len(layout.labels)) + [Heading(n) for n in layout.labels]
    found = [Heading(**vars(h)) for h in (found + [Heading()] * width)[:width]]
    _add_channel_list(lines, found)
    common_unit = _unit_in_prose(lines)
    for heading in found:
        if not (heading.unit or names.volt_unit(heading.name) or names.is_time(heading.name)):
            heading.unit = common_unit
    return found


def add_statements(table: Table, header: list[str], decimal: str) -> None:
    rates_hz = stated_rates_hz(header, decimal)
    table.stated_hz = rates_hz[0] if len(rates_hz) == 1 else None
    table.simulated = names.says_simulated("\n".join(header))


def header_notes(lines: list[str], layout: Layout | None = None) -> list[str]:
    """Say where the samples start, since a garbled first row cannot always be told from a title."""
    if not "".join(lines).strip():
        return []
    last = lines[-1][:1000]
    start = f"The samples start on line {len(lines) + 1}"
    is_numeric = sum(map(str.isdigit, last)) > sum(map(str.isalpha, last))
    if layout and not is_comment(last) and not stated_rates_hz(lines[-2:], layout.decimal):
        cells = layout.cells(last)
        has_values = any(is_value(cells[i]) for i in layout.usual if i < len(cells))
        if (is_numeric or has_values) and not re.match(r"[^\d\t,;]+[=:]", last):
            return [
                f"{start}. Line {len(lines)} has numbers but is no whole row, and was left out."
            ]
    return [f"{start}, below a header of {counted(len(lines), 'line')}."]


def stated_rates_hz(lines: list[str], decimal: str) -> list[float]:
    """The sampling rates that a header states: none, one, or several that disagree."""
    lines = [line[:20_000].lower() for line in lines]
    lines += _keys_with_values_below(lines)
    keyed = [(line, rate) for line in lines for rate in _keyed_rates(line, decimal)]
    # Under a key in any other language, a frequency will do unless it is a filter's or the mains'.
    loose = [
        (line, rate)
        for line in lines
        if not _NOT_SAMPLING.search(line)
        for value, unit in _ANY_RATE.findall(line) + _BARE_RATE.findall(line)
        if MIN_FS_HZ < (rate := _hertz(value, unit, decimal)) <= MAX_FS_HZ
    ]
    found = keyed or loose
    of_ecg = [(line, rate) for line, rate in found if re.search("ecg|ekg", line)]
    return sorted({round(rate, 6) for _, rate in of_ecg or found if 0 < rate < 1e12})


def _keys_with_values_below(lines: list[str]) -> list[str]:
    """Settings written as a small table, each as "key: value"."""
    rows = [
        split(line.replace('""', "").rstrip(",;\t "), next((s for s in "\t;" if s in line), ","))
        for line in lines
    ]
    return [
        f"{key}: {value}"
        for keys, values in pairwise(rows)
        if len(keys) == len(values) > 1 and not any(map(is_value, keys))
        for key, value in zip(keys, values, strict=True)
        if (names.is_rate(key) or re.search(_INTERVAL_KEY, key)) and is_value(value)
    ]


def _keyed_rates(line: str, decimal: str) -> Iterator[float]:
    for between, value, after in _KEYED_RATE.findall(line):
        if not re.search(r"[a-z]", re.sub(r"k?hz|hertz|sps|\b(is|of|in|ecg|ekg)\b", "", between)):
            yield _hertz(value, between + after, decimal)
    intervals = [(value, unit) for value, unit in _PER_SAMPLE.findall(line)]
    intervals += [(value, before or after) for before, value, after in _INTERVAL.findall(line)]
    for value, unit in intervals:
        mark = "," if value.startswith("0,") or ("," in value and "e" in value) else decimal
        unit_s = names.time_unit_s(unit) or 1
        interval_s = number(value, "." if value.startswith("0.") else mark) * unit_s
        # Instruments leave the unit out when it is seconds. In ms, so short a step is no ECG's.
        if interval_s > 0 and (unit or interval_s <= 1.01 / MIN_FS_HZ):
            yield _rate_of(interval_s, value, unit_s)


def _rate_of(interval_s: float, written: str, unit_s: float) -> float:
    """The whole rate that rounds to the written interval, if any: 0.002778 s means 360 Hz."""
    whole_hz = max(round(1 / interval_s), 1)
    mantissa, _, exponent = written.partition("e")
    decimals = len(re.split("[.,]", mantissa + ".")[1])
    rounding_s = 0.5 * 10.0 ** (int(exponent or 0) - decimals) * unit_s
    is_whole = abs(1 / whole_hz - interval_s) <= min(rounding_s, 1e-3 * interval_s)
    return whole_hz if is_whole else 1 / interval_s


def _hertz(value: str, unit: str, decimal: str) -> float:
    # 513,625 and 500.000 are in range only as decimals, 1,000 only as a thousand.
    rate = number(value, "," if "," in value else ".")
    if "khz" in unit:
        return rate * 1000
    return rate if rate >= MIN_FS_HZ else number(value, decimal)


def _cells(line: str, layout: Layout) -> list[str]:
    """A header row's cells. Unlike samples, they may be in a comment or contain spaces."""
    text = line.lstrip("#%/ ") if is_comment(line) and not re.match(r"#[,;\t]", line) else line
    separators = [layout.separator, *SEPARATORS]
    if layout.separator == ONE_COLUMN:
        separators = ["\t", ";", ","]
    rows = [split(text, separator) for separator in separators if separator != SPACES]
    if len(layout.formats) > 1:
        rows.append(re.split(r"\s{2,}", text.strip()))
        spaced = re.findall(r"(?:'[^']*'|\"[^\"]*\"|\S+)(?: [(\[][^\s)\]]*[)\]])?", text)
        if layout.separator == SPACES and len(spaced) == len(layout.formats):
            rows.append(spaced)
    row = next((row for row in rows if len(row) > 1), rows[0])
    cells = [cell.strip(" \t\u00a0\"'\ufeff") for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _from_rows(lines: list[str], layout: Layout) -> list[Heading]:
    """The row of names nearest above the samples, with the row of units under it."""
    width = len(layout.formats)
    units: list[str] = []
    titles: list[str] = []
    for line in reversed([line for line in lines if line.strip(" \t,;")][-6:]):
        cells = _cells(line[:20_000], layout)
        if (
            len(cells) > width
            and not any(map(is_value, cells[:width]))
            and names.is_unit(cells[width - 1])
        ):
            cells = cells[:width]  # an oscilloscope writes its settings beside the units
        filled = [cell for cell in cells if cell]
        if not any(map(names.words, filled)) or any(map(is_value, filled)):
            continue  # a rule, a count of samples, or a key with its value
        if width == 1 and (len(filled) > 1 or re.search(r"[:=]|^\d", filled[0])):
            if names.is_ecg(filled[0]) and len(filled[0]) < 12:
                titles = cells  # the columns after it are all but empty
            break
        if len(cells) < min(width, 2) or (is_comment(line) and _is_prose(cells)):
            continue
        unit_count = sum(names.is_unit(re.sub(r"^[\d.]+ ", "", cell)) for cell in filled)
        if not units and unit_count > len(filled) / 2:
            units = cells
        elif not (units and {cell.upper() for cell in filled} <= {"CAL", "RAW", "UNCAL"}):
            titles = cells
            break
    titles = titles or units
    if len(titles) == width - 1 and titles and names.is_time(titles[0]) and _has_row_names(layout):
        titles = ["", *titles]
    units += [""] * len(titles)
    return [Heading(name, unit) for name, unit in zip(titles, units, strict=False)]


def _is_prose(cells: list[str]) -> bool:
    return any(len(cell.split()) > 3 for cell in cells)


def _has_row_names(layout: Layout) -> bool:
    """Whether rows may start with a field that the header leaves out: a number, or a date."""
    return len(layout.usual) == len(layout.formats) or layout.formats[0].kind == "text"


def _from_keyed_rows(lines: list[str], layout: Layout) -> list[Heading]:
    """Rows such as "ChannelTitle=<tab>ECG<tab>Flow", which leave out any columns of times."""
    rows = {}
    for line in lines:
        key, *cells = split(line, "\t" if "\t" in line else layout.separator) or [""]
        if match := re.fullmatch(r"(?:channel|unit) ?(?:title|name|label)?s?=", key.lower()):
            rows["unit" if "unit" in match[0] else "name"] = [cell.strip() for cell in cells]
    titles = [title for title in rows.get("name", []) if title]
    if not titles:
        return []
    units = rows.get("unit", []) + [""] * len(titles)
    times = [Heading()] * (layout.usual[-1] + 1 - len(titles))
    return times + [Heading(n, u.strip("*")) for n, u in zip(titles, units, strict=False)]


def _from_json(lines: list[str]) -> list[Heading]:
    """A line of JSON that lists the columns, and perhaps the sensor on each labelled input."""

    def collect(entry: dict[str, Any]) -> dict[str, Any]:
        columns, labels, sensors = (
            [str(item) for item in value] if isinstance(value, list) else []
            for value in (entry.get("column", entry.get("columns")), *map(entry.get, keys))
        )
        # The labelled inputs are the last columns, under whatever name.
        described = [""] * (len(columns) - len(labels)) + sensors + [""] * len(columns)
        found.extend(Heading(n, description=d) for n, d in zip(columns, described, strict=False))
        return entry

    keys = ("label", "sensor")
    found: list[Heading] = []
    for line in lines:
        if "{" in line:
            try:
                json.loads(line[line.index("{") : line.rfind("}") + 1], object_hook=collect)
            except (ValueError, RecursionError):
                continue
    return found


def _add_channel_list(lines: list[str], found: list[Heading]) -> None:
    """Use a line "2 channels" that is followed by a line of name and one of unit for each."""
    for at, line in enumerate(lines):
        match = re.fullmatch(r"(\d{1,3}) channels?\W*", line.strip().lower())
        count = int(match[1]) if match else 0
        pairs = [text.strip(' \t,;"') for text in lines[at + 1 : at + 1 + 2 * count]]
        if 0 < count <= len(found) and len(pairs) == 2 * count:
            for heading, name, unit in zip(found[-count:], pairs[::2], pairs[1::2], strict=True):
                heading.description, heading.unit = name, unit


def _unit_in_prose(lines: list[str]) -> str:
    """The one voltage unit that the header mentions, other than in a range or a gain."""
    pattern = r"(?<![\w/])(?<!\d )(?:[uµμm]V|(?<=[,;:=\t ])V$|(?:micro|milli)?volts?)(?![\w/])"
    mentions = (m for line in lines for m in re.findall(pattern, line.strip(' \t,;"'), re.I))
    units = {names.volt_unit(mention) for mention in mentions}
    return units.pop() if len(units) == 1 else ""
