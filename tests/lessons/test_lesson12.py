"""Lesson 12: its checks run C, name the usual slips, and are marked; and its claims hold."""

import csv
import re
import subprocess
import sys

import course
import nbformat
import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.cli import main
from bayeslope_kit.course.checking import Verdict
from bayeslope_kit.course.grading import exercises_of
from bayeslope_kit.course.lesson12.minimum_costs import BLOCKS, NAIVE, REMEMBERED, cycles_by_width
from bayeslope_kit.widgets import lesson12

MINIMUM, RELEN, CENTROID = "sliding_min_in_c", "relative_energy_in_c", "centroid_add_in_c"
LESSON = course.FOLDER / "12_firmware_lab.ipynb"
FIRST_LINE = "void sliding_min(const int16_t *x, int16_t *out, int n, int width)"
QUEUE = """{
    static int16_t places[2048];
    int front = 0, back = 0;
    for (int i = 0; i < n + width - 1; i++) {
        while (back > front && x[places[back - 1]] >= x[i]) back--;
        places[back++] = i;
        if (places[front] <= i - width) front++;
        if (i >= width - 1) out[i - width + 1] = x[places[front]];
    }
}"""
REMEMBERING = """{
    for (int i = 0, at = -1; i < n; i++) {
        for (int k = at < i ? (at = i) : i + width - 1; k < i + width; k++)
            if (x[k] <= x[at]) at = k;
        out[i] = x[at];
    }
}"""


def verdict(name, answer):
    return course.verdict_on(name, lambda: answer)


def naive(name):
    """The C that the lesson starts from."""
    (found,) = re.findall(rf'(?s){name} = """(.*?)"""', "".join(course.cells(LESSON, "code")))
    return found


def test_a_queue_is_within_the_budget_too():
    assert verdict(MINIMUM, FIRST_LINE + QUEUE).passed


def test_right_but_slow_answers_fail_with_their_dearest_line():
    for name, source, words in (
        (MINIMUM, naive("naive_min"), "x[i + k] < least"),
        (MINIMUM, FIRST_LINE + REMEMBERING, "On a rising baseline it searches again"),
        (RELEN, naive("naive_relen"), "running sums"),
    ):
        said = repr(verdict(name, source))
        assert "Right, but too slow" in said and words in said


@pytest.mark.parametrize(
    ("name", "right", "wrong", "words"),
    [
        (MINIMUM, "i >= start", "i > start", "Not yet"),
        (MINIMUM, " && i < n", "", r"line \d+, in sliding_min: it reads x\[10\]"),
        (MINIMUM, "start += width", "start += 0", "endless loop"),
        (MINIMUM, "int least = x[last];", "int least = x[last]", "line 6: error: expected ';'"),
        (MINIMUM, "int n, int width", "int n, short width", "keep the line"),
        (RELEN, "int64_t near", "int32_t near", "int64_t"),
        (RELEN, "near / around", "(near / around)", "Multiply first"),
        (RELEN, "around ? 16", "1 ? 16", "no energy"),
        (RELEN, "energy(inner + i, 1)", "energy(inner + i + 1, 1)", "slip is in the update"),
        (CENTROID, "c[2] + (v", "(v", "leaves over"),
        (CENTROID, "c[0] += step", "c[0] = (c[0] * (c[1] - 1) + v) / c[1]", "paper's overflow"),
        (CENTROID, "c[1] += 1", "c[1] += c[1] < 4096", "latest slopes"),
        (CENTROID, "owed / c[1]", "(float)owed / c[1]", "needs float"),
    ],
)  # fmt: skip
def test_a_slip_is_named(name, right, wrong, words):
    source = course.solution(name)()
    assert right in source
    said = verdict(name, source.replace(right, wrong))
    assert not said.passed and re.search(words, repr(said)), said


def test_the_brief_needs_both_code_and_settings_and_real_ecg_decides():
    choices = course.solution("my_firmware")()
    for left_out in ("code", "preset"):
        said = verdict("my_firmware", {k: v for k, v in choices.items() if k != left_out})
        assert not said.passed and "too much" in repr(said)
    said = verdict("my_firmware", choices | {"design": "reward"})
    assert not said.passed
    assert ["too" in text for _, text in said.details] == [True, False]


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"chip": bk.Chip(fc_mw=0.1)}, "customer's choice"),
        (bk.PAPER, "Return a dict"),
        ({"preset": "robust"}, "no robust preset"),
    ],
)
def test_the_brief_cannot_be_met_by_changing_it(choices, words):
    said = verdict("my_firmware", choices)
    assert not said.passed and words in repr(said)


