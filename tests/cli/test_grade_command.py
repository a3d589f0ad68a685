import csv
import json

import psutil
import pytest

from bayeslope_kit.cli import main
from bayeslope_kit.course.grading import _marking

# The notebooks run in another process, so their first cell declares the exercises there too.
COURSE = """
from bayeslope_kit.exercises import check
from bayeslope_kit.course.checking import Case, Exercise
from bayeslope_kit.course.checking._registry import all_exercises
all_exercises()["double"] = Exercise("double", [Case(2, want=4), Case(3, want=6)], lesson=1)
all_exercises()["square"] = Exercise("square", [Case(3, want=9)], lesson=2)
"""
DOUBLE = "def double(x):\n    return 2 * x\ncheck(double)"
SQUARE = "def square(x):\n    return x * x\ncheck(square)"


def hand_in(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    cells = [{"cell_type": "code", "source": cell.splitlines(True)} for cell in (COURSE, *cells)]
    path.write_text(json.dumps({"cells": cells}), encoding="utf-8")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module", autouse=True)
def course():
    exercises = {}
    exec(COURSE.replace("all_exercises()", "exercises"), {"exercises": exercises})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_marking, "all_exercises", lambda: exercises)
        yield


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hand-ins")
    zoe = folder / "Zoë"
    hand_in(
        zoe / "a" / "one.ipynb",
        "%matplotlib inline\nfrom mine import TWO\nopen('mine.py', 'w').close()",
        "1 / 0",
        "def broken(:",
        "%%time\ndef double(x):\n    return TWO * x",
    )
    (zoe / "a" / "mine.py").write_text("TWO = 2", encoding="utf-8")
    hand_in(zoe / "b.ipynb", "def square(x): ...")
    hand_in(zoe / "c.ipynb", SQUARE)
    hand_in(zoe / "d.ipynb", "def square(x):\n    return -1")
    (zoe / "e.ipynb").write_text('{"cells": [', encoding="utf-8")
    hand_in(folder / "=1+1.ipynb", "def double(x):\n    while True: pass\ncheck(double)", SQUARE)
    hand_in(folder / "dies.ipynb", DOUBLE + "\nimport os\nos._exit(1)", "def square(x): return 6")
    hand_in(folder / "copies" / "solutions" / "one.ipynb", DOUBLE)
    hand_in(folder / "copies" / ".ipynb_checkpoints" / "one.ipynb", DOUBLE)

    before = contents(folder)
    out = tmp_path_factory.mktemp("marks") / "marks.csv"
    assert main(["grade", str(folder), "--timeout", "3", "--out", str(out)]) == 0
    assert contents(folder) == before
    assert not [each for each in psutil.Process().children() if "spawn_main" in str(each.cmdline())]
    with out.open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def points(row):
    return row["double"], row["square"], row["passed"], row["out_of"]


def test_each_student_has_a_row_and_no_name_is_a_formula(rows):
    assert list(rows) == ["'=1+1", "copies", "dies", "Zoë"]


def test_errors_elsewhere_cost_nothing_and_the_best_copy_counts(rows):
    assert points(rows["Zoë"]) == ("1", "1", "2", "2")
    assert rows["Zoë"]["notes"].split("; ") == [
        "a/one.ipynb: cell 4 has a syntax error",
        "a/one.ipynb: cell 3 raised ZeroDivisionError",
        "e.ipynb: cannot be read as a notebook",
    ]


def test_an_endless_loop_costs_only_its_exercise(rows):
    assert points(rows["'=1+1"]) == ("0", "1", "1", "2")
    assert rows["'=1+1"]["notes"] == "double: took more than 3 s"


def test_a_death_does_not_lose_the_answer_in_the_same_cell(rows):
    assert points(rows["dies"]) == ("1", "0", "1", "2")
    assert rows["dies"]["notes"] == "dies.ipynb: cell 2 ended Python; square: wrong"


def test_solutions_and_checkpoints_earn_nothing(rows):
    assert points(rows["copies"]) == ("0", "0", "0", "2")


def test_one_lesson_can_be_marked_alone(tmp_path, capsys):
    hand_in(tmp_path / "ada.ipynb", DOUBLE)
    assert main(["grade", str(tmp_path), "--lesson", "2"]) == 0
    header, row = capsys.readouterr().out.splitlines()
    assert header.startswith("student,passed,out_of,square,notes,format_version,student_id,")
    assert row.startswith("ada,0,1,0,square: missing,1,,0,ada.ipynb: it holds none")


def test_bad_requests_are_refused_before_any_code_runs(tmp_path, capsys):
    (tmp_path / "marks.csv").write_bytes(b"last year's")
    for arguments, cause in [
        ([], "no notebooks"),
        (["--lesson", "9"], "choose from 1, 2"),
        (["--timeout", "nan"], "--timeout"),
        (["--out", str(tmp_path / "marks.csv")], "exists already"),
    ]:
        assert main(["grade", str(tmp_path), *arguments]) == 1
        assert cause in capsys.readouterr().err
    assert (tmp_path / "marks.csv").read_bytes() == b"last year's"
