"""A folder of labelled recordings as a `Cohort`."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from pathlib import Path

from ..recording import PHASES, Cohort, InputError, Recording
from ._read import read


def read_cohort(path: str | os.PathLike[str], fs: float | None = None) -> Cohort:
    """Read every labelled recording in a folder."""
    folder = Path(path).resolve()
    files = [f for f in folder.glob("*.hea") if f.with_suffix(".atr").is_file()]
    files += [f for f in folder.glob("*.csv") if f.with_suffix(".beats.csv").is_file()]
    if not files:
        raise InputError(f"{folder.name} holds no labelled recordings.")
    recordings = tuple(_placed(read(file, fs)) for file in sorted(files, key=_natural_order))
    provenance = (
        f"measured on the recordings in {folder.name}, against the labels supplied with them"
    )
    return Cohort(folder.name, recordings, provenance)


def _natural_order(file: Path) -> list[str | int]:
    """Sort sub3 before sub16."""
    parts = re.split(r"([0-9]+)", file.stem.lower())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)]


def _placed(recording: Recording) -> Recording:
    """Take the subject and the phase from a name such as sub3_seg2."""
    match = re.search(r"(sub\d+)_seg(\d+)", recording.name.lower())
    if not match:
        return replace(recording, subject=recording.name)
    phase = int(match[2])
    return replace(recording, subject=match[1], phase=phase if 1 <= phase <= len(PHASES) else None)
