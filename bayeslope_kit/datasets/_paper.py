"""The paper's dataset: finding it on this computer, and downloading it when asked to."""

from __future__ import annotations

import re
import tempfile
import zipfile
from pathlib import Path

from bayeslope_kit.datasets._places import data_folder
from bayeslope_kit.io import (
    PAPER_FOLDER,
    PAPER_LABELS,
    PAPER_SIGNALS,
    check_bytes,
    read_paper_layout,
    reading,
    shown,
)
from bayeslope_kit.recording import Cohort, InputError, Recording

DOI = "10.5281/zenodo.5727800"
PAPER_CREDIT = (
    "ECG in High Intensity Exercise Dataset, by De Giovanni, Teijeiro, Meier, Millet and Atienza "
    f"(DOI {DOI}, CC BY 4.0)"
)
_PROVENANCE = "measured on the paper's dataset, against its publishers' labels"
_WANTED = re.compile(
    rf"(?:^|/)({PAPER_SIGNALS}/ecg_raw_sub\d+_seg\d+|{PAPER_LABELS}/ecg_sub\d+_seg\d+_labels)\.csv$"
)
_MAX_CSV_BYTES = 200 * 10**6  # the 99 segments and their labels should take a few MB


def paper_dataset() -> Cohort | None:
    """The paper's dataset if it is on this computer, zipped or unpacked. It never downloads."""
    place = find_paper_dataset()
    if place is None:
        return None
    recordings = read_paper_layout(place) if place.is_dir() else _read_zip(place)
    return Cohort("The paper's dataset", tuple(recordings), _PROVENANCE)


def find_paper_dataset() -> Path | None:
    folder = data_folder()
    for root in (folder / PAPER_FOLDER, folder / PAPER_FOLDER / PAPER_FOLDER, folder):
        if (root / PAPER_SIGNALS).is_dir():
            return root
    return next(filter(_holds_dataset, sorted(folder.glob("*.zip"))), None)


def fetch_paper_dataset() -> Path:
    """Download the dataset's zip into the data folder, checked against the record's checksum."""
    import pooch

    folder = data_folder()
    target = folder / f"{PAPER_FOLDER}.zip"
    if target.exists():
        raise InputError(f"{target} is damaged or is not the dataset: delete it and fetch again.")
    folder.mkdir(parents=True, exist_ok=True)
    # Nothing takes its final name until it is whole, matches its checksum and has been read.
    with tempfile.TemporaryDirectory(prefix=".download-", dir=folder) as scratch:
        record = pooch.create(path=scratch, base_url=f"doi:{DOI}/", registry={})
        try:
            record.load_registry_from_doi()
            (name,) = (n for n in record.registry if re.fullmatch(r"[\w .()+-]+\.zip", n))
            downloaded = Path(record.fetch(name, progressbar=True))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"The download failed ({_cause(error)}): try again, or download the zip from "
                f"https://doi.org/{DOI} in a browser and put it in {folder}."
            ) from None
        _read_zip(downloaded)
        downloaded.replace(target)
    return target


def _cause(error: Exception) -> str:
    if isinstance(error, OSError):  # which the errors of `requests` are too
        return error.strerror or "no connection, a broken one, or a refusal"
    return "wrong checksum" if "hash" in str(error) else "the record does not list one zip"


def _holds_dataset(file: Path) -> bool:
    try:
        with zipfile.ZipFile(file) as archive:
            return any(map(_WANTED.search, archive.namelist()))
    except (OSError, zipfile.BadZipFile):
        return False


def _read_zip(file: Path) -> list[Recording]:
    """Unpack only the raw signals and labels, under names that cannot lead out of the folder."""
    with tempfile.TemporaryDirectory() as scratch:
        with reading(file, "the paper's dataset"), zipfile.ZipFile(file) as archive:
            members = {m[1]: i for i in archive.infolist() if (m := _WANTED.search(i.filename))}
            if not members:
                raise InputError(f"{shown(file.name)} has no {PAPER_SIGNALS}: it is another zip.")
            check_bytes(file, sum(info.file_size for info in members.values()), _MAX_CSV_BYTES)
            for name, info in members.items():
                Path(scratch, name).parent.mkdir(exist_ok=True)
                with archive.open(info) as member:
                    Path(scratch, f"{name}.csv").write_bytes(member.read(info.file_size))
        return read_paper_layout(Path(scratch))
