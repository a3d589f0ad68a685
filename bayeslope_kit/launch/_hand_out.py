"""Copy the lessons into a student's folder."""

from __future__ import annotations

import json
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from bayeslope_kit.datasets import example_files
from bayeslope_kit.launch import _files
from bayeslope_kit.recording import InputError

#: Stored in each copy's metadata, so that a later release can tell what it is opening.
LESSON_FORMAT = 1


def hand_out(folder: Path, *, solutions: bool) -> tuple[list[Path], list[Path]]:
    """Copy what `folder` lacks. Return the files copied, and those that were there already."""
    _check(folder, solutions)
    copied: list[Path] = []
    kept: list[Path] = []
    for source, name in _originals(solutions):
        target = folder / name
        (copied if _create(target, _content(source)) else kept).append(target)
    return copied, kept


def has_solutions() -> bool:
    """False where a teacher has removed them from a shared installation."""
    return any((_files.NOTEBOOKS / "solutions").glob("*.ipynb"))


def _check(folder: Path, solutions: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file: name a folder for the lessons.")
    if folder.resolve().is_relative_to(_files.NOTEBOOKS.resolve()):
        raise InputError(f"{folder} holds the kit's originals: name another folder for your copy.")
    if solutions and not has_solutions():
        raise InputError("This installation has no solutions: ask your teacher for them.")


def _originals(solutions: bool) -> Iterator[tuple[Path, Path]]:
    """Each file to hand out, with its name inside the student's folder."""
    for pattern in ["*.ipynb", "solutions/*.ipynb"] if solutions else ["*.ipynb"]:
        for source in sorted(_files.NOTEBOOKS.glob(pattern)):
            yield source, source.relative_to(_files.NOTEBOOKS)
    for example in example_files():
        for source in example.parent.glob(f"{example.stem}.*"):  # with its labels, if it has any
            yield source, Path("examples", source.name)


def _content(source: Path) -> bytes:
    if source.suffix != ".ipynb":
        return source.read_bytes()
    notebook = json.loads(source.read_bytes())
    notebook["metadata"]["bayeslope"] = {
        "format": LESSON_FORMAT,
        "kit": metadata.version("bayeslope-kit"),
        "original": source.relative_to(_files.NOTEBOOKS).as_posix(),
    }
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def _create(target: Path, content: bytes) -> bool:
    """Write a new file. Writing rather than copying leaves a read-only install's mode behind."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        file = target.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()  # or the next hand-out would keep half a notebook as the student's work
        raise
    return True
