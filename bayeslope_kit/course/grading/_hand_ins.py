"""Sort what a teacher has collected into one hand-in for each student."""

from __future__ import annotations

import re
import tempfile
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from bayeslope_kit.course.grading._files import Copier, is_notebook, is_zip, why_ignored
from bayeslope_kit.recording import InputError

_CLASS_FILES, _CLASS_MB = 50_000, 4_000
# Ann Smith_123_assignsubmission_file_, as a folder or before a file's own name
_MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
# smithann_LATE_123_456_lab.ipynb, or smithann_123_text.html
_CANVAS = re.compile(
    r"(?P<name>\S+?)(?P<late>_LATE|_late)?_(?P<id>\d+)_"
    r"(?:(?P<upload>\d+)_|(?=(?:text|link)\.html$))(?P<file>.+)"
)


@dataclass
class HandIn:
    student: str
    student_id: str = ""
    late: bool = False
    #: each file or folder, and the name that the student gave it ("" for their own folder)
    parts: list[tuple[Path, str]] = field(default_factory=list)
    lost: dict[str, str] = field(default_factory=dict)  #: what could not be unpacked, and why
    ignored: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.student} ({self.student_id})" if self.student_id else self.student


@dataclass
class Collected:
    hand_ins: dict[tuple[str, str], HandIn] = field(default_factory=dict)
    strays: dict[str, str] = field(default_factory=dict)  #: files that are nobody's, and why

    def of(self, name: str, student_id: str = "") -> HandIn:
        name = unicodedata.normalize("NFC", name)
        return self.hand_ins.setdefault((name, student_id), HandIn(name, student_id))


@contextmanager
def opened_hand_ins(
    source: Path, lessons: Collection[str] = ()
) -> Iterator[tuple[list[HandIn], dict[str, str]]]:
    """The hand-ins in a folder or a zip, and the files that belong to no student.

    A folder that holds several of the files named in `lessons` is one student's own.
    """
    if not source.is_dir() and not (source.is_file() and is_zip(source.name)):
        raise InputError(f"{source} is not a folder or a zip: name the one with the hand-ins.")
    found = Collected()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        if sum((source / name).is_file() for name in lessons) > 1:
            found.of(source.resolve().name).parts.append((source, ""))
        else:
            (_from_folder if source.is_dir() else _from_download)(source, Path(scratch), found)
        if not found.hand_ins:
            why = "".join(f" {name}: {why}." for name, why in list(found.strays.items())[:5])
            raise InputError(
                f"{source} has no notebooks: it needs a sub-folder, a zip or a notebook for each "
                f"student.{why}"
            )
        students = found.hand_ins.values()
        yield sorted(students, key=lambda h: (h.student.casefold(), h.student_id)), found.strays


def _from_folder(folder: Path, scratch: Path, found: Collected, depth: int = 0) -> None:
    paths = sorted(folder.iterdir())
    owners = _owners([path.name for path in paths])
    for path in paths:
        if why := why_ignored(path.name):
            found.strays[path.name] = why
        elif owner := owners[path.name]:
            hand_in = found.of(owner["name"], owner["id"])
            hand_in.late |= bool(owner.groupdict().get("late"))
            hand_in.parts.append((path, owner["file"] or ""))
        elif depth < 2 and _holds_a_class(path):
            (_from_folder if path.is_dir() else _from_download)(path, scratch, found, depth + 1)
        elif path.is_dir():
            found.of(path.name).parts.append((path, ""))
        elif is_notebook(path.name) or is_zip(path.name):
            student = re.sub(r"(?i)\.(zip|ipynb(\.txt|\.json)?)$", "", path.name)
            found.of(student).parts.append((path, path.name))
        else:
            found.strays[path.name] = "not a notebook, a zip or a folder"


def _owners(names: list[str]) -> dict[str, re.Match[str] | None]:
    """Whose each name is, where Moodle or Canvas gave it."""
    canvas = {name: _CANVAS.fullmatch(name) for name in names}
    # Canvas gives each upload a number of its own. lab_3_1_ann and lab_3_1_bob are two people.
    uses = Counter(match.group("id", "upload") for match in canvas.values() if match)
    for name, match in canvas.items():
        if match and match["upload"] and uses[match.group("id", "upload")] > 1:
            canvas[name] = None
    return {name: _MOODLE.fullmatch(name) or canvas[name] for name in names}


def _holds_a_class(path: Path) -> bool:
    """Whether this is a download from Moodle or Canvas, and so the work of several students."""
    names: set[str] = set()
    with suppress(OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        if path.is_dir():
            names = {each.name for each in path.iterdir()}
        elif is_zip(path.name) and path.is_file():
            with zipfile.ZipFile(path) as archive:
                names = {name.split("/")[0] for name in archive.namelist()}
    owners = [owner for owner in _owners(list(names)).values() if owner]
    return any(owner.re is _MOODLE for owner in owners) or len({o["id"] for o in owners}) > 1


def _from_download(download: Path, scratch: Path, found: Collected, depth: int = 0) -> None:
    copier = Copier(Path(tempfile.mkdtemp(dir=scratch)), _CLASS_FILES, _CLASS_MB)
    with download.open("rb") as archive:
        if not copier.unzip(archive, ()):
            raise InputError(f"{download} cannot be read as a zip: download it again.")
    if any(why.startswith("over the limit") for why in copier.lost.values()):
        raise InputError(
            f"{download} holds more than {_CLASS_FILES:,} files or {_CLASS_MB:,} MB: unpack it "
            "yourself, and name the folder."
        )
    folder = copier.root
    tops = list(folder.iterdir())
    if len(tops) == 1 and tops[0].is_dir() and _only_wraps(tops[0], download.stem):
        folder = tops[0]
    _from_folder(folder, scratch, found, depth)
    for name, why in (copier.ignored | copier.lost).items():
        top = name.split("/")[0]
        if not why_ignored(top) and (owner := _owners([top])[top]):
            hand_in = found.of(owner["name"], owner["id"])
            (hand_in.lost if name in copier.lost else hand_in.ignored)[name] = why
        else:
            found.strays[name] = why


def _only_wraps(folder: Path, zip_name: str) -> bool:
    """Whether a zip's one folder is the teacher's, and not that of a class's only student."""
    inside = [path for path in folder.iterdir() if path.is_dir() or is_zip(path.name)]
    no_notebook = not any(is_notebook(path.name) for path in folder.iterdir())
    is_the_class = folder.name == zip_name or (len(inside) > 1 and no_notebook)
    return is_the_class and not _owners([folder.name])[folder.name]
