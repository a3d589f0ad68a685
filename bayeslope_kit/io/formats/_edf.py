"""EDF, EDF+ and BDF files, through edfio."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import MAX_UNPACKED_BYTES, check_bytes, check_samples, damaged, shown
from bayeslope_kit.io._table import Column, Table
from bayeslope_kit.io.lead._grid import with_gaps
from bayeslope_kit.recording import Floats


@dataclass
class _Sizes:
    """The header fields that edfio corrects in silence, or keeps to itself."""

    header_bytes: int
    records: int  #: -1 if the recorder never filled it in
    labels: list[bytes]
    record_bytes: list[int]  #: of each signal


def edf_table(file: Path) -> Table:
    import edfio

    with file.open("rb") as stream:
        fixed = stream.read(256)
        count = int(fixed[252:256])
        fields = stream.read(256 * max(count, 0))
    is_bdf = fixed[0] == 255
    per_record = [int(fields[216 * count + 8 * i :][:8]) for i in range(count)]
    sizes = _Sizes(
        int(fixed[184:192]),
        int(fixed[236:244]),
        [fields[16 * i : 16 * i + 16] for i in range(count)],
        [samples * (3 if is_bdf else 2) for samples in per_record],
    )
    held = (file.stat().st_size - sizes.header_bytes) // sum(sizes.record_bytes)
    check_samples(file, max(sizes.records, held) * max(per_record))
    if held < max(sizes.records, 1) or min(per_record) < 0:
        raise damaged(file, "an EDF file")
    if is_bdf:  # edfio unpacks all of a BDF file at once
        check_bytes(file, file.stat().st_size, MAX_UNPACKED_BYTES // 4)

    in_memory = edfio.read_bdf(file, header_encoding="latin-1") if is_bdf else None

    def signals() -> Any:
        """edfio maps an EDF file while these live, and Windows cannot remove it till then."""
        return (in_memory or edfio.read_edf(file, header_encoding="latin-1")).signals

    onsets_s = _onsets_s(file, sizes, held) if fixed[195:197] == b"+D" else None

    def samples(position: int) -> Floats:
        signal = signals()[position]
        values = np.array(signal.data, dtype=float)
        if onsets_s is None:
            return values
        length = signal.samples_per_data_record
        starts = np.rint((onsets_s - onsets_s[0]) * signal.sampling_frequency)
        check_samples(file, starts.max() + length)
        missing = np.diff(starts).astype(np.int64) - length
        before = np.flatnonzero(missing > 0)
        return with_gaps(values, (before + 1) * length - 1, missing[before])

    columns = [
        Column(shown(s.label), partial(samples, i), s.physical_dimension, fs=s.sampling_frequency)
        for i, s in enumerate(signals())
    ]
    return Table(
        "BDF" if is_bdf else "EDF",
        columns,
        lambda positions: [samples(i) for i in positions],
        simulated=names.says_simulated(fixed[8:168].decode("latin-1")),
    )


def _onsets_s(file: Path, sizes: _Sizes, records: int) -> Floats:
    """When each record of an interrupted (EDF+D) recording starts."""
    position = next(i for i, label in enumerate(sizes.labels) if b"DF Annotations" in label)
    first = sizes.header_bytes + sum(sizes.record_bytes[:position])
    onsets_s = []
    with file.open("rb") as stream:
        for record in range(records):
            stream.seek(first + record * sum(sizes.record_bytes))
            onsets_s.append(float(re.split(b"[\x14\x15]", stream.read(40))[0]))
    return np.array(onsets_s)
