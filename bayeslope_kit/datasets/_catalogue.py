"""The sets of real, labelled ECG that the kit knows by name, and reading them from the disk."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from types import ModuleType

import numpy as np

from bayeslope_kit.datasets import _paper, _physionet
from bayeslope_kit.datasets._checksums import changed_files
from bayeslope_kit.datasets._excerpt import MODEL_LABELLED, real_recording
from bayeslope_kit.datasets._places import data_folder
from bayeslope_kit.io import WARNING, shown
from bayeslope_kit.recording import Cohort, InputError, Recording, one_of

#: A real-data test measures these two figures again.
NO_LEAD_IN = (
    "These segments lack the 3.3 s of lead-in, and the 1.75 s after, that the paper's detectors "
    "had. On 15 real, model-labelled segments that lowers the adaptive design's F1 from 95.6 to "
    "93.0 % (paper preset)."
)


@dataclass(frozen=True)
class Dataset:
    """A set of real, labelled recordings, which may or may not be on this computer.

    Attributes
    ----------
    name : str
        What `dataset`, `fetch` and the commands call it.
    title : str
        What a page calls it, and the name of its cohort.
    summary, size, licence, credit : str
        What it holds, the size of its download, its terms of use, and who made it.
    rule : str
        The rule that it is scored by.
    caveat : str
        What to bear in mind beside a score on it, if anything.

    Examples
    --------
    >>> from bayeslope_kit.datasets import DATASETS
    >>> DATASETS["mitdb"].size, DATASETS["excerpt"].present
    ('94 MB', True)
    """

    name: str
    title: str
    summary: str
    size: str
    licence: str
    credit: str
    provenance: str
    published_count: int  #: labelled recordings
    #: Has `listing` for the server, and `find` and `readers` for the disk. None if built in.
    layout: ModuleType | None = _physionet
    rule: str = "all"
    caveat: str = ""

    @property
    def folder(self) -> Path:
        """Where a download goes."""
        return data_folder() / self.name

    @property
    def place(self) -> Path | None:
        """The folder or zip that holds the whole set, if there is one."""
        return self.layout.find(self.folder) if self.layout else None

    @property
    def present(self) -> bool:
        return self.layout is None or self.place is not None

    @property
    def how_to_get(self) -> str:
        return (
            f"{self.title} is not on this computer. To download it ({self.size}), run "
            f'bk.fetch("{self.name}") in Python, or “bayeslope fetch {self.name}” in a terminal.'
        )

    def readers(self) -> dict[str, Callable[[], Recording]]:
        """For each recording by name, a function that reads it. Empty if the set is missing."""
        if self.layout is None:
            return {"MIT-BIH record 208": lambda: real_recording(labelled=True)}
        return self.layout.readers(place) if (place := self.place) else {}

    def load(self, most_minutes: int | None = None) -> Cohort:
        """The set as a cohort: the same object each time, until its files change.

        With `most_minutes`, each recording is cut to its equal share of them, a minute at least.
        """
        if self.layout is None:
            return _load(self, most_minutes, ())
        place = self.place
        if place is None:
            raise InputError(self.how_to_get)
        files = [place, *place.glob("*"), *place.glob("*/*.csv")]
        stats = {file: file.stat() for file in files if file.is_file()}
        state = tuple((file, stat.st_size, stat.st_mtime_ns) for file, stat in stats.items())
        return _load(self, most_minutes, state)


@lru_cache(maxsize=12)
def _load(source: Dataset, most_minutes: int | None, state_of_files: object) -> Cohort:
    if source.layout and (changed := changed_files(source.folder)):
        raise InputError(
            f"{shown(changed[0])} in {source.folder} no longer matches its checksum: fetch "
            f"{source.name} again to mend it."
        )
    readers = source.readers()
    minutes = max(most_minutes // len(readers), 1) if most_minutes else None
    recordings, notes, provenance = [], [source.caveat] if source.caveat else [], source.provenance
    for name, read in readers.items():
        try:
            recording = read()
        except InputError as error:
            notes.append(f"{WARNING}{shown(name)} is left out. {error}")
            continue
        if minutes and recording.duration_s > 60 * minutes:
            recording = _middle(recording, 60 * minutes)
            provenance = f"{source.provenance}, in the middle {minutes} min of each record"
        recordings.append(recording)
    if not recordings:
        raise InputError(
            f"No recording in {source.place} can be read; the files are kept. "
            + notes[-1].removeprefix(WARNING)
        )
    if len(readers) < source.published_count:
        notes.append(
            f"This copy lists {len(readers)} of the {source.published_count} published recordings."
        )
    # The standard rule skips five minutes, so it needs whole records that are longer than that.
    whole = provenance == source.provenance and all(r.duration_s > 300 for r in recordings)
    rule = source.rule if whole else "all"
    return Cohort(source.title, tuple(recordings), provenance, tuple(notes), rule)


def _middle(recording: Recording, duration_s: float) -> Recording:
    length, beats = round(duration_s * recording.fs), recording.beats
    start = (len(recording.signal) - length) // 2
    assert beats is not None
    inside = beats[(beats >= start) & (beats < start + length)]
    # A copy, so that the rest of the signal can be freed.
    signal = recording.signal[start : start + length].copy()
    flutter = None if recording.flutter is None else np.clip(recording.flutter - start, 0, length)
    return replace(recording, signal=signal, beats=inside - start, flutter=flutter)


_MITDB_CREDIT = "Moody and Mark, MIT-BIH Arrhythmia Database, PhysioNet, DOI 10.13026/C2F305"
_ALL = (
    Dataset(
        "excerpt",
        "Real excerpt",
        "five minutes of MIT-BIH record 208, rich in ectopic beats",
        "",
        "ODC-By",
        _MITDB_CREDIT,
        "measured on five real minutes of MIT-BIH record 208, against model-labelled beats",
        1,
        layout=None,
        caveat=MODEL_LABELLED,
    ),
    Dataset(
        "exercise",
        "The paper's dataset",
        "99 segments of 20 s from 20 people cycling to exhaustion",
        "about 5 MB",
        "CC BY 4.0",
        "De Giovanni, Teijeiro, Meier, Millet and Atienza, ECG in High Intensity Exercise "
        "Dataset, Zenodo, DOI 10.5281/zenodo.5727800",
        "measured on the paper's dataset, against its publishers' labels",
        99,
        layout=_paper,
        caveat=NO_LEAD_IN,
    ),
    Dataset(
        "mitdb",
        "MIT-BIH Arrhythmia",
        "48 half-hour records, many with arrhythmia",
        "94 MB",
        "ODC-By",
        _MITDB_CREDIT,
        "measured on the MIT-BIH Arrhythmia Database, against its cardiologists' labels",
        48,
        rule="standard",
    ),
    Dataset(
        "nstdb",
        "MIT-BIH Noise Stress",
        "12 half-hour records with electrode noise added",
        "about 26 MB",
        "not confirmed: see its page on PhysioNet",
        "Moody, Muldrow and Mark, MIT-BIH Noise Stress Test Database, PhysioNet, "
        "DOI 10.13026/C2HS3T",
        "measured on the MIT-BIH Noise Stress Test Database, against its cardiologists' labels",
        12,
        rule="standard",
    ),
    Dataset(
        "wrist",
        "Walk, run and cycle",
        "19 chest ECGs from walking, running and cycling, with strong motion artefact",
        "50 MB",
        "ODC-By",
        "Jarchi and Casson, Wrist PPG During Exercise, PhysioNet, DOI 10.13026/C2PQ1X",
        "measured on the chest ECG of Wrist PPG During Exercise, against its publishers' labels",
        19,
    ),
    Dataset(
        "stdb",
        "MIT-BIH ST Change",
        "28 records, 13.5 hours in all, mostly of exercise tests",
        "about 45 MB",
        "ODC-By",
        "MIT-BIH ST Change Database, PhysioNet, physionet.org/content/stdb",
        "measured on the MIT-BIH ST Change Database, against its publishers' labels",
        28,
    ),
)
#: In the order in which a page offers them.
DATASETS = {source.name: source for source in _ALL}


def source_named(name: str) -> Dataset:
    return DATASETS[one_of("dataset", name, DATASETS)]


def source_of(cohort: Cohort) -> Dataset | None:
    """The set that a cohort was loaded from, if any."""
    return next((s for s in _ALL if cohort.provenance.startswith(s.provenance)), None)
