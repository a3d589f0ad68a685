"""Grading what Moodle and Canvas deliver. Only the last tests run any notebook."""

import csv
import io
import json
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bayeslope_kit.cli import main
from bayeslope_kit.course.grading import Questions, _files, _hand_ins, _marking, opened_hand_ins
from bayeslope_kit.course.grading._files import Copier
from bayeslope_kit.launch import NOTEBOOKS


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def notebook(*code, text=()):
    cells = [{"cell_type": "code", "source": source} for source in code]
    cells += [{"cell_type": "markdown", "id": key, "source": source} for key, source in text]
    for cell in cells:
        cell["metadata"] = {"tags": ["answer"] if cell.get("id") == "a" else []}
    return json.dumps({"cells": cells})


EMPTY = notebook()


def students(tmp_path, files, as_zip):
    source = tmp_path / "class.zip"
    source.write_bytes(zipped(files))
    if not as_zip:
        with zipfile.ZipFile(source) as archive:
            archive.extractall(source := tmp_path / "class")
    with opened_hand_ins(source) as (hand_ins, _):
        return [(h.student, h.student_id, h.late, len(h.parts)) for h in hand_ins]


CANVAS = [
    "smithann_123_456_06_adaptive_design-1.ipynb",
    "smithann_LATE_123_457_07_pulp_mapping.ipynb",
    "smithann_123_text.html",
    "smithann_124_458_lab3.zip",
    "o-neilbo_late_9_459_report.pdf",
]
FROM_CANVAS = [
    ("o-neilbo", "9", True, 1),
    ("smithann", "123", True, 3),
    ("smithann", "124", False, 1),
]
MOODLE = [
    "Ann Smith_123_assignsubmission_file_/a_1_2_b.ipynb",
    "Ann Smith_123_assignsubmission_onlinetext_/onlinetext.html",
    "Ann Smith_124_assignsubmission_file/a.ipynb",
    "Zoe\u0308 de_Wit_7_assignsubmission_file_06_adaptive_design.ipynb",
    "Zoë de_Wit_7_assignsubmission_file_07_pulp_mapping.ipynb",
]
FROM_MOODLE = [
    ("Ann Smith", "123", False, 2),
    ("Ann Smith", "124", False, 1),
    ("Zoë de_Wit", "7", False, 2),
]


@pytest.mark.parametrize("as_zip", [True, False])
@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (CANVAS, FROM_CANVAS),
        (MOODLE, FROM_MOODLE),
        ([f"Lab 3/{name}" for name in CANVAS], FROM_CANVAS),
        (["ann/a.ipynb", "ann.zip", "lab3.zip"], [("ann", "", False, 2), ("lab3", "", False, 1)]),
        (["ann/a.ipynb", "ann/b.ipynb"], [("ann", "", False, 1)]),
        (
            ["lab_3_1_ann.ipynb", "lab_3_1_bo.ipynb"],
            [("lab_3_1_ann", "", False, 1), ("lab_3_1_bo", "", False, 1)],
        ),
    ],
)
def test_one_student_is_one_hand_in(tmp_path, names, expected, as_zip):
    assert students(tmp_path, dict.fromkeys(names, EMPTY), as_zip) == expected


def test_a_download_left_in_a_folder_and_a_zipped_folder_are_classes(tmp_path):
    download = zipped(dict.fromkeys(MOODLE, EMPTY))
    assert students(tmp_path, {"BIO-Lab 3-42.zip": download}, False) == FROM_MOODLE
    wrapped = dict.fromkeys(["class/ann.ipynb", "class/bo.ipynb", "__MACOSX/._class"], EMPTY)
    assert [name for name, *_ in students(tmp_path, wrapped, True)] == ["ann", "bo"]


