"""Where the kit keeps its data."""

from __future__ import annotations

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_CHECKOUT = _PACKAGE.parent


def data_folder() -> Path:
    """Where downloads go: BAYESLOPE_DATA, a checkout's data/, or the user's own."""
    if chosen := os.environ.get("BAYESLOPE_DATA"):
        return Path(chosen).expanduser().absolute()
    if (_CHECKOUT / "pyproject.toml").is_file() and os.access(_CHECKOUT / "data", os.W_OK):
        return _CHECKOUT / "data"
    from platformdirs import user_data_path

    return user_data_path("bayeslope-kit", appauthor=False)


def example_files() -> list[Path]:
    """Small simulated recordings in different layouts, each of which `read` opens unaided."""
    installed = _PACKAGE / "_examples"
    folder = installed if installed.is_dir() else _CHECKOUT / "data" / "examples"
    return sorted(file for file in folder.glob("simulated_*") if ".beats" not in file.suffixes)
