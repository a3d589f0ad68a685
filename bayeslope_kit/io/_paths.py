"""The names of files that belong together."""

from __future__ import annotations

import os
from pathlib import Path


def unpacked_name(file: Path) -> Path:
    """The path without any .gz at its end."""
    return file.with_suffix("") if file.suffix.lower() == ".gz" else file


def companion(file: Path, suffix: str) -> Path | None:
    """The file of the same name with this suffix. Old discs and memory cards use capitals."""
    name = unpacked_name(file).stem + suffix
    for spelling in (name, name.removesuffix(suffix) + suffix.upper(), name.upper(), name.lower()):
        if os.path.isfile(found := file.with_name(spelling)):  # noqa: PTH113 (never raises)
            return found
    return None
