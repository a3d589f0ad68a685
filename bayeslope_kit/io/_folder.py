"""A folder of labelled recordings as a `Cohort`."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from pathlib import Path

from bayeslope_kit.io._errors import AmbiguousChannelError, listed, shown
from bayeslope_kit.io._labels import label_file_of, with_labels
from bayeslope_kit.io._paths import unpacked_name
from bayeslope_kit.io._read import SUFFIXES, local_path, read, read_lead
from bayeslope_kit.io._table import WARNING
from bayeslope_kit.recording import PHASES, Cohort, InputError, Recording

PAPER_FOLDER = "ECG_high_intensity_exercise"
PAPER_SIGNALS, PAPER_LABELS = "ecg_segments", "manual_annotations"
_PAPER_HZ = 250.0


def read_cohort(path: str | os.PathLike[str], fs: float | None = None) -> Cohort:
    """Read every labelled recording in a folder.

    Parameters
    ----------
    path : str or Path
        A folder of WFDB records with .atr files, or of any files that `read` opens, each with a
        NAME.beats.csv of sample numbers; or one laid out like the paper's dataset. A name such as
        sub3_seg2 gives the subject and the exercise phase. Files without labels are passed over.
    fs : float, optional
        The sampling rate of them all in Hz, for files that do not show it.

    Returns
    -------
    Cohort
        The recordings in the order of their names, ready for `compare`.

    Raises
    ------
    InputError
        If there is no labelled recording, or if one cannot be read without a warning.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import numpy as np
    >>> import bayeslope_kit as bk
    >>> ecg = bk.simulate(duration_s=10)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     np.savetxt(pathlib.Path(folder, "sub1_seg2.csv"), ecg.signal)
    ...     np.savetxt(pathlib.Path(folder, "sub1_seg2.beats.csv"), ecg.beats, "%d")
    ...     cohort = bk.read_cohort(folder, fs=250)
    >>> [(recording.subject, recording.phase) for recording in cohort]
    [('sub1', 2)]
    """
    folder = local_path(path)
    if not os.path.isdir(folder):  # noqa: PTH112 (never raises)
        raise InputError(f"{shown(path, 200)} is not a folder: name one of labelled recordings.")
    name = shown(folder.name)
    for root in (folder, folder / PAPER_FOLDER):
        if (root / PAPER_SIGNALS).is_dir():
            return _cohort(shown(root.name), read_paper_layout(root, fs))
    # A record's header comes last, and so stands for any other file of the same name.
    files = sorted(
        folder.iterdir(), key=lambda file: [file.suffix.lower() == s for s in (".hea", ".csv")]
    )
    labelled = {unpacked_name(file).stem: file for file in files if _is_labelled_recording(file)}
    if not labelled:
        raise InputError(
            f"{name} holds no labelled recordings: it needs WFDB records with .atr files, NAME.csv "
            "with NAME.beats.csv, or the folders of the paper's dataset."
        )
    return _cohort(name, [_trusted(file, fs) for file in labelled.values()])


def read_paper_layout(root: Path, fs: float | None = None) -> list[Recording]:
    recordings = []
    for file in (root / PAPER_SIGNALS).glob("ecg_raw_sub*_seg*.csv"):
        name = file.stem.removeprefix("ecg_raw_")
        labels = root / PAPER_LABELS / f"ecg_{name}_labels.csv"
        if not labels.is_file():
            raise InputError(f"{shown(labels.name)} is missing: unpack the whole dataset again.")
        recording = with_labels(labels, read_lead(file, fs or _PAPER_HZ), marker="Rpeak")
        recordings.append(replace(recording, name=shown(name), unit="µV", notes=()))
    if not recordings:
        raise InputError(f"{PAPER_SIGNALS} holds no ecg_raw files: unpack the whole dataset again.")
    return _in_order(recordings)


def _cohort(name: str, recordings: list[Recording]) -> Cohort:
    simulated = sum(recording.simulated for recording in recordings)
    kind = (
        "simulated " if simulated == len(recordings) else ("partly simulated " if simulated else "")
    )
    provenance = (
        f"measured on the {kind}recordings in {name}, against the labels supplied with them"
    )
    return Cohort(name, tuple(_in_order(recordings)), provenance)


def _is_labelled_recording(file: Path) -> bool:
    is_signal = file.suffix.lower() in SUFFIXES and file.suffix.lower() != ".atr"
    return is_signal and not file.name.startswith(".") and label_file_of(file) is not None


def _trusted(file: Path, fs: float | None) -> Recording:
    """A recording fit to be scored. Nobody reads a cohort's notes, so a warning is an error."""
    try:
        recording = read(file, fs)
    except AmbiguousChannelError as error:  # a folder has no --channel
        raise InputError(
            f"{shown(file.name)} does not show which column is the ECG: rename one of "
            f"{listed(error.choices)} to ECG."
        ) from None
    for note in recording.notes:
        if note.startswith(WARNING):
            raise InputError(f"{shown(file.name)} cannot be scored. {note.removeprefix(WARNING)}")
    return recording


def _in_order(recordings: list[Recording]) -> list[Recording]:
    return sorted(map(_placed, recordings), key=_natural_order)


def _natural_order(recording: Recording) -> list[str | int]:
    """Sort sub3 before sub16."""
    parts = re.split(r"([0-9]+)", recording.name.lower())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)]


def _placed(recording: Recording) -> Recording:
    """Take the subject and the phase from a name such as sub3_seg2."""
    match = re.search(r"(sub[0-9]+)_seg([0-9]+)", recording.name.lower())
    if not match:
        return replace(recording, subject=recording.name)
    phase = int(match[2])
    return replace(recording, subject=match[1], phase=phase if 1 <= phase <= len(PHASES) else None)
