"""Any other format, packed with gzip."""

from __future__ import annotations

import gzip
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bayeslope_kit.io._errors import check_bytes, most_unpacked, reading, storing

_BLOCK_BYTES = 2**20


@contextmanager
def unpacked(file: Path) -> Iterator[Path]:
    """The file; or, if it is packed, its content under the same name in a temporary folder."""
    with reading(file, "a file"), file.open("rb") as stream:
        is_packed = stream.read(2) == b"\x1f\x8b"
    if not is_packed:
        yield file
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy, limit = Path(folder, file.name), most_unpacked(file)
        with reading(file, "a gzip file"), gzip.open(file) as packed, copy.open("wb", 0) as plain:
            while block := packed.read(_BLOCK_BYTES):
                check_bytes(file, packed.tell(), limit)
                with storing(file):
                    while block:
                        block = block[plain.write(block) :]
        yield copy
