"""WFDB records, through the wfdb package."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import check_samples, shown
from bayeslope_kit.io._paths import companion
from bayeslope_kit.io._table import Column, Table
from bayeslope_kit.io.formats._wfdb_header import MAX_HEADER_BYTES, Header, restated
from bayeslope_kit.recording import Floats


def header_of(file: Path) -> Path | None:
    """The header of the record that a path stands for: 100, 100.dat or 100.atr give 100.hea."""
    if not file.name:
        return None
    if not os.path.isfile(file):  # noqa: PTH113 (never raises)
        return companion(file.with_name(file.name + ".hea"), ".hea")
    suffix = file.suffix.lower()
    if suffix not in (".dat", ".mat", ".atr") or not (header := companion(file, ".hea")):
        return None
    with header.open("rb") as stream:
        names_it = os.fsencode(file.name).lower() in stream.read(MAX_HEADER_BYTES).lower()
    return header if names_it or suffix == ".atr" else None


def wfdb_table(file: Path) -> Table:
    import wfdb

    header = Header.of(file)
    with restated(header) as (record, first_part):
        first, frames = wfdb.rdheader(first_part), wfdb.rdheader(record).sig_len
    check_samples(file, frames * max(first.samps_per_frame))

    def samples(position: int) -> Floats:
        with restated(header) as (record, _):
            lead = wfdb.rdrecord(record, channels=[position], smooth_frames=False)
        return np.asarray(lead.e_p_signal[0], dtype=float)

    columns = [
        Column(
            shown(unquote(name or "")),
            partial(samples, i),
            unquote(first.units[i] or ""),
            fs=header.fs * (first.samps_per_frame[i] or 1),
        )
        for i, name in enumerate(first.sig_name)
    ]
    return Table(
        "a WFDB record",
        columns,
        lambda positions: [samples(i) for i in positions],
        default=next((i for i, column in enumerate(columns) if names.is_ecg(column.name)), 0),
        simulated=names.says_simulated(header.comments),
        frame_hz=header.fs,
        notes=[] if header.length else ["The header gives no length, so all samples were read."],
    )
