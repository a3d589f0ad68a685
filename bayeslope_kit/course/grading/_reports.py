"""What grading writes: the marks, the answers in words, and a page for each student."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence
from html import escape

from bayeslope_kit.course.checking import all_exercises
from bayeslope_kit.course.grading._files import plain_name
from bayeslope_kit.course.grading._hand_ins import HandIn
from bayeslope_kit.course.grading._marking import Marks
from bayeslope_kit.io import spreadsheet_text

_FORMAT_VERSION = 1  # columns have only been added, after the first ones
_CELL_CHARACTERS = 30_000  # Excel breaks a longer cell into further rows
_HEAD = """<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<style>body{font:16px/1.5 system-ui,sans-serif;max-width:52em;margin:2em auto;padding:0 1em;
color:#1f2933;overflow-wrap:anywhere}h2{margin-top:1.6em}.bk-verdict{margin:.6em 0}
blockquote{white-space:pre-wrap;margin:.2em 0 1em;padding:.4em 1em;border-left:4px solid #ccd3da}
.quiet{color:#52606d}</style>"""


def marks_csv(
    students: Sequence[Marks], exercises: Sequence[str], questions: Mapping[str, str]
) -> str:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    added = ["student_id", "late", "not_marked", *(f"answer_{label}" for label in questions)]
    table.writerow(["student", "passed", "out_of", *exercises, "notes", "format_version", *added])
    for marks in students:
        who, points = marks.hand_in, [int(marks.passed(name)) for name in exercises]
        zeros = [f"{name}: {marks.outcome(name)}" for name in exercises if not marks.passed(name)]
        row = [_cell(who.student), sum(points), len(points), *points]
        row += [_cell(*marks.problems, *zeros), _FORMAT_VERSION, who.student_id, int(who.late)]
        row += [_cell(*(f"{name}: {why}" for name, why in marks.not_marked.items()))]
        row += [_cell(marks.answers.get(label, "").replace(";", ",")) for label in questions]
        table.writerow(row)
    return text.getvalue()


def _cell(*remarks: str) -> str:
    text = "; ".join(map(spreadsheet_text, remarks))
    return text if len(text) <= _CELL_CHARACTERS else f"{text[:_CELL_CHARACTERS]} [cut]"


def page_names(hand_ins: Sequence[HandIn]) -> list[str]:
    """A file name for each student, no two alike even where case is ignored."""
    names: list[str] = []
    for hand_in in hand_ins:
        stem = plain_name(f"{hand_in.student[:50]} {hand_in.student_id[:20]}".strip())
        while f"{stem}.html".casefold() in map(str.casefold, names):
            stem += "+"
        names.append(f"{stem}.html")
    return names


def _page(title: str, parts: Sequence[str]) -> str:
    return "\n".join([_HEAD, f"<title>{escape(title)}</title><h1>{escape(title)}</h1>", *parts])


def _quiet(text: str) -> str:
    return f'<p class="quiet">{escape(text)}</p>'


def _quoted(heading: str, answer: str) -> str:
    return f"<b>{escape(heading)}</b><blockquote>{escape(answer)}</blockquote>"


def answers_page(students: Sequence[Marks], questions: Mapping[str, str]) -> str:
    """The whole class's answers, a question at a time, which is the fair way to read them."""
    parts = []
    for label, question in questions.items():
        parts += [f"<h2>{label}</h2>", _quiet(question)]
        parts += [_quoted(str(m.hand_in), m.answers[label]) for m in students if label in m.answers]
        if silent := [str(marks.hand_in) for marks in students if label not in marks.answers]:
            parts.append(_quiet(f"No answer: {', '.join(silent)}."))
    return _page("Answers in words", parts or [_quiet("These lessons ask for none.")])


def feedback_page(marks: Marks, exercises: Sequence[str]) -> str:
    """One student's verdicts, with the hints and pictures that their notebook would show."""
    parts = [f"<p>{sum(map(marks.passed, exercises))} of {len(exercises)} exercises passed.</p>"]
    lessons: dict[int, list[str]] = {}
    for name in exercises:
        lessons.setdefault(all_exercises()[name].lesson, []).append(name)
    for lesson, names in lessons.items():
        parts.append(f"<h2>Lesson {lesson}</h2>")
        parts += [marks.verdicts[name]._repr_html_() for name in names if name in marks.verdicts]
        if missing := [name for name in names if name not in marks.verdicts]:
            parts.append(_quiet(f"Not found in what you handed in: {', '.join(missing)}."))
        for label, answer in marks.answers.items():
            if label.startswith(f"{lesson}."):
                parts.append(_quoted(f"Your answer {label}, for your teacher to read", answer))
    remarks = [*marks.problems, *(f"{name}: {why}" for name, why in marks.not_marked.items())]
    if remarks:
        items = "".join(f"<li>{escape(remark)}</li>" for remark in dict.fromkeys(remarks))
        parts.append(f"<h2>What could not be run or marked</h2><ul>{items}</ul>")
    return _page(str(marks.hand_in), parts)
