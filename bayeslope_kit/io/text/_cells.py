"""Cells of text as numbers and times."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from bayeslope_kit.recording import Floats

WRAPPING = " \t\u00a0\"'[]"
_NOT_A_NUMBER = {"nan", "-nan", "na", "n/a", "null", "none", "inf", "-inf"}
SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[A!?](?!\w)")  # #N/A, #DIV/0!
_SIMPLE = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_ACCOUNTANTS_MINUS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’ ])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
# A unit, or what Python prints around the bytes that it reads from a serial port.
_AFFIX = re.compile(r"(?<=\d) ?(?:[uµμm]?V|m?s)$|^b'?(?=-?\d.*\\n$)|(?:\\r)?\\n$")
_CLOCK = re.compile(r"(?<![\d:])(?:(\d{1,4}):)?(\d{1,5}):(\d\d)(?:([.,:])(\d{1,9}))?(?![\d:])")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[-+][\d:]+)?")
_MOST_WORDS = 32


def number(cell: str, decimal: str = ".") -> float:
    """The value of a cell, or NaN. `decimal` settles forms such as 1,234 that could be either."""
    text = cell[:400].strip(WRAPPING)
    if _SIMPLE.fullmatch(text) and (decimal == "." or "." not in text):
        return float(text)
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    text = _ACCOUNTANTS_MINUS.sub(r"-\1\2", _AFFIX.sub("", text))
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[1] != decimal or grouped[2] or grouped[3]):
        text = text.replace(grouped[1], "")
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else math.nan


def clock_s(cell: str) -> float:
    """Seconds in m:ss.mmm or h:mm:ss.mmm, or NaN. A date beside it is left out."""
    match = _CLOCK.search(cell[:80])
    if not match:
        return math.nan
    hours, minutes, seconds, mark, fraction = match.groups("0")
    fraction = fraction.zfill(3) if mark == ":" else fraction  # 10:00:01:4 has 4 ms
    return int(hours) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction}")


def is_number(cell: str) -> bool:
    """Whether the cell holds a number, or says that it would have."""
    if not math.isnan(number(cell)):
        return True
    text = cell.strip(WRAPPING)
    return text.lower() in _NOT_A_NUMBER or bool(SPREADSHEET_ERROR.fullmatch(text))


def is_clock(cell: str) -> bool:
    letters = sum(map(str.isalpha, cell[:80]))  # room for "Mon", "Dec" and "UTC", not for a title
    return letters < 10 and not math.isnan(clock_s(cell))


def is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell)


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The decimal mark of a column of numbers, if its cells show one."""
    cells = [cell.strip(WRAPPING).replace("−", "-") for cell in cells if is_number(cell)]
    mark, other = sorted(".,", key=lambda m: -sum(m in cell for cell in cells))
    marked = [cell for cell in cells if mark in cell]
    if not marked:
        return None
    groups = [_GROUPED.fullmatch(cell) for cell in marked]
    if not all(group and group[1] == mark for group in groups):
        return mark
    # 1,023 among values such as 987 is a thousand. Among 1,019 and 1,027 alone it could be either.
    hundreds = any(re.fullmatch(r"-?\d{3}([.,]\d+)?", cell) for cell in cells if mark not in cell)
    certain = any(group and (group[2] or group[3]) for group in groups)
    return other if hundreds or certain else mark


@dataclass
class CellFormat:
    """How the cells of one column are written."""

    kind: Literal["number", "iso", "clock", "text"]
    decimal: str | None = None
    words: list[str] = field(default_factory=list)  #: those met so far in a text column

    @classmethod
    def of(cls, cells: Sequence[str]) -> CellFormat:
        filled = [cell.strip(WRAPPING) for cell in cells if cell.strip(WRAPPING)]
        half = len(filled) / 2
        if sum(map(is_clock, filled)) > half:
            return cls("iso" if sum(bool(_ISO.fullmatch(c)) for c in filled) > half else "clock")
        if sum(map(is_number, filled)) >= half / 2:
            return cls("number")
        return cls("text")

    @classmethod
    def learnt(cls, cells: Sequence[str]) -> CellFormat:
        """Like `of`, for a column that has to show its decimal mark by itself."""
        return cls(cls.of(cells).kind, decimal_mark(cells) or ".")

    @property
    def is_clock(self) -> bool:
        return self.kind in ("iso", "clock")

    def fits(self, cell: str) -> bool:
        return is_number(cell) if self.kind == "number" else self.kind == "text" or is_clock(cell)

    def values(self, cells: Any) -> Floats:
        """A pandas column as floats, with NaN for each empty or garbled cell."""
        if cells.dtype.kind in "fiu":
            values = cells.to_numpy(dtype=float, copy=True)
        else:
            convert = {"number": self._numbers, "iso": _iso_s, "clock": _clocks_s}
            texts = cells.astype(object).fillna("").astype(str)
            values = convert.get(self.kind, self._word_positions)(texts)
        values[np.isinf(values)] = np.nan
        return values

    def _numbers(self, texts: Any) -> Floats:
        distinct = {text: number(text, self.decimal or ".") for text in texts.unique()}
        return texts.map(distinct).to_numpy(dtype=float, copy=True)

    def _word_positions(self, texts: Any) -> Floats:
        texts = texts.str.strip(WRAPPING)
        new = [word for word in texts.unique() if word and word not in self.words]
        self.words += new[: _MOST_WORDS - len(self.words)]
        positions = {word: i for i, word in enumerate(self.words)}
        return texts.map(positions).to_numpy(dtype=float, copy=True)


def _clocks_s(texts: Any) -> Floats:
    return np.fromiter(map(clock_s, texts.tolist()), dtype=float, count=len(texts))


def _iso_s(texts: Any) -> Floats:
    import pandas as pd

    moments = pd.to_datetime(texts.str.strip(WRAPPING), format="ISO8601", utc=True, errors="coerce")
    since_1970 = moments - pd.Timestamp(0, unit="s", tz="UTC")
    return since_1970.dt.total_seconds().to_numpy(dtype=float, copy=True)
