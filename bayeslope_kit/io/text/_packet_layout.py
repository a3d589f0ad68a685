"""Whether each row holds a packet of samples: as a list in one cell, or spread over many.

A row of many numbers could also be one instant of many leads. The samples themselves tell: in
packets, a row goes on where the last one stopped, and a column jumps from row to row.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice, pairwise, zip_longest

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._table import Column
from bayeslope_kit.io.lead._clock import find_clock, is_supported
from bayeslope_kit.io.text._cells import WRAPPING, CellFormat, is_number, is_value, number
from bayeslope_kit.io.text._layout import SEPARATORS, SPACES, is_comment, tidied
from bayeslope_kit.recording import MIN_FS_HZ, Floats

LONG_ROW = 200  #: so many samples may be a signal of their own
SHORTEST_RECORDING = 1000  #: samples; fewer in a row are a packet, whatever its time says
_JUDGED_CHARACTERS = 150_000
_MOST_FIELDS = 8  # beside the samples, at either end of a row
_LIST = re.compile(r"\[([^\[\]]*)\]?|\{([^{}:]*)\}|^\W?\(([^()]*)\)")


@dataclass
class PacketLayout:
    separator: str
    lists: dict[int, str] = field(default_factory=dict)  #: the separator in each cell with a list
    before: int = 0  #: without lists, the fields before the samples
    after: int = 0
    titles: list[str] = field(default_factory=list)  #: of the fields, with a packet as one
    judged: list[str] = field(default_factory=list)  #: some rows that hold packets

    @property
    def packets(self) -> list[int]:
        return list(self.lists) or [self.before]

    def fields(self, line: str) -> list[list[str]]:
        """The cells of each field of a row. Only a packet has more than one."""
        cells = _cells(line, self.separator)
        if self.lists:
            return [
                _items(c, self.lists[i]) if i in self.lists else [c] for i, c in enumerate(cells)
            ]
        stop = max(len(cells) - self.after, self.before)
        first, last = ([[cell] for cell in part] for part in (cells[: self.before], cells[stop:]))
        return [*first, cells[self.before : stop], *last]


def records(lines: Iterable[str]) -> Iterator[str]:
    """Lines, with those joined over which a list in brackets is wrapped, as NumPy prints one."""
    pending: list[str] = []
    for line in lines:
        if pending and "[" in line:  # the last list was cut short
            yield " ".join(pending)
            pending = []
        pending.append(line)
        if "]" in line or (len(pending) == 1 and "[" not in line) or len(pending) > 10_000:
            yield " ".join(pending)
            pending = []
    if pending:
        yield " ".join(pending)


def is_numbered(cells: list[str]) -> bool:
    """Whether cells are the 0, 1, 2 that head the columns of a table without names."""
    plain = [cell.strip(WRAPPING) for cell in cells]
    return len(plain) > 3 and any(plain == [str(i + n) for i in range(len(plain))] for n in (0, 1))


def listed_packets(lines: list[str]) -> PacketLayout | None:
    """The layout of rows such as `12:00:01,"[5, 0, -7, -11]"`."""
    lines = list(records(lines[:5000]))
    body = _body(lines)
    middle = body[len(body) // 2][:5000] if body else ""
    # Under a separator that does not split the row, a time beside the list would go unseen.
    for separator in sorted(SEPARATORS if body else (), key=lambda s: len(_cells(middle, s)) < 2):
        probes = [_cells(line[:5000], separator) for line in body[:: len(body) // 5 + 1]]
        layout = PacketLayout(separator, judged=body)
        for i, cells in enumerate(zip_longest(*probes, fillvalue="")):
            # Unless it is wrapped, a lone list is just a row under another separator.
            bare = separator == SPACES or not any(map(str.strip, probes[0][1:]))
            if inner := _inner_separator(cells, separator, must_be_wrapped=bare):
                layout.lists[i] = inner
        if not layout.lists:
            continue
        layout.titles = _titles(lines, layout)
        named = [i for i, title in enumerate(layout.titles) if names.is_ecg(title)]
        for i in layout.lists:
            rows = _numbers(f[i] for f in map(layout.fields, body) if i < len(f))
            size = np.median([len(row) for row in rows] or [0])
            if size >= LONG_ROW and (len(probes[0]) > 1 or len(body) == 1 or i in named):
                return layout
            if i in named or (not named and size >= 8 and _is_slow(layout, size)):
                if _runs_on(rows, surely=size < 13 and not _is_slow(layout, size)):
                    return layout
            elif not named and _runs_on(rows, surely=True):
                return layout
    return None


def spread_packets(lines: list[str], separator: str) -> PacketLayout | None:
    """The layout of rows such as `12:00:01,5,0,-7,-11`."""
    body = _body(lines) if separator in SEPARATORS else []
    if len(body) < 5 or len(_cells(body[len(body) // 2], separator)) < 3:
        return None
    layout = PacketLayout(separator, judged=body)
    titles = _titles(lines, layout)
    cells = [_cells(line, separator) for line in body]
    width = int(np.median([len(row) for row in cells]))
    if len(titles) >= width:
        first, stop = _numbered_run(titles)
        layout.before, layout.after = first, len(titles) - stop
        if stop - first < 2:
            return None
        titles[first:stop] = [_stem(titles[first])]
        rows = _numbers(cells)
    else:
        rows = _numbers(cells)
        layout.before = _other_fields(rows)
        layout.after = _other_fields([row[layout.before :][::-1] for row in rows])
    layout.titles = titles
    rows = [row[layout.before : len(row) - layout.after] for row in rows]
    size = width - layout.before - layout.after
    if size < 2 or not _runs_on(rows, surely=False):
        return None
    if _is_slow(layout, size):
        by_name = names.words(titles[layout.before]) if titles[layout.before :] else ""
        could_be_leads = size < 8 or by_name in ("ch", "chan", "channel", "lead", "v")
        return layout if not could_be_leads or _runs_on(rows, surely=True) else None
    return layout if size < SHORTEST_RECORDING and len(rows) > 16 and _runs_on(rows, True) else None


def _cells(line: str, separator: str) -> list[str]:
    """A row's cells. Quotes and brackets hold one together, however long it is."""
    line = tidied(line, separator, ())
    if not re.search(r'["\[({]', line):
        cells = line.split(None if separator == SPACES else separator)
    else:
        ends = r"\s" if separator == SPACES else re.escape(separator)
        cell = rf'(?:"[^"]*"?|(?<!\x1b)\[[^\]]*\]?|\([^)]*\)|\{{[^}}:]*\}}|[^{ends}])*+'
        cells = re.findall(rf"({cell})(?:{ends}|$)", line)
        cells = list(filter(None, cells)) if separator == SPACES else cells
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def _items(cell: str, separator: str) -> list[str]:
    cell = re.sub(r"np\.\w+\(([^)]*)\)", r"\1", cell)  # as Python prints a list of NumPy numbers
    match = _LIST.search(cell)
    text = (match[match.lastindex or 0] if match else cell).strip(WRAPPING).removesuffix(separator)
    return text.split(None if separator == SPACES else separator) if text else []


