"""PhysioNet's layout: RECORDS, SHA256SUMS.txt, and three files for each labelled record."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from urllib.parse import quote

from bayeslope_kit.datasets._checksums import SUMS, parse_sums
from bayeslope_kit.datasets._download import Listing, Remote
from bayeslope_kit.datasets._http import DownloadError, get_listing
from bayeslope_kit.io import WARNING, read, shown
from bayeslope_kit.recording import InputError, Recording

HOME = "https://physionet.org/files/{name}/1.0.0/"
_RECORDS = "RECORDS"
_SUFFIXES = (".hea", ".dat", ".atr")


def listing(name: str, mirror: str | None) -> Listing:
    base = (mirror or HOME.format(name=name)).rstrip("/") + "/"
    lists = {file: get_listing(base + file) for file in (SUMS, _RECORDS)}
    sums, records = parse_sums(lists[SUMS]), _labelled(lists[_RECORDS], lists[SUMS])
    if not records:
        raise DownloadError(f"the server's {_RECORDS} and {SUMS} list no labelled record")
    received = f"sha256:{hashlib.sha256(lists[_RECORDS]).hexdigest()}"
    if sums.get(_RECORDS, received) != received:
        raise DownloadError(f"{_RECORDS} does not match its checksum")
    files = [record + suffix for record in records for suffix in _SUFFIXES]
    if unlisted := [file for file in files if file not in sums]:
        raise DownloadError(f"the server's {SUMS} has no checksum for {shown(unlisted[0])}")
    return Listing([Remote(file, base + quote(file), sums[file]) for file in files], lists)


def find(folder: Path) -> Path | None:
    """The folder, if it holds every labelled record that it lists."""
    try:
        records = _records_in(folder)
    except OSError:
        return None
    files = (folder / (record + suffix) for record in records for suffix in _SUFFIXES)
    return folder if records and all(file.is_file() for file in files) else None


def readers(folder: Path) -> dict[str, Callable[[], Recording]]:
    """For each record by name, a function that reads it."""
    return {record: partial(_read, folder, record) for record in _records_in(folder)}


def _records_in(folder: Path) -> list[str]:
    return _labelled((folder / _RECORDS).read_bytes(), (folder / SUMS).read_bytes())


def _labelled(records: bytes, sums: bytes) -> list[str]:
    """The records that have labels. Those of pure noise in nstdb have none."""
    listed, names = parse_sums(sums), records.decode("utf-8-sig", "replace").split()
    return [name for name in dict.fromkeys(names) if f"{name}.atr" in listed]


def _read(folder: Path, record: str) -> Recording:
    recording = read(folder / f"{record}.hea")
    if recording.beats is None:  # the reader's last warning says why
        warnings = [note for note in recording.notes if note.startswith(WARNING)]
        raise InputError(warnings[-1].removeprefix(WARNING) if warnings else "It has no labels.")
    return replace(recording, name=record, subject=record)
