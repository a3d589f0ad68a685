"""The layout of the paper's dataset: one zip on Zenodo, with two CSV files for each segment."""

from __future__ import annotations

import json
import re
import tempfile
import zipfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from urllib.parse import quote, unquote

from bayeslope_kit.datasets._checksums import PLAIN_NAME, SUMS, parse_sums
from bayeslope_kit.datasets._download import Listing, Remote
from bayeslope_kit.datasets._http import DownloadError, get_listing
from bayeslope_kit.io import (
    PAPER_FOLDER,
    PAPER_LABELS,
    PAPER_SIGNALS,
    check_bytes,
    read_cohort,
    reading,
)
from bayeslope_kit.recording import InputError, Recording

HOME = "https://zenodo.org"
_RECORD = 5727800
_ZIP = re.compile(rf"{PLAIN_NAME}\.zip")
_SIGNAL = re.compile(rf"(^|.*/){PAPER_SIGNALS}/ecg_raw_(sub(\d+)_seg(\d+))\.csv")
_MAX_CSV_BYTES = 2 * 10**6  # a segment should take some 30 kB


def listing(name: str, mirror: str | None) -> Listing:
    """The zip's name is not fixed, so it is looked up."""
    if mirror is None:
        zips = _in_record(get_listing(f"{HOME}/api/records/{_RECORD}"))
        base, query = f"{HOME}/records/{_RECORD}/files", "?download=1"
    else:
        base, query = mirror.rstrip("/"), ""
        parent, _, last = base.rpartition("/")
        named = unquote(last) if _ZIP.fullmatch(unquote(last)) else None
        base = parent if named else base
        zips = _at_mirror(base, named)
    if len(zips) != 1:
        raise DownloadError(f"the server lists {len(zips)} zips, where the dataset is one")
    return Listing([Remote(file, f"{base}/{quote(file)}{query}", zips[file]) for file in zips], {})


def _at_mirror(base: str, named: str | None) -> dict[str, str | None]:
    """The zips in a mirror's checksums, or else in the record or index that its address shows."""
    sums = parse_sums(_if_there(f"{base}/{SUMS}"))
    if named:
        return {named: sums.get(named)}
    if listed := [file for file in sums if _ZIP.fullmatch(file)]:
        return {file: sums[file] for file in listed}
    index = _if_there(f"{base}/")
    if index.lstrip().startswith(b"{"):
        return _in_record(index)
    links = re.findall(r'href="(?:[^"]*/)?([^"/]+)"', index.decode("utf-8", "replace"))
    linked = [file for file in map(unquote, links) if _ZIP.fullmatch(file)]
    return dict.fromkeys(linked or [f"{PAPER_FOLDER}.zip"])


def _if_there(url: str) -> bytes:
    try:
        return get_listing(url)
    except DownloadError as error:
        if error.status in (403, 404):  # some servers forbid what they do not have
            return b""
        raise


def _in_record(content: bytes) -> dict[str, str | None]:
    """The zips in a Zenodo record, in either of the two forms that its API has had."""
    try:
        files = {
            file.get("key") or file["filename"]: "md5:" + file["checksum"].removeprefix("md5:")
            for file in json.loads(content)["files"]
        }
        return {name: checksum for name, checksum in files.items() if _ZIP.fullmatch(name)}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise DownloadError("the server's answer is not the record's list of files") from None


def find(folder: Path) -> Path | None:
    """The zip or the unpacked dataset, in its own folder or directly in the data folder."""
    for parent in (folder, folder.parent):
        roots = (parent / PAPER_FOLDER, parent / PAPER_FOLDER / PAPER_FOLDER, parent)
        for place in (*roots, *sorted(parent.glob("*.zip"))):
            if _segments(place):
                return place
    return None


def readers(place: Path) -> dict[str, Callable[[], Recording]]:
    """For each segment by name, a function that reads it."""
    # The zip's directory is read once for all of them, and only if one is called.
    top = cache(lambda: place if place.is_dir() else zipfile.Path(place))
    return {name: partial(_read, top, root, name) for name, root in _segments(place).items()}


def _segments(place: Path) -> dict[str, str]:
    """The names of the segments in order, each with the folder inside `place` that holds it."""
    try:
        if place.is_dir():
            paths = [f"{PAPER_SIGNALS}/{file.name}" for file in (place / PAPER_SIGNALS).iterdir()]
        else:
            with zipfile.ZipFile(place) as archive:
                paths = archive.namelist()
    except (OSError, ValueError, zipfile.BadZipFile, NotImplementedError):
        return {}
    found = [match for path in paths if (match := _SIGNAL.fullmatch(path))]
    return {m[2]: m[1] for m in sorted(found, key=lambda m: (int(m[3]), int(m[4])))}


def _read(top: Callable[[], Path | zipfile.Path], root: str, name: str) -> Recording:
    """Read a segment as a dataset of its own, so that a fault in it spoils no other."""
    files = (f"{PAPER_SIGNALS}/ecg_raw_{name}.csv", f"{PAPER_LABELS}/ecg_{name}_labels.csv")
    with tempfile.TemporaryDirectory() as scratch:
        for file in files:
            Path(scratch, file).parent.mkdir()
            Path(scratch, file).write_bytes(_content(top, root + file))
        return read_cohort(scratch).recordings[0]


def _content(top: Callable[[], Path | zipfile.Path], path: str) -> bytes:
    with reading(Path(path), "a part of the paper's dataset"):
        file = top() / path
        if not file.is_file():
            raise InputError(f"{file.name} is missing.")
        with file.open("rb") as stream:
            content = stream.read(_MAX_CSV_BYTES + 1)
    check_bytes(Path(path), len(content), _MAX_CSV_BYTES)
    return content
