"""Lists of checksums as `sha256sum` writes them, and files held against them."""

from __future__ import annotations

import hashlib
import re
from pathlib import Path

SUMS = "SHA256SUMS.txt"
#: A name that cannot lead out of its folder, nor hide in it.
PLAIN_NAME = r"\w[\w .()+-]*"
_LINE = re.compile(rf"^([0-9a-fA-F]{{64}})[ \t]+\*?(?:\./)?({PLAIN_NAME}?)\s*$", re.MULTILINE)
_DATA_SUFFIXES = (".hea", ".dat", ".atr", ".zip")


def parse_sums(content: bytes) -> dict[str, str]:
    """Each file's checksum, as "sha256:…". Files in sub-folders are passed over."""
    lines = _LINE.findall(content.decode("utf-8-sig", "replace"))
    return {name: f"sha256:{digest.lower()}" for digest, name in lines}


def digest_of(file: Path, algorithm: str = "sha256") -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, algorithm).hexdigest()


def matches(file: Path, checksum: str) -> bool:
    algorithm, _, digest = checksum.partition(":")
    return file.is_file() and digest_of(file, algorithm) == digest


def changed_files(folder: Path) -> list[str]:
    """The data files in a folder that no longer match the checksums that lie beside them."""
    listed = parse_sums((folder / SUMS).read_bytes()) if (folder / SUMS).is_file() else {}
    here = (name for name in listed if name.endswith(_DATA_SUFFIXES) and (folder / name).exists())
    return [name for name in here if not matches(folder / name, listed[name])]
