"""Copy folders and unpack zips within limits, and say why a file was left behind."""

from __future__ import annotations

import os
import re
import shutil
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO

ZIPS_DEEP = 3  # within one student's work
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
# How much the other methods unpack from one block cannot be limited.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_UNREADABLE = (OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile, zlib.error)


def is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def is_notebook(name: str) -> bool:
    """Browsers add the second ending when they save a notebook."""
    return name.lower().endswith((".ipynb", ".ipynb.txt", ".ipynb.json"))


def why_ignored(name: str) -> str:
    if name == "solutions":
        return "the kit's own solutions"
    if name.startswith(".") or name in ("__MACOSX", "__pycache__"):
        return "a hidden or system file"
    return ""


@dataclass(frozen=True)
class _File:
    parts: tuple[str, ...]
    size: int
    open: Callable[[], IO[bytes]]
    refusal: str = ""


@dataclass
class Copier:
    """Writes under `root` only, and no more than `files` files and `megabytes` in all."""

    root: Path
    files: int
    megabytes: int
    ignored: dict[str, str] = field(default_factory=dict)  #: the reason, by name
    lost: dict[str, str] = field(default_factory=dict)  #: the same, for what may have held work
    _written: int = 0
    _bytes: int = 0

    def copy(self, source: Path, to: tuple[str, ...]) -> None:
        """Copy a file or a folder, and unpack the zips in it."""
        self._take(list(_on_disk(source, to)), ZIPS_DEEP)

    def unzip(self, archive: IO[bytes], to: tuple[str, ...], deeper: int = 0) -> bool:
        """Unpack, with the zips inside down to `deeper` levels. False if it is no zip."""
        try:
            opened = zipfile.ZipFile(archive)
        except _UNREADABLE:
            return False
        with opened:
            members = [_in_zip(opened, info, to) for info in opened.infolist()]
            self._take([member for member in members if member], deeper)
        return True

    def _take(self, files: Sequence[_File], deeper: int) -> None:
        # Notebooks first, so that a student's data never crowds out their work.
        for file in sorted(files, key=lambda f: (not is_notebook(f.parts[-1]), f.size)):
            name = "/".join(file.parts)
            hidden = next((n for n, part in enumerate(file.parts) if why_ignored(part)), None)
            if file.refusal:
                self.lost[name] = file.refusal
            elif hidden is not None:
                self.ignored["/".join(file.parts[: hidden + 1])] = why_ignored(file.parts[hidden])
            elif (target := self._write(file, name)) and is_zip(name) and deeper:
                with target.open("rb") as archive:
                    if not self.unzip(archive, (*file.parts[:-1], target.name[:-4]), deeper - 1):
                        self.lost[name] = "a damaged zip"
                target.unlink()

    def _write(self, file: _File, name: str) -> Path | None:
        if self._written >= self.files or self._bytes + file.size > self.megabytes * 1e6:
            self.lost[name] = f"over the limit of {self.files:,} files or {self.megabytes:,} MB"
            return None
        self._written, self._bytes = self._written + 1, self._bytes + file.size
        first = target = self.root.joinpath(*map(plain_name, file.parts))
        try:
            first.parent.mkdir(parents=True, exist_ok=True)
            while target.exists():  # a zip may hold a name twice, or in two cases
                target = target.with_name(f"{target.stem}+{first.suffix}")
            with file.open() as source, target.open("xb") as copy:
                shutil.copyfileobj(source, copy)  # zipfile stops at the size that was declared
        except _UNREADABLE as error:
            self.lost[name] = f"cannot be copied ({getattr(error, 'strerror', '') or 'damaged'})"
            if os.path.isfile(target):  # noqa: PTH113 (Path's raises on too long a name)
                target.unlink()
            return None
        return target


def plain_name(name: str) -> str:
    """A name that means one ordinary file or folder on every system."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]|^\.+$|[. ]$', "_", name) or "_"
    return re.sub(r"(?i)^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))", "_", name)


def _on_disk(path: Path, parts: tuple[str, ...]) -> Iterator[_File]:
    def reader() -> IO[bytes]:
        return path.open("rb")

    try:
        if path.is_dir() and not why_ignored(path.name):
            for each in sorted(path.iterdir()):
                if each.is_symlink() and not (each.is_file() and is_notebook(each.name)):
                    yield _File((*parts, each.name), 0, reader, "a link")
                else:
                    yield from _on_disk(each, (*parts, each.name))
        elif path.is_file() or path.is_dir():
            yield _File(parts, path.stat().st_size, reader)
        else:
            yield _File(parts, 0, reader, "not an ordinary file")
    except OSError as error:
        yield _File(parts or (path.name,), 0, reader, f"cannot be read ({error.strerror})")


def _in_zip(archive: zipfile.ZipFile, info: zipfile.ZipInfo, to: tuple[str, ...]) -> _File | None:
    name = info.filename.replace("\\", "/")
    if not info.flag_bits & _UTF8_NAME:  # macOS writes UTF-8 without saying so
        as_utf8 = name.encode("cp437", "replace").decode("utf-8", "replace")
        name = name if "\ufffd" in as_utf8 else as_utf8
    parts = [
        part for part in unicodedata.normalize("NFC", name).split("/") if part not in ("", ".")
    ]
    if name.endswith("/") or not parts:
        return None
    refusals = {
        "its name leads out of the zip": ".." in parts or re.match(r"/|\w:", name),
        "a link": stat.S_ISLNK(info.external_attr >> 16),
        "it needs a password": info.flag_bits & _ENCRYPTED,
        "packed in an unusual way: unpack it yourself": info.compress_type not in _METHODS,
    }
    refusal = next((reason for reason, applies in refusals.items() if applies), "")
    return _File((*to, *parts), info.file_size, partial(archive.open, info), refusal)