def _inner_separator(cells: tuple[str, ...], outer: str, must_be_wrapped: bool) -> str:
    """The separator under which most of these cells are lists of numbers, if there is one."""

    def holds_list(cell: str, inner: str) -> bool:
        wrapped = cell.lstrip().startswith('"') or _LIST.search(cell)
        items = _items(cell, inner)[:30]
        # 512,498,505 could be one number, but then its groups would not lie so close together.
        are_close = len(items) > 2 and np.ptp([number(item) for item in items]) < 200
        is_one = len(cell) < 60 and is_value(cell) and not (are_close and len(items[0]) == 3)
        if len(items) < (2 if _LIST.search(cell) else 3) or is_one:
            return False
        allowed = wrapped or not (must_be_wrapped or inner == outer)
        return bool(allowed and sum(map(is_number, items)) > 0.9 * len(items))

    inners = (s for s in SEPARATORS if sum(holds_list(c, s) for c in cells) > len(cells) / 2)
    return next(inners, "")


def _body(lines: list[str]) -> list[str]:
    """Consecutive rows from the bulk of the text: of ECG alone, if rows say what they hold."""
    lines = [line for line in lines[:5000] if not is_comment(line)]
    lengths = np.sort([0, *map(len, lines)])
    typical = int(lengths[np.searchsorted(np.cumsum(lengths), lengths.sum() / 2)])
    rows = [line for line in lines if len(line) > typical / 8 and re.search(r"\d", line[-200:])]
    count = min(max(_JUDGED_CHARACTERS // max(typical, 1), 20), 1000)
    rows = [row for row in rows[max(len(rows) - count, 0) // 2 :][:count] if _is_numeric(row)]
    of_ecg = [row for row in rows if re.search("(?i)ecg|ekg", row[:80])]
    return of_ecg if len(of_ecg) > 4 else rows


def _is_numeric(line: str) -> bool:
    return len(re.findall(r"(?<![\w.:])\d", line[-2000:].replace("(", " "))) > 2


def _titles(lines: list[str], layout: PacketLayout) -> list[str]:
    """The last row of names above the samples."""
    titles: list[str] = []
    for line in islice(lines, 200):
        cells = [c.strip(" \t\"'\ufeff") for c in _cells(line.lstrip("#%/ "), layout.separator)]
        if is_numbered(cells[-4:]) or any(is_numbered(cells[n:]) for n in range(4)):
            return cells
        if line == layout.judged[0] or sum(map(is_value, cells[:20])) > 2:
            break
        is_wordy = all(len(cell) < 60 and not is_value(cell) for cell in cells)
        are_units = all(names.is_unit(cell) or names.words(cell) in ("", "hz") for cell in cells)
        if len(cells) >= min(len(titles), 2) and is_wordy and not are_units:
            titles = cells
    return titles if len(titles) > 1 or layout.lists.keys() == {0} else []


def _stem(title: str) -> str:
    return re.sub(r"[ _.\[(]*\d+[\])]?(?=\D*$)", "", title)


def _numbered_run(titles: list[str]) -> tuple[int, int]:
    """Where names differ only by a number, as ecg_0 to ecg_15 do."""
    runs = [list(run) for _, run in groupby(range(len(titles)), lambda i: _stem(titles[i]))]
    best = max(runs, key=lambda run: (len(run) > 1, names.is_ecg(titles[run[0]]), len(run)))
    return best[0], best[-1] + 1


def _numbers(rows: Iterable[list[str]]) -> list[Floats]:
    return [np.array([number(cell) for cell in row[:5000]]) for row in rows]


def _other_fields(rows: list[Floats]) -> int:
    """How many fields start each row that are no samples: times, words, counts or settings."""
    usual = np.median([len(row) for row in rows])
    rows = [row for row in rows if len(row) >= min(usual, 2 * _MOST_FIELDS)]
    width = min(map(len, rows))
    if width < 2:
        return 0
    table, lengths = np.array([row[:width] for row in rows]), np.array([len(row) for row in rows])
    middle = np.array([row[len(row) // 2] for row in rows])
    step = np.nanquantile(np.abs(np.diff(table[:, width // 2 - 1 :])), 0.75)
    count = 0
    for i, column in enumerate(table.T[: min(_MOST_FIELDS, width - 1)]):
        if np.mean(np.isnan(column)) > 0.5:
            count = i + 1
        elif i == count and (_is_orderly(column, middle) or _is_orderly(column - lengths, middle)):
            count += 1
        elif len(rows) > 16 and np.nanmedian(np.abs(column - table[:, i + 1])) > 4 * step > 0:
            # A heartbeat may keep falling on one place in the row, but it does not stay level.
            ranges = [np.subtract(*np.nanquantile(c, [0.9, 0.1])) for c in (column, middle)]
            apart = abs(np.nanmedian(column) - np.nanmedian(middle)) > 3 * ranges[1]
            count = (
                i + 1
                if (apart and ranges[0] < 8 * ranges[1]) or ranges[0] < ranges[1] / 4
                else count
            )
    return count


def _is_orderly(column: Floats, samples: Floats) -> bool:
    """Whether a column rises, falls or stays level from row to row, far more than samples do."""

    def order(values: Floats) -> float:
        steps = np.diff(values[np.isfinite(values)])
        shares = [steps > 0, steps < 0, steps == 0]
        if np.count_nonzero(steps) > 7 and np.mean(steps == 0) < 0.9:
            shares.append(steps >= 0)  # a coarse clock
        return max(float(np.mean(share)) for share in shares) if len(steps) else 0

    if len(column) < 12:  # too few to rise by more than chance, unless evenly
        steps = np.diff(column)
        return bool(np.ptp(steps) <= 0.3 * abs(np.median(steps)))
    return order(column) > max(0.85, (1 + order(samples)) / 2 - 0.05)


def _runs_on(rows: list[Floats], surely: bool) -> bool:
    """Whether rows join up like parts of one signal: `surely`, or at least for all one can see."""
    pairs = [(a, b) for a, b in pairwise(rows) if min(len(a), len(b)) > 1]
    if not pairs:
        return not surely
    along = np.abs(np.concatenate([np.diff(a) for a, _ in pairs]))
    down = np.abs(np.concatenate([a[: len(b)] - b[: len(a)] for a, b in pairs]))
    seams = np.abs([b[0] - a[-1] for a, b in pairs])
    if not np.nanmedian(seams) <= 3 * np.nanmean(along) or np.mean(np.isnan(along)) > 0.3:
        return False
    along_rms, down_rms, seam_rms = (np.sqrt(np.nanmean(x**2)) for x in (along, down, seams))
    if not surely:
        return bool(along_rms < 3 * down_rms)
    # The medians are for a heart that keeps time with the packets, so that each QRS is on a seam.
    usually = max(np.nanmedian(along), np.nanmedian(seams)) < 0.4 * np.nanmedian(down)
    return bool(usually or max(along_rms, seam_rms) < 0.75 * down_rms)


def _is_slow(layout: PacketLayout, size: float) -> bool:
    """Whether by their times the rows are too few for an ECG, and their samples are not."""
    import pandas as pd

    columns = []
    fields = zip_longest(*map(layout.fields, layout.judged), fillvalue=[""])
    for i, (title, cells) in enumerate(zip_longest(layout.titles, fields)):
        if cells and i not in layout.packets:
            texts = [cell[0] for cell in cells]
            written = CellFormat.learnt(texts)
            values = written.values(pd.Series(texts, dtype=object))
            columns.append(per_packet(title or "", values, written))
    sizes = np.full(len(layout.judged), round(size))
    clock = find_clock(columns, Column("", lambda: np.empty(0), packet_sizes=sizes))
    return bool(clock and is_supported(clock.rough_hz) and clock.rough_hz / size < 0.9 * MIN_FS_HZ)


def per_packet(title: str, values: Floats, written: CellFormat) -> Column:
    return Column(
        title,
        values.view,
        length=len(values),
        is_clock=written.is_clock,
        words=written.words,
        is_per_packet=True,
    )
