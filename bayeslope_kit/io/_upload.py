"""Uploaded files, through the same reader as files on disk."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable
from pathlib import Path

from bayeslope_kit.io._errors import listed
from bayeslope_kit.io._labels import LABEL_SUFFIXES
from bayeslope_kit.io._read import read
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
    uploads = [(safe_file_name(name), content) for name, content in files]
    given = [name for name, _ in uploads]
    mains = [name for name in given if name.endswith(".hea")]
    mains = mains or [name for name in given if not name.endswith(LABEL_SUFFIXES)]
    if not mains:
        raise InputError("No recording was uploaded: choose one, with any labels beside it.")
    if len(mains) > 1 or len({name.lower() for name in given}) < len(given):
        raise InputError(f"Several recordings were uploaded ({listed(given)}): choose one.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, content in uploads:
            try:
                Path(folder, name).write_bytes(content)
            except OSError as error:
                raise InputError(
                    f"The upload could not be stored ({error.strerror}): free some disk space."
                ) from None
        return read(Path(folder, mains[0]), fs, channel)


def safe_file_name(name: str) -> str:
    """The last part of a name, as one that any system takes for a plain file in a given folder."""
    last = re.split(r"[/\\]", name)[-1]
    plain = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in last)
    plain = plain.encode()[-150:].decode(errors="ignore").strip(". ") or "recording"
    return "_" + plain if _RESERVED.match(plain) else plain
