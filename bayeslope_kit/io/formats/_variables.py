"""Named arrays, as MATLAB, NumPy and HDF5 keep them: long ones are signals, short ones settings."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import shown
from bayeslope_kit.io._table import Column, Table
from bayeslope_kit.io.formats._arrays import Stored, column_in_parts, columns_of, table_of_columns
from bayeslope_kit.recording import Floats


def table_of_variables(file: Path, kind: str, variables: dict[str, Any]) -> Table:
    columns = _end_to_end(variables) or [
        column for name, array in variables.items() for column in columns_of(name, array)
    ]
    longest = max((column.length or 0 for column in columns), default=0)
    table = table_of_columns(file, kind, [c for c in columns if (c.length or 0) > longest / 50])
    _describe(table, {k: v for k, v in variables.items() if not isinstance(v, Stored)})
    return table


def texts_of(value: Any) -> list[str]:
    cells = np.ravel(value).tolist()
    return [(c.decode(errors="replace") if isinstance(c, bytes) else str(c)).strip() for c in cells]


def _end_to_end(variables: dict[str, Any]) -> list[Column]:
    """Channels that lie one after another in `data`, between `datastart` and `dataend`."""
    if not {"data", "datastart", "dataend"} <= variables.keys():
        return []
    (data,) = columns_of("data", variables["data"])

    def channel(first: int, last: int) -> Column:
        def part(start: int, stop: int) -> Floats:
            assert data.part
            return data.part(first - 1 + start, min(first - 1 + stop, last))

        return column_in_parts(f"data({first}:{last})", last - first + 1, part)

    firsts, lasts = (variables[name].ravel().astype(int) for name in ("datastart", "dataend"))
    return [channel(int(a), int(b)) for a, b in zip(firsts, lasts, strict=True) if a > 0]


def _describe(table: Table, variables: dict[str, Any]) -> None:
    """Take the rate, names and units from the small variables beside the signals."""
    rates_hz: set[float] = set()
    texts = {name: texts_of(v) for name, v in variables.items() if v.dtype.kind in "US"}
    for path, value in variables.items():
        name = re.split("[./]", path)[-1].lower()
        if value.dtype.kind in "fiu" and 0 < value.size <= len(table.columns):
            if names.is_rate(name, loosely=True):
                rates_hz.update(value[value > 0].astype(float).tolist())
                if value.size == len(table.columns) > 1:
                    for column, rate_hz in zip(table.columns, value.ravel(), strict=True):
                        column.fs = float(rate_hz)
            elif name in ("isi", "dt", "ts") and value.size == 1 and value > 0:
                unit = "".join(texts.get(f"{path}_units", [("s" if name != "isi" else "")]))
                if unit_s := names.time_unit_s(unit):
                    rates_hz.add(round(1 / (value.item() * unit_s), 6))
        elif path in texts and len(texts[path]) == len(table.columns):
            for column, text in zip(table.columns, texts[path], strict=True):
                if name in ("unit", "units"):
                    column.unit = shown(text)
                elif name.endswith(("labels", "titles", "names", "channels", "leads")):
                    column.name = shown(text)
    table.stated_hz = rates_hz.pop() if len(rates_hz) == 1 else None
    table.simulated = any(names.says_simulated("\n".join(lines)) for lines in texts.values())
