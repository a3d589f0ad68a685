"""Lesson 8's exercises and design challenge, and what its prose says of its panels."""

import numpy as np
import pytest
from captions import number, reader
from course import solution, verdict_on

import bayeslope_kit as bk
from bayeslope_kit.course.lesson08 import challenge
from bayeslope_kit.course.lesson08.challenge import with_high_tail
from bayeslope_kit.course.shared.operating_points import Point, operating_point
from bayeslope_kit.widgets import lesson08


def strictly_unbeaten(energy_mj, f1):
    return [not np.any((energy_mj < e) & (f1 > f)) for e, f in zip(energy_mj, f1, strict=True)]


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("segment_energy_mj", lambda p, t, sleep, d: p @ t, "small but long"),
        ("segment_energy_mj", lambda p, t, sleep, d: p @ t + sleep * d / 1000, "not awake"),
        ("segment_energy_mj", lambda p, t, sleep, d: p @ t + sleep * (d - t.sum()), "µW"),
        ("days_between_charges", lambda mj, mw, mah: mah / (mj / 25.05 + mw) / 24, "3.7 V"),
        ("days_between_charges", lambda mj, mw, mah: 3.7 * mah / (mj + mw) / 24, "25.05 s"),
        ("on_the_front", strictly_unbeaten, "ties"),
        ("my_design", lambda: bk.PAPER, "over the budget"),
        ("my_design", lambda: bk.PAPER.replace(tail_low=0.3, tail_high=3), "short of the 99.0"),
        ("my_design", lambda: bk.ROBUST, "paper's own stages"),
        ("my_design", lambda: {"tail_low": 0.8}, "Return parameters"),
    ],
)
def test_usual_mistakes_get_their_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert verdict.status == "wrong" and hint in verdict.hint + verdict.message


def test_the_challenge_reports_a_real_run_and_needs_the_unseen_subjects_too(monkeypatch):
    design = solution("my_design")
    run = bk.compare(bk.simulated_cohort(), design(), designs=["adaptive"])
    verdict = verdict_on("my_design", design)
    assert verdict.passed and f"F1 {run.value('f1', 'adaptive'):.2f} %" in verdict.message
    monkeypatch.setattr(challenge, "unseen_point", lambda p: Point(0.7, 98.0))
    assert not verdict_on("my_design", design).passed


def test_the_solution_also_beats_the_papers_settings_on_its_real_subjects(real_data):
    real = bk.read_cohort(real_data / "exercise", fs=250)
    ours, paper = (operating_point(real, p) for p in (solution("my_design")(), bk.PAPER))
    assert ours.f1 > paper.f1 and ours.energy_mj < 0.7 * paper.energy_mj


def test_the_front_end_dilutes_the_saving():
    says = reader(lesson08.battery)
    alone = says(front_end_uw=0, nj_per_bit=0)
    assert number(alone, "# % longer") > number(alone, "saves # %") == pytest.approx(25, abs=3)
    assert number(says(), "# % longer") == 7
    assert number(says(front_end_uw=1000), "# % longer") <= 2


def test_the_papers_tails_sit_at_the_knee():
    tight, narrow, wide, blind = (
        operating_point(bk.simulated_cohort(), with_high_tail(bk.PAPER, high))
        for high in (1.02, 1.1, 1.8, 2.2)
    )
    assert wide.energy_mj == pytest.approx(narrow.energy_mj, abs=0.06)
    assert tight.energy_mj > narrow.energy_mj + 0.3 and tight.f1 < narrow.f1 + 0.2
    assert blind.energy_mj < 0.6 * wide.energy_mj and blind.f1 < 95
