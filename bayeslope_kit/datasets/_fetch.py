"""Download a set by name, when asked to. Nothing else in the kit touches the network."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from urllib.parse import urlsplit

from bayeslope_kit.datasets._by_name import dataset
from bayeslope_kit.datasets._catalogue import Dataset, source_named
from bayeslope_kit.datasets._checksums import changed_files
from bayeslope_kit.datasets._download import Progress, download
from bayeslope_kit.datasets._http import DownloadError
from bayeslope_kit.recording import Cohort, InputError


def fetch(
    name: str = "exercise", mirror: str | None = None, progress: Progress | None = None
) -> Cohort:
    """Download a published set of labelled ECG, unless it is on this computer already.

    Every file is checked against its checksum. After an interruption, the same call continues
    with the files that it lacks. The variable BAYESLOPE_DATA chooses the folder.

    Parameters
    ----------
    name : str
        "exercise" (the paper's dataset), "mitdb", "nstdb", "wrist" or "stdb".
    mirror : str, optional
        The address of a copy of that set's folder. Without it, the set comes from
        BAYESLOPE_MIRROR/name if that variable is set, and otherwise from its publisher.
    progress : callable, optional
        Called with the share done, from 0 to 1, and the bytes received. An exception from it
        stops the download. Without it, the set's size, licence and credit are printed, and a bar.

    Returns
    -------
    Cohort
        What `dataset(name)` gives from now on.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> cohort = bk.fetch("mitdb")  # doctest: +SKIP
    >>> len(bk.fetch("excerpt"))  # comes with the kit
    1
    """
    source = source_named(name)
    if not is_whole(source):
        address = _mirror_of(source, mirror)
        with _printed(source) if progress is None else nullcontext(progress) as report:
            _download(source, address, report)
    return dataset(name)


def is_whole(source: Dataset) -> bool:
    """Whether there is nothing to download: the set is present, and none of it is damaged."""
    return source.layout is None or (source.present and not changed_files(source.folder))


def description(source: Dataset) -> str:
    size = f"; {source.size}" if source.size else ""
    return (
        f"{source.title}: {source.summary}{size}.\n"
        f"Credit: {source.credit}.\nLicence: {source.licence}."
    )


def _mirror_of(source: Dataset, mirror: str | None) -> str | None:
    what = "The mirror"
    if mirror is None:
        root, what = os.environ.get("BAYESLOPE_MIRROR", "").strip(), "BAYESLOPE_MIRROR"
        if not root:
            return None
        template = root if "{name}" in root else root.rstrip("/") + "/{name}"
        mirror = template.replace("{name}", source.name)
    if not isinstance(mirror, str) or not _is_web_address(mirror.strip()):
        raise InputError(
            f"{what} must be the address of a folder, starting with http:// or https://. If the "
            f"files are on a disk, copy them into {source.folder} instead."
        )
    return mirror.strip()


def _is_web_address(text: str) -> bool:
    try:
        address = urlsplit(text)
        (address.hostname or "").encode("idna")
        return address.scheme in ("http", "https") and bool(address.hostname) and address.port != 0
    except ValueError:
        return False


def _download(source: Dataset, mirror: str | None, progress: Progress) -> None:
    assert source.layout is not None
    try:
        download(source.layout.listing(source.name, mirror), source.folder, progress)
    except (DownloadError, OSError) as error:
        if not is_whole(source):  # if it is, another page finished the same download first
            raise InputError(_explained(error, source, mirror)) from None
    if not source.present:
        raise InputError(
            f"The download is intact, but does not hold the recordings of {source.name}: check "
            f"where it came from. It is kept in {source.folder}."
        )


def _explained(error: DownloadError | OSError, source: Dataset, mirror: str | None) -> str:
    if isinstance(error, OSError):
        return (
            f"{source.title} cannot be stored in {source.folder} ({error.strerror or error}): "
            "make room, or set BAYESLOPE_DATA to a folder that you may write to."
        )
    other_way = "check the mirror's address" if mirror else "use a mirror"
    return (
        f"{source.title} was not fetched: {error}. Try again later, which continues with the "
        f"missing files; or {other_way}; or download it in a browser and put it in {source.folder}."
    )


@contextmanager
def _printed(source: Dataset) -> Iterator[Progress]:
    from tqdm.auto import tqdm

    print(description(source), flush=True)
    form = "{l_bar}{bar}| {elapsed}<{remaining}{postfix}"
    with tqdm(total=1.0, desc=source.name, bar_format=form) as bar:

        def report(share: float, received_bytes: int) -> None:
            bar.set_postfix_str(f"{received_bytes / 1e6:.1f} MB", refresh=False)
            bar.update(share - bar.n)

        yield report
