"""Arrays of numbers as columns, whether they are in memory or still in their file."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bayeslope_kit.io._errors import MAX_COLUMNS, check_samples, shown
from bayeslope_kit.io._table import PREVIEW_ROWS, Column, Table
from bayeslope_kit.recording import Floats, InputError


@dataclass(frozen=True)
class Stored:
    """An array in a file. Each `read` opens and closes it: Windows cannot remove an open file."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    read: Callable[[tuple[int | slice, ...]], Any]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def __getitem__(self, index: tuple[int | slice, ...]) -> Any:
        return self.read(index)


def columns_of(name: str, array: Any) -> list[Column]:
    """The signals along the longer side of an array, each named by the index that selects it."""
    sides = [axis for axis, length in enumerate(array.shape) if length > 1]
    if array.dtype.kind not in "fiu" or len(sides) not in (1, 2) or not array.size:
        return []
    along = max(sides, key=array.shape.__getitem__)
    count = array.size // array.shape[along]
    if count > MAX_COLUMNS:
        return []

    def part(position: int, start: int, stop: int) -> Floats:
        index = [position if axis in sides else 0 for axis in range(len(array.shape))]
        values = np.array(array[(*index[:along], slice(start, stop), *index[along + 1 :])], float)
        values[np.isinf(values)] = np.nan
        return values

    selector = "" if count == 1 else "[:,{}]" if along == sides[0] else "[{},:]"
    return [
        column_in_parts(name + selector.format(i), array.shape[along], partial(part, i))
        for i in range(count)
    ]


def column_in_parts(name: str, length: int, part: Callable[[int, int], Floats]) -> Column:
    return Column(
        shown(name), partial(part, 0, min(length, PREVIEW_ROWS)), length=length, part=part
    )


def table_of_columns(file: Path, kind: str, columns: list[Column]) -> Table:
    if not 0 < len(columns) <= MAX_COLUMNS:
        raise InputError(
            f"{shown(file.name)} holds no vector of real numbers, or too many: save the ECG as one."
        )

    def whole(column: Column) -> Floats:
        assert column.part and column.length
        check_samples(file, column.length)
        return column.part(0, column.length)

    return Table(kind, columns, lambda positions: [whole(columns[i]) for i in positions])
