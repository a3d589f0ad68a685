"""`bayeslope grade`: the exercise checks on a folder of hand-ins, as one CSV row per student."""

from __future__ import annotations

import argparse
import csv
import io
import sys
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from bayeslope_kit.recording import InputError

if TYPE_CHECKING:
    from bayeslope_kit.course.grading import Marks

_FORMAT_VERSION = 1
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
    add("folder", type=Path, metavar="DIR", help="holds a sub-folder or a notebook per student")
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
    add("--force", action="store_true", help="let --out replace an existing file")
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    from tqdm import tqdm

    from bayeslope_kit.course.grading import exercises_of, find_hand_ins, grade
    from bayeslope_kit.io import check_target, write_file

    if not 0 < args.timeout <= _MAX_TIMEOUT_S:
        raise InputError(f"--timeout must be above 0 and at most {_MAX_TIMEOUT_S} seconds.")
    if args.out:
        check_target(args.out, args.force)
    exercises, hand_ins = exercises_of(args.lesson), find_hand_ins(args.folder)
    with closing(grade(hand_ins, exercises, args.timeout)) as students:
        table = _as_csv(tqdm(students, "Grading", len(hand_ins), unit=" student"), exercises)
    if args.out:
        # Without the byte-order mark, Excel garbles accented names.
        write_file(args.out, table.encode("utf-8-sig", errors="replace"), args.force)
        print(f"Wrote {args.out}.", file=sys.stderr)
    else:
        print(table, end="")
    return 0


def _as_csv(students: Iterable[Marks], exercises: Sequence[str]) -> str:
    from bayeslope_kit.io import spreadsheet_text

    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["student", "passed", "out_of", *exercises, "notes", "format_version"])
    for marks in students:
        points = [int(marks.passed(name)) for name in exercises]
        notes = [
            f"{name}: {marks.outcomes.get(name, 'missing')}"
            for name in exercises
            if not marks.passed(name)
        ]
        student = spreadsheet_text(marks.student)
        remarks = "; ".join(map(spreadsheet_text, marks.problems + notes))
        table.writerow([student, sum(points), len(points), *points, remarks, _FORMAT_VERSION])
    return text.getvalue()
