"""WFDB records and annotations, through the wfdb package."""

from __future__ import annotations

import os
import re
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import MAX_COLUMNS, check_bytes, check_samples, damaged, shown
from bayeslope_kit.io._table import PREVIEW_ROWS, Column, Table
from bayeslope_kit.recording import Floats, InputError, Ints

#: The WFDB symbols that mark a beat. The others mark rhythm, noise and comments.
BEAT_SYMBOLS = tuple("NLRBAaJSVrFejnE/fQ?")

_MAX_HEADER_BYTES = 10**6
_BYTES_PER_SAMPLE = {"8": 1, "80": 1, "212": 1.5, "310": 4 / 3, "311": 4 / 3, "24": 3, "32": 4}
_COMPRESSED = ("508", "516", "524")


def header_of(file: Path) -> Path | None:
    """The header of the record that a path stands for: 100, 100.dat or 100.atr give 100.hea."""
    if not file.name:
        return None
    if not os.path.isfile(file):  # noqa: PTH113 (never raises)
        header = file.with_name(file.name + ".hea")
        return header if os.path.isfile(header) else None  # noqa: PTH113
    header = file.with_suffix(".hea")
    if file.suffix not in (".dat", ".mat", ".atr") or not header.is_file():
        return None
    with header.open("rb") as stream:
        names_it = os.fsencode(file.name) in stream.read(_MAX_HEADER_BYTES)
    return header if names_it or file.suffix == ".atr" else None


def wfdb_table(file: Path) -> Table:
    import wfdb

    check_bytes(file, file.stat().st_size, _MAX_HEADER_BYTES)
    record = _record_name(file)
    header = wfdb.rdheader(record)
    check_samples(file, header.sig_len or 0)
    parts = [header]
    if isinstance(header, wfdb.MultiRecord):
        check_samples(file, sum(header.seg_len))
        segments = [_beside(file, f"{name}.hea") for name in header.seg_name if name != "~"]
        parts = [wfdb.rdheader(_record_name(segment)) for segment in dict.fromkeys(segments)]
    for part in parts:
        _check_signal_files(file, part)
    first = parts[0]

    def samples(position: int, most: int | None = None) -> Floats:
        stop = min(most, header.sig_len) if most and header.sig_len else None
        lead = wfdb.rdrecord(record, sampto=stop, channels=[position], smooth_frames=False)
        return np.asarray(lead.e_p_signal[0], dtype=float)

    columns = [
        Column(
            shown(name or ""),
            partial(samples, i, PREVIEW_ROWS),
            first.units[i] or "",
            fs=float(header.fs) * (first.samps_per_frame[i] or 1),
        )
        for i, name in enumerate(first.sig_name)
    ]
    return Table(
        "a WFDB record",
        columns,
        lambda positions: [samples(i) for i in positions],
        default=next((i for i, column in enumerate(columns) if names.is_ecg(column.name)), 0),
        simulated=names.says_simulated("\n".join(header.comments or [])),
    )


def annotated_beats(file: Path, samples: int) -> tuple[Floats, Ints]:
    """An annotation file's beats and episodes of flutter, in samples of a signal this long."""
    import wfdb

    content = file.read_bytes()
    known = rb"## (time resolution: \d|annotation type definitions|end of definitions)"
    # wfdb never returns from an opening note that starts like a definition but is none.
    if content.count(b"## ") != len(set(re.findall(known, content))) or content[-2:] != b"\0\0":
        raise damaged(file, "a WFDB annotation file")
    record = _record_name(file)
    marks = wfdb.rdann(record, file.suffix[1:])
    at = marks.sample.astype(float)
    if file.with_suffix(".hea").is_file() and (header := wfdb.rdheader(record)).sig_len:
        # Annotations count frames, or ticks of their own, and a lead may have several to a frame.
        at *= round(samples / header.sig_len) * header.fs / (marks.fs or header.fs)
    at = np.rint(at)
    starts, ends = (at[np.isin(marks.symbol, [symbol])] for symbol in "[]")
    stops = np.append(ends + 1, samples)[np.searchsorted(ends, starts)]  # the last may not end
    return at[np.isin(marks.symbol, BEAT_SYMBOLS)], np.column_stack([starts, stops]).astype(
        np.int64
    )


def _record_name(file: Path) -> str:
    if "::" in str(file):  # wfdb would hand the parts to fsspec as a chain of addresses
        raise InputError(f"The path of {shown(file.name)} contains “::”: rename it without.")
    return str(file.with_suffix(""))


def _beside(header: Path, name: str) -> Path:
    file = header.with_name(name)
    if not file.is_file():
        raise InputError(f"{shown(header.name)} needs {shown(name)}: keep or upload them together.")
    return file


def _check_signal_files(file: Path, header: Any) -> None:
    """Compare what a header claims with what its files hold, before wfdb makes room for it."""
    if not 0 < header.n_sig == len(header.file_name) <= MAX_COLUMNS or not header.fs > 0:
        raise damaged(file, "a WFDB record")
    needed: Counter[str] = Counter()
    for name, form, per_frame, skew in zip(
        header.file_name, header.fmt, header.samps_per_frame, header.skew, strict=True
    ):
        if name == "~":
            continue
        size, each = _beside(file, name).stat().st_size, _BYTES_PER_SAMPLE.get(form, 2)
        frames = header.sig_len or size // (each * header.file_name.count(name))
        check_samples(file, (frames + (skew or 0)) * (per_frame or 1))
        if form not in _COMPRESSED:
            needed[name] += int((header.sig_len or 0) * (per_frame or 1) * each)
            if needed[name] > size:
                raise damaged(file.with_name(name), "the signal that its header describes")
