"""Lesson 6's exercises, and what its prose says of its panels."""

import numpy as np
import pytest
from captions import number, reader
from course import verdict_on
from mutants import survivors
from scaffolds import verdict_with

import bayeslope_kit as bk
from bayeslope_kit.course.lesson06.bootstrap import repeated_studies
from bayeslope_kit.course.lesson06.panels import _three_of
from bayeslope_kit.exercises import my_stages
from bayeslope_kit.ui._remembered import compared
from bayeslope_kit.widgets import lesson06


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("triggered_windows", lambda e: e, "also sends"),
        ("triggered_windows", lambda e: e | np.append(False, e[:-1]), "not the one after"),
        ("triggered_windows", lambda e: e | np.roll(e, -1), "wrap round"),
        ("pooled_f1", lambda h, m, f: np.mean(100 * h / (h + (m + f) / 2)), "counts first"),
        ("pooled_f1", lambda h, m, f: 100 * h.sum() / (h + m + f).sum(), "a half each"),
    ],
)
def test_usual_mistakes_get_their_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert verdict.status == "wrong" and hint in verdict.hint


def test_no_small_change_to_the_pooling_passes():
    assert survivors("pooled_f1") == []


@pytest.mark.parametrize(
    ("old", "new", "hint"),
    [
        ("= triggered_windows(errors)", "= errors", "before an error"),
        ("if high is None:", "if True:", "persist"),
        ("start + 2 * 437", "stop", "two windows"),
        ("abs(np.diff", "(np.diff", "no sign"),
        ("slopes, 99", "slopes, 0.99", "per cent"),
        ("max(start, resume)", "start", "past the seam"),
        ("max(start, resume)", "resume", "long ago"),
        ("start - 34", "start", "is lost"),
        ("start - 34", "start - 35", "seams"),
        ("peaks >= first", "peaks > first", "`first` counts"),
        ("peaks > last_costly + 60", "peaks > 0", "doubled"),
        ("peaks > last_costly + 60", "peaks >= last_costly + 60", "exactly 60"),
        ("last_costly + 60", "last_costly + 61", "seams"),
    ],
)
def test_a_slip_in_the_hand_over_is_drawn_and_named(old, new, hint):
    verdict = verdict_with("my_hand_over", old, new)
    assert verdict.png and hint in verdict.hint, verdict


def test_the_students_detector_gets_its_own_row(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    stages = my_stages()
    stages["hand_over"], stages.yours = lambda relen, peaks, *_: peaks, ("hand_over",)
    table = lesson06.beside_the_paper(stages).children[-1].value
    row = table.partition("Yours (1 of 6 stages)")[2]
    assert number(row.rpartition("<td>")[2], "#") == pytest.approx(86.6, abs=0.2)  # REWARD's
    with pytest.raises(bk.InputError, match="my_stages"):
        lesson06.beside_the_paper(my_stages)


def test_panels_keep_their_answer_until_asked():
    assert "triggered:" not in reader(lesson06.three_subjects)()
    says = reader(lesson06.other_volunteers)
    assert "leads" not in says() and "in 100 % of them" in says(gaps=True)


def test_the_windows_that_the_prose_names():
    says = reader(lesson06.hand_over)
    assert "passes" in says(window=5)
    assert "the next one is" in says(window=6)
    assert "7 is in error" in says(window=7)
    assert "never tested" in says(window=1) and "BayeSlope 0, Adaptive 1." in says()
    assert ", 0 triggered" in says(tail_low=0.45, tail_high=2.2)
    assert ", 15 triggered" in says(tail_high=1.01)


def test_two_small_beats_slip_past_the_tails():
    says = reader(lesson06.silent_miss)
    assert "REWARD 0," in says()
    assert "in error: 0." in says(size=55) and "REWARD 3, BayeSlope 0, Adaptive 3" in says(size=55)
    assert "Adaptive 0" in says(size=55, tail_high=1.35)
    assert "Adaptive 0" in says(size=55, tail_low=0.7)


def test_cost_follows_the_subject():
    caption = reader(lesson06.three_subjects)(adaptive=True)
    worst, average, best = (number(caption, f"{case} # %") for case in ("worst", "average", "best"))
    assert worst > 90 > average > 50 > best


def test_the_three_subjects_are_found_among_real_recordings(real_data):
    real = bk.read_cohort(real_data / "exercise", fs=250)
    three, names = _three_of(real)
    assert len(three) == 15 and [name[-1] for name in names] == ["7", "3", "6"]


def test_reward_misses_beats_and_few_errors_trigger_most_windows():
    value = compared(bk.simulated_cohort()).value
    assert value("sensitivity", "reward", 4) < 75 and value("ppv", "reward", 4) > 90
    assert value("error_rate", "reward", 1) < 10 and value("triggered_share", "adaptive", 1) > 0.5


def test_scores_overlap_between_studies_but_the_paired_gap_holds():
    comparison = compared(bk.simulated_cohort())
    f1, larger = repeated_studies(comparison, 20), repeated_studies(comparison, 80)
    gap = f1["bayeslope"] - f1["adaptive"]
    assert gap.mean() < f1["adaptive"].std() and np.mean(gap > 0) > 0.95
    assert f1["reward"].mean() == pytest.approx(comparison.value("f1", "reward"), abs=0.3)
    assert larger["reward"].std() == pytest.approx(f1["reward"].std() / 2, rel=0.15)
