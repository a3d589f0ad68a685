"""MATLAB .mat files through SciPy. Version 7.3 is HDF5."""

from __future__ import annotations

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bayeslope_kit.io._errors import MAX_UNPACKED_BYTES, check_bytes, check_samples, damaged
from bayeslope_kit.io._table import Table
from bayeslope_kit.io.formats._hdf5 import hdf5_table
from bayeslope_kit.io.formats._variables import table_of_variables

_KIND = "a MATLAB file"
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_SPARSE, _OPAQUE = 5, 17


def mat_table(file: Path) -> Table:
    import scipy.io

    with file.open("rb") as stream:
        version = scipy.io.matlab.matfile_version(stream)[0]
        if version == 2:
            return hdf5_table(file)
        check_bytes(file, file.stat().st_size, MAX_UNPACKED_BYTES)
        if version == 1:
            _check_elements(file)
        else:
            for _, shape, _ in scipy.io.whosmat(stream):
                check_samples(file, max(shape))
                if math.prod(shape) > file.stat().st_size:
                    raise damaged(file, _KIND)
        variables = dict(_flattened("", scipy.io.loadmat(stream, simplify_cells=True)))
    return table_of_variables(file, _KIND, variables)


def _flattened(prefix: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Every array in nested structures and cells, under its path."""
    if isinstance(value, dict):
        for name, inner in value.items():
            if not name.startswith("__"):
                yield from _flattened(f"{prefix}.{name}".lstrip("."), inner)
    elif isinstance(value, list) or getattr(value, "dtype", None) == np.dtype(object):
        cells = value if isinstance(value, list) else value.ravel().tolist()
        if all(isinstance(cell, str) for cell in cells):
            yield prefix, np.array(cells)
        else:
            for i, cell in enumerate(cells):
                yield from _flattened(f"{prefix}{{{i}}}", cell)
    else:
        yield prefix, np.asarray(value)


def _check_elements(file: Path) -> None:
    """Check every size and type first: SciPy trusts them, and can crash on a false one."""
    content = memoryview(file.read_bytes())
    order = "<" if content[126:128] == b"IM" else ">"
    at, unpacked = 128, 0
    while at < len(content):
        kind, size = struct.unpack_from(order + "II", content, at)
        element = content[at : at + 8 + size]
        if kind == _COMPRESSED:
            start = zlib.decompressobj().decompress(element[8:4096], 64)
            declared = 8 + struct.unpack_from(order + "I", start, 4)[0]
            if len(start) >= 40 and start[16 if order == "<" else 19] != _OPAQUE:
                check_samples(file, max(struct.unpack_from(order + "ii", start, 32)))
            unpacked += declared
            check_bytes(file, unpacked, MAX_UNPACKED_BYTES)
            element = memoryview(zlib.decompressobj().decompress(element[8:], declared))
        _check_matrices(file, list(_elements(element, order)), order)
        at += 8 + size


def _elements(content: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(content):
        kind, size = struct.unpack_from(order + "II", content, at)
        start, step = at + 8, 8 + size + -size % 8
        if kind >> 16:  # up to four bytes, packed into the tag
            kind, size, start, step = kind & 0xFFFF, kind >> 16, at + 4, 8
        if start + size > len(content) or not (kind == _MATRIX or kind in _PLAIN_TYPES):
            raise ValueError("an element is of no known type, or overruns the one around it")
        yield kind, content[start : start + size]
        at += step


def _check_matrices(file: Path, elements: list[tuple[int, memoryview]], order: str) -> None:
    for kind, content in elements:
        if kind != _MATRIX or not len(content):
            continue
        parts = list(_elements(content, order))
        (flags,) = struct.unpack_from(order + "I", parts[0][1])
        matrix_class, is_complex = flags & 0xFF, bool(flags & 0x800)
        if matrix_class != _OPAQUE:
            shape = np.frombuffer(parts[1][1], order + "i4").tolist()
            check_samples(file, max(shape))
            if matrix_class != _SPARSE and math.prod(shape) > len(content):
                raise damaged(file, _KIND)
        if 4 <= matrix_class <= 15:  # characters and numbers: so many plain parts, and no others
            expected = (6 if matrix_class == _SPARSE else 4) + is_complex
            if len(parts) != expected or any(kind == _MATRIX for kind, _ in parts):
                raise damaged(file, _KIND)
        _check_matrices(file, parts, order)
