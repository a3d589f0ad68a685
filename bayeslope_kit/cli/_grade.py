"""`bayeslope grade`: the exercise checks on a class's hand-ins, as one CSV row per student."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

from bayeslope_kit.recording import InputError, counted

_MAX_TIMEOUT_S = 3600


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "grade",
        help="mark handed-in notebooks (runs the students' code)",
        description="Run the exercise checks on handed-in notebooks and print one CSV row per "
        "student. This runs the students' code with your rights: use an account or a virtual "
        "machine that holds nothing of value.",
    )
    add = parser.add_argument
    add(
        "folder",
        type=Path,
        metavar="DIR_OR_ZIP",
        help="a download from Moodle or Canvas, or a sub-folder, zip or notebook per student",
    )
    add(
        "--lesson",
        type=int,
        action="append",
        default=[],
        metavar="N",
        help="mark only this lesson; may be repeated",
    )
    add(
        "--timeout",
        type=float,
        default=60,
        metavar="S",
        help="seconds allowed for each statement and each check (default: %(default)s)",
    )
    add("--out", type=Path, metavar="FILE", help="write the CSV here instead of printing it")
    add("--answers", type=Path, metavar="FILE", help="write the answers in words as a web page")
    add("--feedback", type=Path, metavar="DIR", help="write each student a page with the hints")
    add("--force", action="store_true", help="let these replace existing files")
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    from tqdm import tqdm

    from bayeslope_kit.course import grading
    from bayeslope_kit.io import check_target, write_file
    from bayeslope_kit.launch import NOTEBOOKS

    if not 0 < args.timeout <= _MAX_TIMEOUT_S:
        raise InputError(f"--timeout must be above 0 and at most {_MAX_TIMEOUT_S} seconds.")
    files = [file for file in (args.out, args.answers) if file]
    if len({file.resolve() for file in files}) < len(files):
        raise InputError("--out and --answers name the same file: give each its own.")
    for file in files:
        check_target(file, args.force)
    exercises = grading.exercises_of(args.lesson)
    questions = grading.Questions(NOTEBOOKS, args.lesson)
    lessons = [path.name for path in NOTEBOOKS.glob("*.ipynb")]
    with grading.opened_hand_ins(args.folder, lessons) as (hand_ins, strays):
        pages = []
        if args.feedback:
            args.feedback.mkdir(parents=True, exist_ok=True)
            pages = [args.feedback / name for name in grading.page_names(hand_ins)]
        for page in pages:
            check_target(page, args.force)
        with closing(grading.grade(hand_ins, exercises, questions, args.timeout)) as marking:
            students = list(tqdm(marking, "Grading", len(hand_ins), unit=" student"))

    _list_not_marked("nobody's", strays)
    for marks in students:
        _list_not_marked(str(marks.hand_in), marks.not_marked)
    table = grading.marks_csv(students, exercises, questions)
    written = {
        page: grading.feedback_page(m, exercises) for page, m in zip(pages, students, strict=False)
    }
    if args.answers:
        written[args.answers] = grading.answers_page(students, questions)
    if args.out:
        # Without the byte-order mark, Excel garbles accented names.
        write_file(args.out, table.encode("utf-8-sig", errors="replace"), args.force)
    else:
        print(table, end="")
    for file, text in written.items():
        write_file(file, text.encode(errors="replace"), args.force)
    places = ", ".join(str(place) for place in (*files, args.feedback) if place)
    wrote = f" Wrote {places}." if places else ""
    print(f"Marked {counted(len(students), 'student')}.{wrote}", file=sys.stderr)
    return 0


def _list_not_marked(whose: str, reasons: Mapping[str, str]) -> None:
    for why in dict.fromkeys(reasons.values()):
        names = ", ".join(name for name in reasons if reasons[name] == why)
        line = f"Not marked, {whose}: {names} ({why})"
        # A file's name must not be able to send commands to the teacher's terminal.
        print("".join(c if c.isprintable() else "?" for c in line), file=sys.stderr)
