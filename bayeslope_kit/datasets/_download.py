"""A set's files, from a server into a folder.

Each file is checked, and waits in a hidden folder until all are there. So the set's own folder
never holds half a download, and the next attempt asks only for what the last one did not get.
"""

from __future__ import annotations

import itertools
import shutil
import time
import uuid
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from bayeslope_kit.datasets._checksums import SUMS, digest_of, matches
from bayeslope_kit.datasets._http import get
from bayeslope_kit.io import shown
from bayeslope_kit.recording import InputError

#: Told the share that is done, from 0 to 1, and the bytes received.
Progress = Callable[[float, int], object]
_REPORT_EVERY_S = 0.1


class Remote(NamedTuple):
    name: str
    url: str
    checksum: str | None  #: as "sha256:…"; None for a zip that has only its own CRCs


class Listing(NamedTuple):
    files: list[Remote]
    lists: dict[str, bytes]  #: kept with the files, which makes the folder a mirror in its turn


class _Meter:
    """Turns the bytes of one file after another into progress over all of them."""

    def __init__(self, progress: Progress, files: int) -> None:
        self._progress, self._files = progress, files
        self._done = self._earlier_bytes = self._bytes = 0
        self._share, self._reported_s = 0.0, -_REPORT_EVERY_S

    def report(self, written: int, expected: int) -> None:
        part = min(written / expected, 1) if expected else 0
        self._bytes, self._share = written, max(self._share, (self._done + part) / self._files)
        if time.monotonic() - self._reported_s >= _REPORT_EVERY_S or self._done == self._files:
            self._reported_s = time.monotonic()
            self._progress(self._share, self._earlier_bytes + written)

    def next_file(self) -> None:
        self._done, self._earlier_bytes = self._done + 1, self._earlier_bytes + self._bytes
        self.report(0, 0)


def download(listing: Listing, folder: Path, progress: Progress) -> None:
    """Get the files that `folder` lacks."""
    lacking = [file for file in listing.files if not _has(folder, file)]
    in_the_way = [file.name for file in lacking if (folder / file.name).exists()]
    if in_the_way and not (folder / SUMS).is_file():
        raise InputError(
            f"{folder} holds another {shown(in_the_way[0])} than the published one: move that "
            "folder away, and fetch again."
        )
    waiting = folder.with_name(f".{folder.name}.partial")
    meter = _Meter(progress, len(lacking))
    try:
        for file in lacking:
            if not _has(waiting, file) and not _has(folder, file):  # another page may be at it too
                _get_file(file, waiting, meter)
            meter.next_file()
        _move_in(listing, waiting, folder)
    finally:
        with suppress(OSError):
            waiting.rmdir()  # only if there is nothing to continue from


def _has(folder: Path, file: Remote) -> bool:
    return file.checksum is not None and matches(folder / file.name, file.checksum)


def _get_file(file: Remote, waiting: Path, meter: _Meter) -> None:
    part = _new_part(waiting)

    def is_intact() -> bool:
        return matches(part, file.checksum) if file.checksum else _is_sound_zip(part)

    try:
        with part.open("xb") as stream:
            get(file.url, stream, meter.report, is_intact)
        part.replace(waiting / file.name)
    finally:
        part.unlink(missing_ok=True)


def _is_sound_zip(file: Path) -> bool:
    try:
        with zipfile.ZipFile(file) as archive:
            return archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        return False


def _move_in(listing: Listing, waiting: Path, folder: Path) -> None:
    names = [file.name for file in listing.files]
    lists = dict(listing.lists)
    if SUMS not in lists:
        places = [waiting / name if (waiting / name).exists() else folder / name for name in names]
        lists[SUMS] = "".join(f"{digest_of(file)}  {file.name}\n" for file in places).encode()
    for name, content in lists.items():
        part = _new_part(waiting)
        part.write_bytes(content)
        part.replace(waiting / name)
    if folder.exists():
        for name in (*names, *lists):
            if (waiting / name).exists():
                _set_aside(folder / name, waiting / name)
                shutil.move(waiting / name, folder / name)
        shutil.rmtree(waiting, ignore_errors=True)
    else:
        waiting.rename(folder)
        for stray in folder.glob(".*.part"):  # of an attempt that was killed
            stray.unlink(missing_ok=True)


def _new_part(waiting: Path) -> Path:
    # Not a temporary file, which only its owner may read: a class may share one download.
    waiting.mkdir(parents=True, exist_ok=True)
    return waiting / f".{uuid.uuid4().hex}.part"


def _set_aside(old: Path, new: Path) -> None:
    """A file that differs from the published one may be damaged, or may be somebody's work."""
    if old.is_file() and digest_of(old) != digest_of(new):
        names = (old.with_name(f"{old.name}.old{n}") for n in itertools.count(1))
        old.rename(next(name for name in names if not name.exists()))
