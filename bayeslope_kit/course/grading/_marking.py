"""Mark each student's notebooks. This runs the students' code."""

from __future__ import annotations

import ast
import json
import os
import sys
import tempfile
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from bayeslope_kit.course.checking import Verdict, all_exercises
from bayeslope_kit.course.grading._files import ZIPS_DEEP, Copier, is_notebook, is_zip
from bayeslope_kit.course.grading._hand_ins import HandIn
from bayeslope_kit.course.grading._runner import LostError, Runner
from bayeslope_kit.course.grading._words import Cell, Questions
from bayeslope_kit.recording import InputError

_MAX_AT_ONCE = 4  # each process takes a few hundred MB
_STUDENT_FILES, _STUDENT_MB = 5_000, 500
_OTHER_ARCHIVES = (".7z", ".rar", ".tar", ".gz", ".tgz", ".bz2", ".xz")


@dataclass
class Marks:
    """What one student passed and wrote, and a note for whatever went wrong."""

    hand_in: HandIn
    verdicts: dict[str, Verdict] = field(default_factory=dict)  #: absent if not found
    stopped: dict[str, str] = field(default_factory=dict)  #: why a check came to no end
    answers: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    not_marked: dict[str, str] = field(default_factory=dict)  #: the reason, by file

    def passed(self, exercise: str) -> bool:
        return self.outcome(exercise) == "passed"

    def outcome(self, exercise: str) -> str:
        if exercise not in self.verdicts:
            return "missing"
        return self.stopped.get(exercise) or self.verdicts[exercise].status

    def record(self, exercise: str, verdict: Verdict, stopped: str = "") -> None:
        """Of several copies the best counts, and an attempt says more than an untouched cell."""
        if exercise not in self.verdicts or verdict.status != "unfinished":
            self.verdicts[exercise], self.stopped[exercise] = verdict, stopped

    def lose(self, name: str, why: str) -> None:
        """A file that may have held work is among the notes too, beside the zeros."""
        self.not_marked[name] = why
        self.problems.append(f"{name}: {why}")


def grade(
    hand_ins: Sequence[HandIn], exercises: Sequence[str], questions: Questions, timeout_s: float
) -> Generator[Marks, None, None]:
    """Each student's marks, in order. No two students share a process."""
    runners = [Runner(timeout_s) for _ in hand_ins]
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MAX_AT_ONCE))
    try:
        yield from pool.map(partial(_grade_one, exercises, questions), hand_ins, runners)
    finally:
        for runner in runners:
            runner.close()
        pool.shutdown(cancel_futures=True)


def _grade_one(
    exercises: Sequence[str], questions: Questions, hand_in: HandIn, runner: Runner
) -> Marks:
    marks = Marks(hand_in)
    # The code runs in a copy of the folder, so that what it writes leaves the hand-in as it was.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as copy, closing(runner):
        # All are read before any runs, because one notebook may write over another.
        for file, cells in _read_all(Path(copy), marks).items():
            name = file.relative_to(copy).as_posix()
            answers = questions.answers_in(cells)
            for label, text in answers.items():
                if text not in (so_far := marks.answers.get(label, "")):
                    marks.answers[label] = f"{so_far}\n\n[In {name}:] {text}" if so_far else text
            statements, problems = _statements(cells)
            defined = {node.name for _, node in statements if isinstance(node, ast.FunctionDef)}
            if not answers and defined.isdisjoint(exercises):
                marks.not_marked[name] = "it holds none of the exercises being marked"
            waiting = [each for each in exercises if each in defined and not marks.passed(each)]
            problems += _assess_all(waiting, statements, file.parent, runner, marks)
            marks.problems += [f"{name}: {problem}" for problem in dict.fromkeys(problems)]
    marks.problems.sort(key=lambda problem: problem.partition(": ")[0])
    return marks


def _read_all(copy: Path, marks: Marks) -> dict[Path, list[Cell]]:
    """Copy the hand-in, and give the cells of each file that can be marked."""
    copier = Copier(copy, _STUDENT_FILES, _STUDENT_MB)
    for path, name in marks.hand_in.parts:
        copier.copy(path, (name or path.name,) if name or not path.is_dir() else ())
    marks.not_marked |= marks.hand_in.ignored | copier.ignored
    for name, why in (marks.hand_in.lost | copier.lost).items():
        marks.lose(name, why)
    found = {}
    for file in sorted(path for path in copy.rglob("*") if path.is_file()):
        name = file.relative_to(copy).as_posix()
        if is_notebook(name) or _is_kept_stage(file):
            try:
                found[file] = _cells(file)
            except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
                marks.lose(name, "cannot be read as a notebook")
        elif is_zip(name):
            marks.lose(name, f"a zip more than {ZIPS_DEEP} deep in others")
        elif name.lower().endswith(_OTHER_ARCHIVES):
            marks.lose(name, "only zips are unpacked")
        else:
            marks.not_marked[name] = "not a notebook"
    if not found:
        marks.problems.append("no notebook")
    return found


def _is_kept_stage(file: Path) -> bool:
    """Whether `check` wrote this file for `my_stages`. It is checked again like any answer."""
    with file.open("rb") as stream:
        return file.suffix == ".py" and b"bayeslope-stage" in stream.readline(200)


def _cells(file: Path) -> list[Cell]:
    if file.suffix == ".py":
        return [{"cell_type": "code", "source": file.read_text("utf-8")}]
    return [
        {
            "id": cell.get("id", ""),
            "cell_type": cell["cell_type"],
            "source": "".join(cell["source"]),
            "metadata": cell.get("metadata"),
        }
        for cell in json.loads(file.read_bytes())["cells"]
    ]


def _assess_all(
    waiting: list[str],
    statements: list[tuple[int, ast.stmt]],
    folder: Path,
    runner: Runner,
    marks: Marks,
) -> list[str]:
    """Add one notebook's verdicts to `marks`, and give the faults of its cells."""
    if not waiting:
        return []
    problems: list[str] = []
    steps = [(cell, ast.unparse(node)) for cell, node in statements]
    folder.mkdir(parents=True, exist_ok=True)
    runner.open(folder)
    for name in waiting:
        runner.warm_up(name)
    while waiting:
        _replay(steps, folder, runner, problems.append)
        try:
            while waiting:
                name = waiting.pop(0)
                if (verdict := runner.assess(name)) is not None:
                    marks.record(name, verdict)
        except LostError as lost:
            marks.record(name, Verdict(name, "crashed", f"Its check {lost}."), str(lost))
    return problems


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


def _statements(cells: Sequence[Cell]) -> tuple[list[tuple[int, ast.stmt]], list[str]]:
    """Each top-level statement with its cell's number, and the cells that are not valid Python."""
    from IPython.core.inputtransformer2 import TransformerManager

    statements, problems = [], []
    for number, cell in enumerate(cells, start=1):
        if cell["cell_type"] != "code":
            continue
        source = cell["source"]
        if source.startswith(("%%time", "%%capture")):  # these would hide a `def` in a string
            source = source.partition("\n")[2]
        try:
            tree = ast.parse(TransformerManager().transform_cell(source))
        except (SyntaxError, ValueError, RecursionError, MemoryError):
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
