"""Lesson 8's exercises and design challenge, and what its prose says of its panels."""

import numpy as np
import pytest
from captions import number, reader, unrendered
from course import solution, verdict_on
from mutants import survivors

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.course.lesson08 import challenge
from bayeslope_kit.course.lesson08.challenge import with_high_tail
from bayeslope_kit.course.lesson08.panels import _rerun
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


@pytest.mark.parametrize("name", ["segment_energy_mj", "days_between_charges", "on_the_front"])
def test_no_small_change_to_a_solution_passes(name):
    assert survivors(name) == []


def test_the_brief_can_be_met_with_bayeslope_never_running():
    assert round(challenge.practice_point(challenge.SHORTCUT, "reward").f1, 1) == 99.4
    assert "BayeSlope never running" in verdict_on("my_design", solution("my_design")).message


def test_the_shortcut_beats_the_papers_adaptive_design_on_its_real_subjects(real_data):
    real = bk.read_cohort(real_data / "exercise", fs=250)
    runs = ((bk.PAPER, "reward"), (bk.PAPER, "adaptive"), (challenge.SHORTCUT, "reward"))
    assert [round(operating_point(real, *run).f1, 1) for run in runs] == [82.7, 95.6, 97.1]


def test_the_shortcut_fails_at_rest_and_on_a_real_patient():
    panel = lesson08.without_bayeslope()
    athlete, resting, patient = (option[1] for option in panel.controls["recording"].options[:3])
    says = reader(lambda: panel)

    def scores(**values):
        return [number(says(**values), f"{words} # %") for words in ("F1 of", "design scores")]

    assert scores(recording=athlete) == [100, 100]
    assert scores(recording=resting) == [96.5, 100]
    assert scores(recording=patient) == [96.1, 97.7]
    assert scores(recording=patient, p=bk.PAPER)[1] == 99.3
    assert "model-labelled" in says(recording=patient)


@pytest.mark.parametrize(
    ("my_design", "offered"),
    [(lambda: None, 2), (lambda: ..., 2), (lambda: 1 / 0, 2), (solution("my_design"), 3)],
)
def test_an_unfinished_design_does_not_stop_the_last_panel(my_design, offered):
    with unrendered():
        assert len(lesson08.without_bayeslope(my_design).controls["p"].options) == offered


def test_the_cheaper_bayeslope_is_the_less_the_adaptive_design_saves():
    ecg = bk.real_recording()
    results = [
        bk.detect(ecg, design=design, preset="paper") for design in ("bayeslope", "adaptive")
    ]
    savings = []
    for cycles in (None, firmware.counted_cycles("plain"), firmware.counted_cycles("tuned")):
        always, adaptive = (bk.estimate_energy(result, cycles=cycles) for result in results)
        savings.append(1 - adaptive.total_mj / always.total_mj)
    assert savings == sorted(savings, reverse=True) and savings[-1] < 0.05


def test_the_front_end_dilutes_the_saving():
    says = reader(lesson08.battery)
    alone = says(front_end_uw=0, nj_per_bit=0)
    assert number(alone, "# % longer") > number(alone, "saves # %") == pytest.approx(25, abs=3)
    assert number(says(front_end_uw=200), "# % longer") == 7
    assert number(says(front_end_uw=1000), "# % longer") <= 2


def test_the_papers_tails_sit_on_the_level_stretch():
    tight, narrow, wide, blind = (
        operating_point(bk.simulated_cohort(), with_high_tail(bk.PAPER, high))
        for high in (1.02, 1.1, 1.8, 2.2)
    )
    assert wide.energy_mj == pytest.approx(narrow.energy_mj, abs=0.06)
    assert tight.energy_mj > narrow.energy_mj + 0.3 and tight.f1 < narrow.f1 + 0.2
    assert blind.energy_mj < 0.6 * wide.energy_mj and blind.f1 < 95


@pytest.mark.parametrize(
    ("p", "affected"),
    [
        (with_high_tail(bk.PAPER, 2.2), ("adaptive",)),
        (bk.PAPER.replace(upper_threshold=0.7), ("reward", "adaptive")),
    ],
)
def test_running_only_the_designs_that_a_slider_affects_changes_no_figure(p, affected):
    quick, whole = (
        [(o.recording, o.method, o.value("f1"), o.value("energy_mj")) for o in each.outcomes]
        for each in (
            _rerun(bk.simulated_cohort(), p, affected),
            bk.compare(bk.simulated_cohort(), p),
        )
    )
    assert quick == whole
