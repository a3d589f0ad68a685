"""From a name to a cohort."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from pathlib import Path

from bayeslope_kit.datasets._catalogue import DATASETS, NO_LEAD_IN, source_named
from bayeslope_kit.datasets._exercise_test import simulated_cohort
from bayeslope_kit.io import PAPER_FOLDER, PAPER_SIGNALS, WARNING, read_cohort, shown
from bayeslope_kit.recording import Cohort, InputError


def dataset(name: str = "exercise") -> Cohort:
    """Real, labelled recordings that are on this computer. It never downloads: `fetch` does.

    A recording that cannot be read, or whose labels do not fit it, is left out with a warning.

    Parameters
    ----------
    name : str
        "exercise" (the paper's dataset), "mitdb", "nstdb", "wrist" or "stdb"; or "excerpt", the
        five model-labelled minutes that need no download.

    Returns
    -------
    Cohort
        Its `notes` say what to bear in mind beside a score, and what was left out.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> cohort = bk.dataset("excerpt")
    >>> cohort.name, len(cohort)
    ('Real excerpt', 1)
    """
    cohort = source_named(name).load()
    for note in cohort.notes:
        if note.startswith(WARNING):
            warnings.warn(note.removeprefix(WARNING), stacklevel=2)
    return cohort


def default_cohort() -> Cohort:
    """The paper's dataset if it has been fetched, and otherwise the simulated cohort."""
    paper = DATASETS["exercise"]
    return paper.load() if paper.present else simulated_cohort()


def open_cohort(folder_or_name: str | os.PathLike[str], fs: float | None = None) -> Cohort:
    """What a command's argument stands for: a folder if there is one, or else a set's name."""
    text = os.fspath(folder_or_name)
    folder, source = Path(os.path.expanduser(text)), DATASETS.get(text)  # noqa: PTH111
    is_folder = os.path.isdir(folder)  # noqa: PTH112 (never raises)
    # In the data folder itself, the folder of that name is the set.
    if source and (not is_folder or (source.present and folder.absolute() == source.folder)):
        if fs is not None:
            raise InputError(f"The files of {text} settle its sampling rate: give none.")
        return source.load()
    if not is_folder and "://" not in text:
        raise InputError(
            f"{shown(text, 200)} is not a folder, nor a dataset: name a folder of labelled "
            f"recordings, or one of {', '.join(DATASETS)}."
        )
    cohort = read_cohort(text, fs)
    if any((root / PAPER_SIGNALS).is_dir() for root in (folder, folder / PAPER_FOLDER)):
        return replace(cohort, notes=(*cohort.notes, NO_LEAD_IN))
    return cohort
