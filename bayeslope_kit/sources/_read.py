"""The one way from a file to a `Recording`."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np

from ..recording import InputError, Recording, checked_rate
from ._labels import labels_beside


def read(
    path: str | os.PathLike[str], fs: float | None = None, channel: str | int | None = None
) -> Recording:
    """Read one lead of ECG from a file, with the beat labels that lie beside it."""
    file = Path(path).resolve()
    if file.with_suffix(".hea").is_file():
        import wfdb

        record = wfdb.rdrecord(str(file.with_suffix("")), channels=[int(channel or 0)])
        signal, rate_hz = record.p_signal[:, 0], fs or record.fs
    elif fs is None:
        raise InputError(f"{file.name} does not state its sampling rate: give it with --fs.")
    else:
        signal, rate_hz = np.loadtxt(file, delimiter=",", usecols=0, encoding="utf-8"), fs
    beats = labels_beside(file, len(signal))
    return Recording(signal, checked_rate(rate_hz), beats, name=file.stem)