def test_the_claims_about_the_three_methods():
    ecg, rising = (
        {method: cycles_by_width(method, signal) for method in (NAIVE, REMEMBERED, BLOCKS)}
        for signal in ("an ECG", "a rising baseline")
    )
    assert 500 < ecg[NAIVE][51] < 600 and round(ecg[NAIVE][151] / ecg[NAIVE][51]) == 3
    assert ecg[REMEMBERED][151] < 100 and rising[REMEMBERED][51] > 0.9 * rising[NAIVE][51]
    assert rising[BLOCKS][51] == pytest.approx(ecg[BLOCKS][51], rel=0.1)
    assert min(ecg, key=lambda method: ecg[method][3]) == NAIVE


def test_the_claims_about_the_overflow():
    shown = lesson12.centroid_updates()
    assert round(course.caption_numbers(shown)[0]) == 99
    f1, missed, false, *_ = course.caption_numbers(shown, overflow=True)
    assert round(f1) == 68 and false > 50 * missed
    shown.controls["recording"].choose("Simulated, average subject: Before VO₂max")
    assert course.caption_numbers(shown)[0] == 100


def test_the_claims_about_energy():
    excerpt = bk.real_recording(labelled=True)
    solved = course.solution(MINIMUM)() + course.solution(RELEN)()
    slow, quick, ours = (
        firmware.run(excerpt, build="integer", code=code)
        for code in (naive("naive_min") + naive("naive_relen"), solved, None)
    )
    assert np.array_equal(slow.peaks, quick.peaks)
    assert round(slow.energy.total_mj / quick.energy.total_mj) == 5
    assert ours.energy.by_stage_mj["sleep"] / ours.energy.total_mj == pytest.approx(2 / 3, abs=0.04)


def test_without_the_extra_the_lesson_runs_and_says_what_is_missing(monkeypatch, capsys):
    from test_every_notebook import run

    monkeypatch.setitem(sys.modules, "ziglang", None)
    shown = run(LESSON)
    verdicts = [thing for thing in shown if isinstance(thing, Verdict)]
    assert [(v.status, "[chip]" in v.message) for v in verdicts] == 4 * [("unavailable", True)]
    assert sum("Not run" in repr(thing) for thing in shown) == 2
    assert "the kit's  F1" in capsys.readouterr().out


@pytest.fixture
def hand_ins(tmp_path):
    """One student, whose Rel-En never ends and whose challenge is untouched."""
    notebook = nbformat.read(course.FOLDER / "solutions" / LESSON.name, 4)
    for cell in notebook.cells:
        if f"def {RELEN}" in cell.source:
            cell.source = cell.source.replace("i++) {", ") {")
        elif "def my_firmware" in cell.source:
            cell.source = "def my_firmware():\n    ..."
    (tmp_path / "class" / "ada").mkdir(parents=True)
    nbformat.write(notebook, tmp_path / "class" / "ada" / LESSON.name)
    return str(tmp_path / "class")


def test_grade_runs_the_c(hand_ins, tmp_path):
    assert main(["grade", hand_ins, "--lesson", "12", "--timeout", "600", "--out", "m.csv"]) == 0
    (row,) = csv.DictReader((tmp_path / "m.csv").read_text("utf-8-sig").splitlines())
    assert [row[name] for name in (MINIMUM, RELEN, CENTROID, "my_firmware")] == list("1010")


@pytest.mark.parametrize("compiler", ["missing", "broken"])
def test_a_teacher_without_a_compiler_is_told_and_gives_no_zeros(
    compiler, hand_ins, tmp_path, monkeypatch, capsys
):
    def cannot_start(*arguments, **options):
        raise PermissionError("not executable")

    if compiler == "missing":
        monkeypatch.setitem(sys.modules, "ziglang", None)
    else:
        monkeypatch.setattr(subprocess, "run", cannot_start)
    assert main(["grade", hand_ins, "--lesson", "12", "--out", "m.csv"]) != 0
    assert "Lesson 12 cannot be marked" in capsys.readouterr().err
    assert not (tmp_path / "m.csv").exists()
    marked = exercises_of([])
    assert "rr_intervals_ms" in marked and MINIMUM not in marked
    assert "Lesson 12 is not marked" in capsys.readouterr().err
