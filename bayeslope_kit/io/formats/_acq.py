"""BIOPAC AcqKnowledge files, through bioread."""

from __future__ import annotations

import logging
import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from bayeslope_kit.io._errors import MAX_COLUMNS, check_samples, damaged, shown
from bayeslope_kit.io._table import Column, Table
from bayeslope_kit.recording import Floats

_KIND = "a BIOPAC file"
_LONGEST_PATTERN = 2**20  # bioread lays out one cycle of the interleaved channels in memory


def acq_table(file: Path) -> Table:
    from bioread.reader import Reader

    with _opened(file) as stream:
        reader = Reader.read_headers(stream)
    channels = reader.datafile.channels
    for channel in channels:
        check_samples(file, channel.point_count)
    dividers = [channel.frequency_divider for channel in channels]
    plausible = len(channels) <= MAX_COLUMNS and min(dividers) > 0
    if not plausible or math.lcm(*dividers) > _LONGEST_PATTERN:
        raise damaged(file, _KIND)
    if reader.data_start_offset + reader.data_length > file.stat().st_size:
        raise damaged(file, _KIND)

    def samples(position: int) -> Floats:
        with _opened(file) as stream:
            if reader.is_compressed:
                packed = reader.channel_compression_headers[position]
                _check_unpacked(file, stream, packed, channels[position].data_length)
            whole = Reader.read(stream, channel_indexes=[position])
        return np.array(whole.datafile.channels[position].data, dtype=float)

    columns = [
        Column(shown(c.name), partial(samples, i), c.units, fs=float(c.samples_per_second))
        for i, c in enumerate(channels)
    ]
    return Table(_KIND, columns, lambda positions: [samples(i) for i in positions])


@contextmanager
def _opened(file: Path) -> Iterator[BinaryIO]:
    """The file, with bioread kept from printing its own complaints about it."""
    logger = logging.getLogger("bioread")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with file.open("rb") as stream:
            yield stream
    finally:
        logger.disabled = was_disabled


def _check_unpacked(file: Path, stream: BinaryIO, packed: Any, declared_bytes: int) -> None:
    """Refuse a channel that unpacks to more than it declares: bioread would unpack it all."""
    stream.seek(packed.compressed_data_offset)
    pending = stream.read(min(packed.compressed_data_len, file.stat().st_size))
    unpacker, size = zlib.decompressobj(), 0
    for at in range(0, len(pending), 2**14):  # each piece unpacks to 16 MB at the most
        size += len(unpacker.decompress(pending[at : at + 2**14]))
        if size > declared_bytes:
            raise damaged(file, _KIND)
    stream.seek(0)
