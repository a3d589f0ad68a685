"""Mark a folder of handed-in notebooks. This runs the students' code."""

from __future__ import annotations

import ast
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from bayeslope_kit.course.checking import all_exercises
from bayeslope_kit.course.grading._runner import LostError, Runner
from bayeslope_kit.recording import InputError

_MAX_AT_ONCE = 4  # each process takes a few hundred MB


@dataclass(frozen=True)
class HandIn:
    student: str
    notebooks: tuple[Path, ...]
    folder: Path | None = None  #: the student's own folder, if they have one


@dataclass
class Marks:
    """What one student passed, and a note for whatever went wrong."""

    student: str
    outcomes: dict[str, str] = field(default_factory=dict)  #: by exercise; absent if not found
    problems: list[str] = field(default_factory=list)

    def passed(self, exercise: str) -> bool:
        return self.outcomes.get(exercise) == "passed"


def find_hand_ins(folder: Path) -> list[HandIn]:
    """A hand-in for each sub-folder and for each loose notebook."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder: name the one that holds the hand-ins.")
    hand_ins = []
    for path in sorted(folder.iterdir(), key=lambda path: path.name.casefold()):
        if _is_ignored(path.name):
            continue
        if path.is_dir():
            notebooks = [
                found
                for found in sorted(path.rglob("*"))
                if _is_notebook(found) and not any(map(_is_ignored, found.relative_to(path).parts))
            ]
            hand_ins.append(HandIn(path.name, tuple(notebooks), path))
        elif _is_notebook(path):
            hand_ins.append(HandIn(path.stem, (path,)))
    if not any(hand_in.notebooks for hand_in in hand_ins):
        raise InputError(
            f"{folder} has no notebooks: it needs a sub-folder or a notebook for each student."
        )
    return hand_ins


def _is_notebook(path: Path) -> bool:
    return path.suffix.lower() == ".ipynb" and path.is_file()


def _is_ignored(name: str) -> bool:
    return name.startswith(".") or name in ("solutions", "__MACOSX", "__pycache__")


def grade(
    hand_ins: Sequence[HandIn], exercises: Sequence[str], timeout_s: float
) -> Generator[Marks, None, None]:
    """Each student's marks, in order. No two students share a process."""
    runners = [Runner(timeout_s) for _ in hand_ins]
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MAX_AT_ONCE))
    try:
        yield from pool.map(partial(_grade_one, exercises=exercises), hand_ins, runners)
    finally:
        for runner in runners:
            runner.close()
        pool.shutdown(cancel_futures=True)


def _grade_one(hand_in: HandIn, runner: Runner, exercises: Sequence[str]) -> Marks:
    marks = Marks(hand_in.student, problems=[] if hand_in.notebooks else ["no notebook"])
    # The code runs in a copy of the folder, so that what it writes leaves the hand-in as it was.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as copy, closing(runner):
        if hand_in.folder:
            _copy_files(hand_in.folder, Path(copy))
        for notebook in hand_in.notebooks:
            name = notebook.relative_to(hand_in.folder or notebook.parent)
            problems = _grade_notebook(notebook, Path(copy, name.parent), runner, exercises, marks)
            marks.problems += [f"{name.as_posix()}: {problem}" for problem in problems]
    return marks


def _copy_files(source: Path, target: Path) -> None:
    def unwanted(folder: str, names: list[str]) -> list[str]:
        return [name for name in names if _is_ignored(name) or Path(folder, name).is_symlink()]

    try:
        shutil.copytree(source, target, ignore=unwanted, dirs_exist_ok=True)
    except shutil.Error:
        return  # raised at the end, for files that could not be read; the others are there


def _grade_notebook(
    notebook: Path, folder: Path, runner: Runner, exercises: Sequence[str], marks: Marks
) -> list[str]:
    """Add one notebook's outcomes to `marks`, where the best of several copies counts."""
    try:
        statements, problems = _statements(notebook)
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return ["cannot be read as a notebook"]
    defined = {node.name for _, node in statements if isinstance(node, ast.FunctionDef)}
    waiting = [name for name in exercises if name in defined and not marks.passed(name)]
    steps = [(cell, ast.unparse(node)) for cell, node in statements]
    folder.mkdir(parents=True, exist_ok=True)
    if waiting:
        runner.open(folder)
    for name in waiting:
        runner.warm_up(name)
    while waiting:
        _replay(steps, folder, runner, problems.append)
        try:
            while waiting:
                name = waiting.pop(0)
                marks.outcomes[name] = runner.assess(name)
        except LostError as lost:
            marks.outcomes[name] = str(lost)
    return list(dict.fromkeys(problems))


def _replay(
    steps: list[tuple[int, str]], folder: Path, runner: Runner, report: Callable[[str], None]
) -> None:
    """Run the notebook from the top. Drop a step that loses the process, and start again."""
    runner.open(folder)
    position = 0
    while position < len(steps):
        cell, statement = steps[position]
        try:
            if error := runner.run(statement):
                report(f"cell {cell} raised {error}")
            position += 1
        except LostError as lost:
            report(f"cell {cell} {lost}")
            del steps[position]
            runner.open(folder)
            position = 0


def _statements(notebook: Path) -> tuple[list[tuple[int, ast.stmt]], list[str]]:
    """Each top-level statement with its cell's number, and the cells that are not valid Python."""
    from IPython.core.inputtransformer2 import TransformerManager

    statements, problems = [], []
    for number, cell in enumerate(json.loads(notebook.read_bytes())["cells"], start=1):
        if cell["cell_type"] != "code":
            continue
        source = "".join(cell["source"])
        if source.startswith(("%%time", "%%capture")):  # these would hide a `def` in a string
            source = source.partition("\n")[2]
        try:
            tree = ast.parse(TransformerManager().transform_cell(source))
        except (SyntaxError, ValueError):
            problems.append(f"cell {number} has a syntax error")
        else:
            statements += [(number, node) for node in tree.body]
    return statements, problems


def exercises_of(lessons: Sequence[int]) -> list[str]:
    """The names of these lessons' exercises, or of all if none is given.

    Those that this computer cannot check are left out, and the teacher is told: a zero would
    blame the student.
    """
    exercises = all_exercises().values()
    known = sorted({exercise.lesson for exercise in exercises})
    for lesson in lessons:
        if lesson not in known:
            listed = ", ".join(map(str, known))
            raise InputError(f"Lesson {lesson} has no exercises: choose from {listed}.")
    chosen = [exercise for exercise in exercises if exercise.lesson in (lessons or known)]
    for lesson, obstacle in {e.lesson: why for e in chosen if (why := e.obstacle())}.items():
        if lesson in lessons:
            raise InputError(f"Lesson {lesson} cannot be marked on this computer. {obstacle}")
        print(f"Lesson {lesson} is not marked, and not in the totals. {obstacle}", file=sys.stderr)
    return [exercise.name for exercise in chosen if not exercise.obstacle()]
