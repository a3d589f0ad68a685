"""NumPy's .npy and .npz files. Nothing is unpickled."""

from __future__ import annotations

import math
import zipfile
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from bayeslope_kit.io._errors import check_bytes, check_samples, damaged, most_unpacked, shown
from bayeslope_kit.io._table import Table
from bayeslope_kit.io.formats._arrays import Stored, columns_of, table_of_columns
from bayeslope_kit.io.formats._variables import table_of_variables
from bayeslope_kit.recording import InputError

_KIND = "a NumPy array"


def npy_table(file: Path) -> Table:
    with file.open("rb") as stream:
        shape, dtype = _checked_header(file, stream, file.stat().st_size)
    if dtype.hasobject:
        raise _pickled(file)

    def read(field: str, index: tuple[int | slice, ...]) -> Any:
        # Mapped, so that one lead of many takes no more memory than itself; copied, to unmap it.
        mapped = np.load(file, mmap_mode="r", allow_pickle=False)
        return np.array((mapped[field] if field else mapped)[index])

    columns = []
    for field in dtype.names or [""]:
        cell = dtype[field] if field else dtype
        columns += columns_of(field, Stored(shape + cell.shape, cell.base, partial(read, field)))
    if not dtype.names:
        for column in columns:
            column.name = ""
    return table_of_columns(file, _KIND, columns)


def npz_table(file: Path) -> Table:
    variables, pickled = {}, []
    with zipfile.ZipFile(file) as archive:  # it never unpacks more than a member declares
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        check_bytes(file, sum(member.file_size for member in members), most_unpacked(file))
        for member in members:
            name = member.filename.removesuffix(".npy")
            with archive.open(member) as stream:
                if _checked_header(file, stream, member.file_size)[1].hasobject:
                    pickled.append(name)
                    continue
                stream.seek(0)
                array = np.lib.format.read_array(stream, allow_pickle=False)
            fields = {f"{name}.{field}": array[field] for field in array.dtype.names or ()}
            variables.update(fields or {name: array})
    if pickled and all(array.size < 100 for array in variables.values()):
        raise _pickled(file)
    table = table_of_variables(file, "NumPy arrays", variables)
    table.notes += [f"Left out: “{shown(name)}”, which is pickled." for name in pickled[:8]]
    return table


def _checked_header(file: Path, stream: IO[bytes], size: int) -> tuple[tuple[int, ...], Any]:
    old = np.lib.format.read_magic(stream) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(stream)
    check_samples(file, max(shape, default=0))
    if not dtype.hasobject and math.prod(shape) * dtype.itemsize > size - stream.tell():
        raise damaged(file, _KIND)
    return shape, dtype


def _pickled(file: Path) -> InputError:
    return InputError(
        f"{shown(file.name)} holds pickled objects, which could run code: save the ECG as an "
        "array of numbers."
    )