def rows(tmp_path, files, *more):
    (tmp_path / "in.zip").write_bytes(zipped(files))
    out = tmp_path / "marks.csv"
    assert main(["grade", str(tmp_path / "in.zip"), "--out", str(out), *map(str, more)]) == 0
    with out.open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def test_every_file_that_is_not_marked_is_listed(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(_marking, "_STUDENT_MB", 1)
    deep = EMPTY
    for name in ("a.ipynb", "4.zip", "3.zip", "2.zip"):
        deep = zipped({name: deep})
    locked = bytearray(zipped({"secret.ipynb": EMPTY}))
    locked[locked.rindex(b"PK\x01\x02") + 8] |= 1
    reasons = {
        "1/2/3/4.zip": "more than 3 deep",
        "locked/secret.ipynb": "password",
        "broken.zip": "damaged",
        "big/zeros.csv": "over the limit",
        "big/a.ipynb": "none of the exercises",
        "odd/a.ipynb": "unusual way",
        "out/../../../a.ipynb": "leads out",
        "out/solutions": "solutions",
        "work.7z": "only zips",
        "report.pdf": "not a notebook",
        "cut.ipynb": "cannot be read",
    }
    files = {
        "ann/1.zip": deep,
        "ann/locked.zip": bytes(locked),
        "ann/broken.zip": deep[:40],
        "ann/big.zip": zipped({"zeros.csv": bytes(2_000_000), "a.ipynb": EMPTY}),
        "ann/odd.zip": zipped({"a.ipynb": EMPTY}, zipfile.ZIP_BZIP2),
        "ann/out.zip": zipped({"../../../a.ipynb": EMPTY, "solutions/a.ipynb": EMPTY}),
        "ann/work.7z": "",
        "ann/report.pdf": "",
        "ann/cut.ipynb": "{",
        "bo\x1b[2J.py": "",
    }
    (row,) = rows(tmp_path, files).values()
    listed = dict(entry.split(": ", 1) for entry in row["not_marked"].split("; "))
    assert listed.keys() == reasons.keys()
    assert [name for name, why in reasons.items() if why not in listed[name]] == []
    assert "broken.zip: a damaged zip" in row["notes"] and "report.pdf" not in row["notes"]
    printed = capsys.readouterr().err
    assert all(name in printed for name in [*reasons, "[2J.py"]) and "\x1b[2J" not in printed


PIECES = ["..", ".", "", "a", "A", "C:", "nul", "b.zip", "a.ipynb", "x" * 300, ".. ", "\\", "é"]
NAMES = st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("/".join).filter(bool)


@settings(max_examples=60)
@given(st.lists(NAMES, max_size=6))
def test_nothing_is_written_outside_the_folder(tmp_path_factory, names):
    outer = tmp_path_factory.mktemp("outer")
    (root := outer / "1" / "2" / "3" / "4" / "root").mkdir(parents=True)
    inner = zipped(dict.fromkeys(names, "x"))
    assert Copier(root, 100, 1).unzip(io.BytesIO(zipped(dict.fromkeys(names, inner))), (), 2)
    assert all(root in (path, *path.parents) or path in root.parents for path in outer.rglob("*"))


def test_a_name_from_a_mac_is_read_as_utf8(tmp_path):
    data = zipped({"Zo__.ipynb": EMPTY}).replace(b"Zo__", "Zoë".encode())
    _files.Copier(tmp_path, 9, 1).unzip(io.BytesIO(data), ())
    assert [path.name for path in tmp_path.iterdir()] == ["Zoë.ipynb"]


def test_a_download_that_cannot_be_used_is_refused(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(_hand_ins, "_CLASS_FILES", 2)
    for content, cause in [
        (b"<html>Log in</html>", "download it again"),
        (zipped(dict.fromkeys(CANVAS, EMPTY)), "unpack it yourself"),
        (zipped({"ann.pdf": ""}), "ann.pdf: not a notebook"),
    ]:
        (tmp_path / "in.zip").write_bytes(content)
        assert main(["grade", str(tmp_path / "in.zip")]) == 1
        assert cause in capsys.readouterr().err


def test_marks_answers_and_feedback_from_a_download(tmp_path, capsys, monkeypatch):
    lesson = notebook(
        text=[("q", "**Question 1.A.** Why?"), ("a", "**Your answer (1.A):** "), ("n", "Recap")]
    )
    (tmp_path / "01.ipynb").write_text(lesson)
    monkeypatch.setattr("bayeslope_kit.launch.NOTEBOOKS", tmp_path)
    right = (
        "import numpy\ndef rr_intervals_ms(peaks, fs):\n    return numpy.diff(peaks) / fs * 1000"
    )
    hostile = "=1+1 <script>alert(1)</script>"
    words = [("a", f"**Your answer (1.A):** {hostile}"), ("new", "And more."), ("n", "Recap")]
    files = {
        "ann_1_11_lab.zip": zipped({"lab/01.ipynb": notebook(right, text=words)}),
        "<b>bo_LATE_2_12_01.ipynb": notebook(right.removesuffix(" * 1000"), text=[("a", "Mine.")]),
        "<b>bo_LATE_2_13_01-1.ipynb": notebook("def rr_intervals_ms(peaks, fs): ..."),
    }
    pages, answers = tmp_path / "pages", tmp_path / "answers.html"
    options = ["--lesson", 1, "--feedback", pages, "--answers", answers]
    bo, ann = rows(tmp_path, files, *options).values()
    keys = ("rr_intervals_ms", "student_id", "late", "answer_1.A")
    assert [ann[key] for key in keys] == ["1", "1", "0", f"'{hostile}\n\nAnd more."]
    assert [bo[key] for key in keys] == ["0", "2", "1", "Mine."]
    assert "rr_intervals_ms: wrong" in bo["notes"]
    bo_page, ann_page = (page.read_text("utf-8") for page in sorted(pages.iterdir()))
    assert "Hint." in bo_page and "seconds" in bo_page and "And more." not in bo_page
    for page in (ann_page, answers.read_text("utf-8")):
        assert "&lt;script&gt;" in page and "<script" not in page
    assert "Why?" in answers.read_text("utf-8")
    assert main(["grade", str(tmp_path / "in.zip"), "--feedback", str(pages)]) == 1
    assert "exists already" in capsys.readouterr().err


def test_an_answer_may_print_on_a_windows_console():
    """There, Python's streams fail once their descriptors lead elsewhere."""
    code = """
import io, sys
from bayeslope_kit.course.grading._runner import _silence
class Console(io.TextIOBase):
    def write(self, text): raise OSError(6, "The handle is invalid")
    readline = write
sys.stdin = sys.stdout = sys.stderr = Console()
_silence()
print("µV → \\udc80", flush=True); print("", file=sys.stderr)
assert sys.stdin.readline() == ""
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_folder_of_lessons_is_one_student(tmp_path):
    lessons = ["01_ecg.ipynb", "02_filter.ipynb"]
    for name in lessons:
        (tmp_path / name).write_text(EMPTY)
    (tmp_path / "examples").mkdir()
    with opened_hand_ins(tmp_path, lessons) as (hand_ins, strays):
        assert ([h.student for h in hand_ins], strays) == ([tmp_path.name], {})


def test_untouched_lessons_hold_no_answers_and_an_overtyped_cell_keeps_its_question():
    questions = Questions(NOTEBOOKS)
    found = {}
    for path in NOTEBOOKS.glob("*.ipynb"):
        cells = _marking._cells(path)
        assert questions.answers_in(cells) == {}, path.name
        for cell in cells:
            if cell["source"].startswith("**Your answer ("):
                cell["source"] = cell["source"].partition("(")[2].partition(")")[0]
        found |= questions.answers_in(cells)
    assert found == {label: label for label in questions}
