"""Uploaded files, through the same reader as files on disk."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable
from pathlib import Path

from bayeslope_kit.io._errors import listed, reading, storing
from bayeslope_kit.io._labels import LABEL_SUFFIXES
from bayeslope_kit.io._read import read_lead
from bayeslope_kit.io.formats._wfdb_header import Header
from bayeslope_kit.recording import InputError, Recording

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)  # Windows devices


def read_upload(
    files: Iterable[tuple[str, bytes | memoryview]],
    fs: float | None = None,
    channel: str | int | None = None,
) -> Recording:
    """`read` for (name, content) pairs: one recording, with any files that belong to it.

    The names are not trusted. Nothing is kept on disk.
    """
    return open_upload(files, fs, channel)[0]


def open_upload(
    files: Iterable[tuple[str, bytes | memoryview]],
    fs: float | None = None,
    channel: str | int | None = None,
) -> tuple[Recording, tuple[str, ...]]:
    """`read_upload`, and every `channel` that the file offers."""
    uploads = [(safe_file_name(name), content) for name, content in files]
    given = [name for name, _ in uploads]
    several = InputError(f"Several recordings were uploaded ({listed(given)}): choose one.")
    if len({name.lower() for name in given}) < len(given):
        raise several
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, content in uploads:
            with storing(Path(name)):
                Path(folder, name).write_bytes(content)
        mains = _recordings([Path(folder, name) for name in given])
        if not mains:
            raise InputError("No recording was uploaded: choose one, with any labels beside it.")
        if len(mains) > 1:
            raise several
        lead = read_lead(mains[0], fs, channel)
    return lead.recording, lead.choices


def _recordings(files: list[Path]) -> list[Path]:
    """The files that are not labels, nor a part of a WFDB record that another one describes."""
    headers = [file for file in files if file.suffix.lower() == ".hea"]
    segments: set[str] = set()
    for header in headers:
        with reading(header, "a WFDB record"):
            segments.update(name.lower() for name in Header.of(header).segments)
    if headers:
        return [header for header in headers if header.name.lower() not in segments] or headers
    return [file for file in files if not file.name.lower().endswith(LABEL_SUFFIXES)]


def safe_file_name(name: str) -> str:
    """The last part of a name, as one that any system takes for a plain file in a given folder."""
    last = re.split(r"[/\\]", name)[-1]
    plain = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in last)
    plain = plain.encode()[-150:].decode(errors="ignore").strip(". ") or "recording"
    return "_" + plain if _RESERVED.match(plain) else plain
