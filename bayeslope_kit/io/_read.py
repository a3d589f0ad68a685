"""The one way from a file to a `Recording`."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from bayeslope_kit.io._errors import MAX_FILE_BYTES, check_bytes, reading, shown
from bayeslope_kit.io._labels import label_file_of, with_labels
from bayeslope_kit.io._paths import unpacked_name
from bayeslope_kit.io._table import WARNING, Table
from bayeslope_kit.io.formats._acq import acq_table
from bayeslope_kit.io.formats._edf import edf_table
from bayeslope_kit.io.formats._gzip import unpacked
from bayeslope_kit.io.formats._hdf5 import hdf5_table
from bayeslope_kit.io.formats._matlab import mat_table
from bayeslope_kit.io.formats._numpy import npy_table, npz_table
from bayeslope_kit.io.formats._wav import wav_table
from bayeslope_kit.io.formats._wfdb import header_of, wfdb_table
from bayeslope_kit.io.formats._xlsx import xlsx_table
from bayeslope_kit.io.lead._lead import Lead, lead_of
from bayeslope_kit.io.text._encoding import encoding_of
from bayeslope_kit.io.text._text import text_table
from bayeslope_kit.recording import InputError, Recording

_BY_SUFFIX = {
    ".hea": (wfdb_table, "a WFDB record"),
    ".edf": (edf_table, "an EDF file"),
    ".bdf": (edf_table, "a BDF file"),
    ".acq": (acq_table, "a BIOPAC file"),
    ".mat": (mat_table, "a MATLAB file"),
    ".xlsx": (xlsx_table, "an Excel workbook"),
    ".npy": (npy_table, "a NumPy array"),
    ".npz": (npz_table, "an archive of NumPy arrays"),
    ".h5": (hdf5_table, "an HDF5 file"),
    ".hdf5": (hdf5_table, "an HDF5 file"),
    ".wav": (wav_table, "a WAV file"),
}
_SUFFIX_BY_START = {
    b"\x93NUMPY": ".npy",
    b"MATLAB 5.0 MAT": ".mat",
    b"MATLAB 7.3 MAT": ".mat",
    b"\x89HDF": ".h5",
    b"\xffBIOSEMI": ".bdf",
}
_ARCHIVE = "an archive: unpack it and open the recording inside"
_UNREAD = {
    (b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"BZh9", b"\xfd7zXZ"): _ARCHIVE,
    (b"%PDF", b"\x89PNG", b"\xff\xd8\xff"): "a document or picture: export the samples as CSV",
    (b"\xd0\xcf\x11\xe0",): "an old or locked Office file: save it as .xlsx or CSV",
    (b"ID3", b"OggS", b"fLaC"): "compressed sound: save it as WAV",
}

#: What `read` opens, for a file picker. Text is also read under any other suffix.
SUFFIXES = (".csv", ".tsv", ".txt", ".lvm", ".dat", ".atr", ".gz", *_BY_SUFFIX)


def read(
    path: str | os.PathLike[str], fs: float | None = None, channel: str | int | None = None
) -> Recording:
    """Read one lead of ECG from a file, with any beat labels that lie beside it.

    Reads delimited text, WFDB, EDF, BDF, BIOPAC .acq, MATLAB .mat, HDF5, .xlsx, .wav, .npy and
    .npz, and a single such file packed as .gz. The rate, the unit and the ECG's column come from
    the file. The rate is never guessed. Packets of samples are joined into one signal, and a sound
    card's rate is brought down to about 1 kHz.

    Parameters
    ----------
    path : str or Path
        The file. For a WFDB record, any of its files.
    fs : float, optional
        The sampling rate in Hz. It overrides the file's.
    channel : str or int, optional
        The ECG's column: its name, or its position from 0.

    Returns
    -------
    Recording
        Its `notes` say what was chosen and what was left out. Missing samples are NaN. Its `beats`
        come from NAME.atr or NAME.beats.csv, if there is one.

    Raises
    ------
    InputError
        If the file cannot be used: a `MissingRateError` where `fs` would help, and an
        `AmbiguousChannelError` where `channel` would.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import bayeslope_kit as bk
    >>> rows = [f"{4 * i},{uv:.0f}" for i, uv in enumerate(bk.simulate(duration_s=10).signal)]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "run.csv")
    ...     _ = file.write_text("\\n".join(["time (ms),ECG (uV)", *rows]))
    ...     recording = bk.read(file)
    >>> recording
    <Recording 'run': 10.0 s at 250 Hz, no labels>
    >>> recording.notes[2]
    'The ECG is “ECG (uV)”, by its name.'
    """
    return read_lead(path, fs, channel).recording


def read_lead(
    path: str | os.PathLike[str], fs: float | None, channel: str | int | None = None
) -> Lead:
    """`read`, with what else the file offers."""
    file = _located(path)
    with unpacked(file) as plain:
        suffix = _suffix_by_content(plain)
        make_table, kind = _BY_SUFFIX.get(suffix, (_any_text_table, "a table of samples"))
        with reading(file, kind):
            lead = lead_of(file, make_table(plain), fs, None if channel == "" else channel)
    if not np.isfinite(lead.recording.signal).any():
        raise InputError(f"{shown(file.name)} holds no samples of that channel: export it again.")
    return replace(lead, recording=_labelled(lead, file))


def local_path(path: str | os.PathLike[str]) -> Path:
    """An absolute path on this computer, which no library can mistake for an address."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A path is needed, not {type(path).__name__}: give the file's name.")
    if "://" in str(path):
        raise InputError(f"{shown(path)} is an address: download the file and give its path.")
    return Path(os.path.abspath(os.path.expanduser(path)))  # noqa: PTH100, PTH111 (never raise)


