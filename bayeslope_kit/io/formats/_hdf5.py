"""HDF5 files through h5py: MATLAB's version 7.3, OpenSignals', and plain datasets."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import check_bytes, check_samples, most_unpacked, shown
from bayeslope_kit.io._table import Column, Table
from bayeslope_kit.io.formats._arrays import Stored
from bayeslope_kit.io.formats._variables import table_of_variables, texts_of
from bayeslope_kit.io.text._cells import number
from bayeslope_kit.recording import InputError

_MOST_NODES = 20_000
_LARGEST_SETTING = 2**14  # bytes; a larger dataset stays in the file until it is asked for
_OPENSIGNALS = re.compile(r"(?:(.*)/)?raw/(channel_\d+|nSeq)")


@dataclass
class _Node:
    """A dataset, and what its attributes and those of the groups around it say."""

    path: str
    array: Any
    said: dict[str, list[str]] = field(default_factory=dict)


def hdf5_table(file: Path) -> Table:
    with _opened(file) as root:
        is_matlab = any("MATLAB_class" in node.attrs for _, node in _members(root))
        nodes = list(_Walk(file, is_matlab).nodes("", root, {}))
    kind = "a MATLAB file" if is_matlab else "an HDF5 file"
    if channels := _opensignals(nodes):
        kind, variables = "OpenSignals' HDF5", channels
    else:
        variables = {node.path: node for node in nodes}
    table = table_of_variables(file, kind, {name: node.array for name, node in variables.items()})
    rates_hz = [_describe(column, variables) or table.stated_hz for column in table.columns]
    if len(set(rates_hz) - {None}) == 1:
        table.stated_hz = next(filter(None, rates_hz))
    else:
        for column, rate_hz in zip(table.columns, rates_hz, strict=True):
            column.fs = column.fs or rate_hz
    return table


def _opened(file: Path) -> Any:
    import h5py

    return h5py.File(file, "r", locking=False)  # locks fail on network drives


def _members(group: Any) -> Iterator[tuple[str, Any]]:
    """What a group itself holds. A link may lead to another file, and is not followed."""
    import h5py

    for name in sorted(group, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(9), name)):
        if not name.startswith("#") and isinstance(group.get(name, getlink=True), h5py.HardLink):
            yield name, group[name]


class _Walk:
    def __init__(self, file: Path, is_matlab: bool) -> None:
        self.file, self.is_matlab = file, is_matlab
        self.seen: set[Any] = set()  # groups may hold each other

    def nodes(self, path: str, node: Any, around: dict[str, list[str]]) -> Iterator[_Node]:
        import h5py

        if node.id in self.seen:
            return
        self.seen.add(node.id)
        if len(self.seen) > _MOST_NODES:
            raise InputError(
                f"{shown(self.file.name)} holds more than the limit of {_MOST_NODES:,} datasets: "
                "save the ECG alone."
            )
        said = around | _attributes(node)
        if isinstance(node, h5py.Group):
            for name, inner in _members(node):
                joint = ("." if self.is_matlab else "/") if path else ""
                yield from self.nodes(path + joint + name, inner, said)
        elif isinstance(node, h5py.Dataset) and node.size and "MATLAB_empty" not in node.attrs:
            draws_on_other_files = node.is_virtual or node.external
            yield from () if draws_on_other_files else self._of_dataset(path, node, said)

    def _of_dataset(self, path: str, data: Any, said: dict[str, list[str]]) -> Iterator[_Node]:
        import h5py

        check_samples(self.file, max(data.shape, default=0))
        unpacked = max(data.size, math.prod(data.chunks or ())) * data.dtype.itemsize
        check_bytes(self.file, unpacked, max(most_unpacked(self.file), self.file.stat().st_size))
        is_small = unpacked <= _LARGEST_SETTING or data.nbytes <= _LARGEST_SETTING
        if h5py.check_ref_dtype(data.dtype):
            yield from self._of_cells(path, data) if is_small and self.is_matlab else ()
        elif said.get("matlab class") == ["char"]:
            rows: Any = np.atleast_2d(data[()].T) if is_small else []
            yield _Node(path, np.array(["".join(map(chr, row)) for row in rows], str))
        elif h5py.check_string_dtype(data.dtype):
            yield _Node(path, np.array(texts_of(data[()]) if is_small else [], str))
        elif "MATLAB_object_decode" not in data.attrs and not (self.is_matlab and data.dtype.names):
            order = -1 if self.is_matlab else 1  # MATLAB stores a matrix column by column
            for part in data.dtype.names or [""]:
                read = partial(_read, self.file, data.name, part, order)
                array = Stored(data.shape[::order], data.dtype[part] if part else data.dtype, read)
                whole = (slice(None),) * data.ndim
                yield _Node(f"{path}/{part}".strip("/"), array[whole] if is_small else array, said)

    def _of_cells(self, path: str, cells: Any) -> list[_Node]:
        """MATLAB's cells, and the fields of an array of structures, refer to other datasets."""
        inner = [
            node
            for i, reference in enumerate(cells[()].T.ravel())
            for node in self.nodes(
                f"{path}{{{i}}}" if cells.size > 1 else path, cells.file[reference], {}
            )
        ]
        if inner and all(node.array.dtype.kind == "U" for node in inner):
            return [_Node(path, np.array(["".join(node.array) for node in inner]))]
        return inner


def _read(file: Path, name: str, part: str, order: int, index: tuple[int | slice, ...]) -> Any:
    with _opened(file) as root:
        values = np.asarray((root[name].fields(part) if part else root[name])[index[::order]])
    return values if order > 0 else values.T


def _attributes(node: Any) -> dict[str, list[str]]:
    """Those of use here, as text. The rate is under "fs", whatever the file calls it."""
    said = {}
    for key in node.attrs:
        plain = "fs" if names.is_rate(key, loosely=True) else names.words(key)
        if plain in ("fs", "sensor", "label", "unit", "units", "matlab class"):
            said[plain.replace("units", "unit")] = texts_of(node.attrs[key])
    return said


def _opensignals(nodes: list[_Node]) -> dict[str, _Node]:
    """The analogue channels of each device, without the switches and the summaries for drawing."""
    found = [(m[1], m[2], node) for node in nodes if (m := _OPENSIGNALS.fullmatch(node.path))]
    if len({device for device, _, _ in found}) > 1:
        return {f"{device}/{name}": node for device, name, node in found if name != "nSeq"}
    return {name: node for _, name, node in found}


def _describe(column: Column, nodes: dict[str, _Node]) -> float | None:
    """Give a column what its dataset's attributes say, and return the rate among them."""
    name = re.sub(r"\[[\d:,]+\]$", "", column.name)
    node = next((node for key, node in nodes.items() if shown(key) == name), None)
    if node is None:
        return None
    said = {key: texts[0] for key, texts in node.said.items() if len(set(texts)) == 1}
    column.path = node.path if name == column.name else ""
    column.unit = column.unit or shown(said.get("unit", ""))
    column.description = shown(" ".join(said[key] for key in ("sensor", "label") if key in said))
    rate_hz = number(said.get("fs", "").lower().removesuffix("hz"))
    return rate_hz if rate_hz > 0 else None
