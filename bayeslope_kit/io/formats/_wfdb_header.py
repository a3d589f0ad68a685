"""WFDB headers, checked against their files and restated in the plain form that wfdb reads.

Real headers have a length of 0, a date in any form, units such as µV, and file names in another
case than the files'. wfdb refuses some of these and misreads the others.
"""

from __future__ import annotations

import re
import shutil
import string
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from bayeslope_kit.io._errors import (
    MAX_COLUMNS,
    check_bytes,
    check_samples,
    damaged,
    shown,
    storing,
)
from bayeslope_kit.io.text._encoding import encoding_of
from bayeslope_kit.recording import InputError

MAX_HEADER_BYTES = 10**6
_DEFAULT_HZ = "250"  # by the format's definition
_BYTES_PER_SAMPLE = {"8": 1, "80": 1, "212": 1.5, "310": 4 / 3, "311": 4 / 3, "24": 3, "32": 4}
_COMPRESSED = ("508", "516", "524")
_FORMAT = re.compile(r"(\d+)(?:x(\d+))?(?::(\d+))?(?:\+(\d+))?")  # per frame, skew, offset
_PLAIN = string.punctuation.replace("%", "") + " \t"


@dataclass
class Header:
    file: Path
    signals: int
    fs: float
    length: int  #: in frames, or 0 where it is not given
    is_in_segments: bool
    rows: list[list[str]]  #: for each signal or segment: its name, and the rest of its line
    comments: str

    @classmethod
    def of(cls, file: Path) -> Header:
        check_bytes(file, file.stat().st_size, MAX_HEADER_BYTES)
        content = file.read_bytes()
        text = content.decode(encoding_of(content) or "latin-1", "replace").strip("\x1a\0")
        lines = [line.strip() for line in text.splitlines() if line.strip()]
        rows = [line.split(maxsplit=1) for line in lines if not line.startswith("#")]
        if len(rows) < 2 or any(len(row) < 2 for row in rows):
            raise damaged(file, "a WFDB header with signals")
        fields = rows[0][1].split()
        signals, rate, length = [*fields, *("", _DEFAULT_HZ, "0")[len(fields) :]][:3]
        rate = rate.partition("/")[0]
        for what, value, pattern in (
            ("number of signals", signals, r"0*[1-9]\d*"),
            ("sampling rate", rate, r"(?=[\d.]*[1-9])\d*\.?\d*([eE][-+]?\d\d?)?"),
            ("length", length, r"\d+"),
        ):
            if not re.fullmatch(pattern, value):
                raise InputError(
                    f"The first line of {shown(file.name)} gives “{shown(value, 20)}” as the "
                    f"{what}: correct it, if this is a WFDB header."
                )
        comments = "\n".join(line for line in lines if line.startswith("#"))
        is_in_segments = "/" in rows[0][0]
        return cls(file, int(signals), float(rate), int(length), is_in_segments, rows[1:], comments)

    @property
    def segments(self) -> list[str]:
        """The names of the headers that this one joins."""
        return [f"{name}.hea" for name, _ in self.rows if self.is_in_segments and name != "~"]


@contextmanager
def restated(header: Header) -> Iterator[tuple[str, str]]:
    """For wfdb: the record in a temporary folder, and the part of it that names the signals."""
    check_samples(header.file, header.length)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        record = Path(folder, "record")
        if not header.is_in_segments:
            _restate(header, record, header.length or None)
            yield str(record), str(record)
            return
        lengths = [int(rest.split()[0]) for _, rest in header.rows]
        check_samples(header.file, sum(lengths))
        parts: dict[str, str] = {}
        for (name, _), length in zip(header.rows, lengths, strict=True):
            if name != "~" and name not in parts:
                parts[name] = f"part{len(parts)}"
                segment = Header.of(_beside(header.file, f"{name}.hea"))
                _restate(segment, Path(folder, parts[name]), segment.length or length)
        rows = [
            f"{parts.get(row[0], '~')} {n}" for row, n in zip(header.rows, lengths, strict=True)
        ]
        _write(record, f"record/{len(rows)} {header.signals} {header.fs:.12f} {sum(lengths)}", rows)
        yield str(record), str(Path(folder, "part0"))


def _restate(header: Header, record: Path, frames: int | None) -> None:
    """Compare what a header claims with what its files hold, before wfdb makes room for it."""
    if header.is_in_segments or not header.signals == len(header.rows) <= MAX_COLUMNS:
        raise damaged(header.file, "a WFDB record")
    formats = defaultdict(list)
    for name, rest in header.rows:
        if not (match := _FORMAT.fullmatch(rest.split()[0])):
            raise InputError(
                f"{shown(header.file.name)} gives “{shown(rest.split()[0], 20)}” as the format of "
                f"{shown(name)}: correct it, if this is a WFDB header."
            )
        formats[name].append(match)
    links = {name: f"{record.name}_{i}.dat" for i, name in enumerate(formats) if name != "~"}
    for name, link in links.items():
        file, first = _beside(header.file, name), formats[name][0]
        per_frame = [int(match[2] or 1) for match in formats[name]]
        if first[1] not in _COMPRESSED:
            frame_bytes = sum(per_frame) * _BYTES_PER_SAMPLE.get(first[1], 2)
            held = int((file.stat().st_size - int(first[4] or 0)) / frame_bytes + 1e-6)
            frames = held if frames is None else frames
            if not max(frames, 1) <= held:
                raise damaged(file, "the signal that its header describes")
        elif frames is None:
            raise InputError(
                f"The first line of {shown(header.file.name)} gives no length, which a compressed "
                "signal needs: add the number of samples after the rate."
            )
        skew = max(int(match[3] or 0) for match in formats[name])
        check_samples(header.file, (frames + skew) * max(per_frame))
        _link(file, record.with_name(link))
    # wfdb drops what is not ASCII, so that µV would become V.
    rows = [f"{links.get(name, '~')} {quote(rest, _PLAIN)}" for name, rest in header.rows]
    _write(record, f"{record.name} {header.signals} {header.fs:.12f} {frames or 0}", rows)


def _write(record: Path, first: str, rows: list[str]) -> None:
    record.with_suffix(".hea").write_text("\n".join([first, *rows, ""]), encoding="ascii")


def _beside(header: Path, name: str) -> Path:
    if (file := header.with_name(name)).is_file():
        return file
    for file in header.parent.iterdir():
        if file.name.lower() == name.lower() and file.is_file():
            return file
    raise InputError(f"{shown(header.name)} needs {shown(name)}: keep or upload them together.")


def _link(file: Path, link: Path) -> None:
    """Windows allows few users a symbolic link, and nobody a hard link to another drive."""
    for make in (link.symlink_to, link.hardlink_to):
        with suppress(OSError):
            return make(file)
    with storing(file):
        shutil.copyfile(file, link)
    return None
