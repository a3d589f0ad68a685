"""Arrays of numbers as columns, and NumPy's .npy files."""

from __future__ import annotations

import math
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bayeslope_kit.io._errors import MAX_COLUMNS, check_samples, damaged, shown
from bayeslope_kit.io._table import PREVIEW_ROWS, Column, Table
from bayeslope_kit.recording import Floats, InputError


def vectors_of(name: str, array: Any) -> dict[str, Any]:
    """The signals along the longer side of an array, each under the index that selects it."""
    array = np.squeeze(array)
    if array.dtype.kind not in "fiu" or array.ndim not in (1, 2) or array.size < 2:
        return {}
    if array.ndim == 1:
        return {name: array}
    if min(array.shape) > MAX_COLUMNS:
        return {}
    if array.shape[0] >= array.shape[1]:
        return {f"{name}[:,{i}]": vector for i, vector in enumerate(array.T)}
    return {f"{name}[{i},:]": vector for i, vector in enumerate(array)}


def table_of_vectors(file: Path, kind: str, vectors: dict[str, Any]) -> Table:
    if not 0 < len(vectors) <= MAX_COLUMNS:
        raise InputError(
            f"{shown(file.name)} holds no vector of real numbers, or too many: save the ECG as one."
        )
    arrays = list(vectors.values())
    check_samples(file, max(map(len, arrays)))
    columns = [
        Column(shown(name), partial(_floats, vector[:PREVIEW_ROWS]), length=len(vector))
        for name, vector in vectors.items()
    ]
    return Table(kind, columns, lambda positions: [_floats(arrays[i]) for i in positions])


def npy_table(file: Path) -> Table:
    with file.open("rb") as stream:
        old = np.lib.format.read_magic(stream) == (1, 0)
        header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, _, dtype = header(stream)
        held = file.stat().st_size - stream.tell()
    if dtype.hasobject:
        raise InputError(
            f"{shown(file.name)} holds pickled objects, which could run code: save the ECG as an "
            "array of numbers."
        )
    check_samples(file, max(shape, default=0))
    if math.prod(shape) * dtype.itemsize > held:
        raise damaged(file, "a NumPy array")
    array = np.load(file, mmap_mode="r" if held else None, allow_pickle=False)
    if dtype.names:
        vectors = {k: v for name in dtype.names for k, v in vectors_of(name, array[name]).items()}
    else:
        vectors = vectors_of("", array)
    table = table_of_vectors(file, "a NumPy array", vectors)
    if not dtype.names:
        for column in table.columns:
            column.name = ""
    return table


def _floats(vector: Any) -> Floats:
    values = np.array(vector, dtype=float)
    values[np.isinf(values)] = np.nan
    return values