def _located(path: str | os.PathLike[str]) -> Path:
    file = local_path(path)
    with reading(file, "a file"):
        file = header_of(file) or file
        if file.is_dir():
            raise InputError(f"{shown(path, 200)} is a folder: name one recording in it.")
        if not file.is_file():
            raise InputError(f"There is no file {shown(path, 200)}: check the name and the folder.")
        size = file.stat().st_size
    check_bytes(file, size, MAX_FILE_BYTES)
    return file


def _suffix_by_content(file: Path) -> str:
    """The suffix that the file should have."""
    with reading(file, "a file"), file.open("rb") as stream:
        start = stream.read(2048)
    if not start:
        raise InputError(f"{shown(file.name)} is empty: copy or export it again.")
    suffix = unpacked_name(file).suffix.lower()
    if start[:4] in (b"RIFF", b"RIFX", b"RF64") and start[8:12] == b"WAVE":
        return ".wav"
    if start[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{shown(file.name)} is {_ARCHIVE}.")
    if start.startswith(b"PK") and suffix == ".npz":
        return suffix
    if (
        start.startswith(b"0       ")
        and start[168:184].count(b".") == 4
        and b"\n" not in start[:256]
    ):
        return ".edf"
    if start.startswith(b"PK") and (b"xl/" in start or suffix in (".xlsx", ".xlsm")):
        return ".xlsx"
    for mark, marked in _SUFFIX_BY_START.items():
        if start.startswith(mark):
            return marked
    for marks, what in _UNREAD.items():
        if start.startswith(marks):
            raise InputError(f"{shown(file.name)} is {what}.")
    return suffix


def _any_text_table(file: Path) -> Table:
    with file.open("rb") as stream:
        encoding = encoding_of(stream.read(65536))
    if encoding and unpacked_name(file).suffix.lower() not in (".json", ".jsonl"):
        return text_table(file, encoding)
    if file.suffix.lower() in (".dat", ".atr"):
        raise InputError(
            f"{shown(file.name)} is binary: if it is part of a WFDB record, it needs "
            f"{shown(file.stem)}.hea with it."
        )
    raise InputError(
        f"{shown(file.name)} is not delimited text, WFDB, EDF, HDF5, .acq, .mat, .xlsx, .wav, "
        ".npy or .npz: export it as CSV."
    )


def _labelled(lead: Lead, file: Path) -> Recording:
    """Unusable labels are reported and left out, since the signal is still of use."""
    recording, source = lead.recording, label_file_of(file)
    if source is None:
        return recording
    try:
        recording = with_labels(source, lead)
    except InputError as error:
        return replace(recording, notes=(*recording.notes, f"{WARNING}{error}"))
    assert recording.beats is not None
    note = f"{len(recording.beats):,} labelled beats come from {shown(source.name)}."
    return replace(recording, notes=(*recording.notes, note))
