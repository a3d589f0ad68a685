from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from captions import reader, unrendered
from course import caption_numbers, panel, solution, verdict_on
from mutants import survivors

import bayeslope_kit as bk
from bayeslope_kit import paper
from bayeslope_kit.course.lesson03.failures import CAUSES, compared_pairs, failures
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.course.shared.signals import clean, with_small_beats
from bayeslope_kit.detection._reward import reward
from bayeslope_kit.widgets import lesson03


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("window_thresholds", lambda w: (0.4 * w.max(), 0.15 * w.max()), "not from zero"),
        (
            "window_thresholds",
            lambda w: tuple(np.array([0.4, 0.15]) * (w.max() - w.mean())),
            "back",
        ),
        ("count_peaks", lambda x, up, low: np.sum(x >= up), "counting samples"),
        ("count_peaks", lambda x, up, low: np.sum((x[:-1] >= up) & (x[1:] < up)), "closes at"),
        ("count_peaks", lambda x, up, low: solution("count_peaks")([*x, 0], up, low), "when it"),
        ("who_stays", lambda d, a, b: solution("who_stays")(d, b, a), "narrower peak"),
        ("who_stays", lambda d, a, b: solution("who_stays")(max(d, 0.3), a, b), "Under 0.25"),
        ("who_stays", lambda d, a, b: solution("who_stays")(d - 1e-9, a, b), "0.5 s or more"),
        ("who_stays", lambda d, a, b: solution("who_stays")(d, a + 1e-9, b), "edges"),
        ("who_stays", lambda d, a, b: solution("who_stays")(d, a - 1e-9, b), "edges"),
    ],
)
def test_a_usual_mistake_gets_its_own_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert not verdict.passed and hint in verdict.hint


def test_the_lessons_table_is_the_detectors_rule():
    who_stays, outcomes = (
        solution("who_stays"),
        {"earlier": [1, 0], "later": [0, 1], "both": [1, 1]},
    )
    for distance in (40, 62, 63, 124, 125):
        for earlier, later in ((13, 20), (14, 20), (15, 10), (16, 10)):
            signal = np.zeros(437, np.float32)
            signal[10 : 10 + earlier] = signal[10 + distance : 10 + distance + later] = 1
            kept = reward(signal, np.array([0.5]), np.array([0.2]), bk.PAPER)[2]
            assert kept.tolist() == outcomes[who_stays(distance / 250, earlier, later)]


def test_one_threshold_counts_a_rough_hill_many_times():
    shown = panel("lesson03", "hysteresis")
    assert caption_numbers(shown) == [3]
    assert caption_numbers(shown, lower_threshold=0.4)[0] > 6
    assert caption_numbers(shown, noise=0) == [3]


def test_it_takes_both_rate_and_swing():
    shown = panel("lesson03", "stress_test")
    assert caption_numbers(shown, bpm=180)[-1] > 99
    assert caption_numbers(shown, swing=25)[-1] < 90
    assert caption_numbers(shown, bpm=70)[-1] > 99


def test_the_width_rule_removes_t_waves_until_they_outgrow_r():
    tall, taller = (clean(25, 70, t_over_r=t, s_over_r=0.4) for t in (0.6, 1.0))
    assert run(tall).score.f1 == 100
    assert np.all(compared_pairs(run(tall).trace)[1] < 0.65)
    assert run(tall, bk.PAPER.replace(t_wave_within_s=0)).score.ppv < 55
    assert run(taller).score.f1 < 5


def test_a_planted_failure_is_given_its_cause():
    steady = clean(10, 160)
    beat = steady.beats[11]
    spike = -6000 * np.exp(-0.5 * ((np.arange(2500) - beat - 45) / 2) ** 2)
    planted = with_small_beats(steady, 11, 0.5), replace(steady, signal=steady.signal + spike)
    for cause, recording in zip(CAUSES, planted, strict=False):
        assert (cause, recording, beat / 250) in failures(run(recording))


def test_the_cohorts_errors_are_nearly_all_misses_and_each_has_one_cause():
    runs = [run(recording) for recording in bk.simulated_cohort()]
    counts = Counter(failure.cause for done in runs for failure in failures(done))
    assert counts.total() == sum(done.score.errors for done in runs)
    assert set(counts) == set(CAUSES)
    assert counts["False beat"] < 0.05 * counts.total()


@pytest.mark.parametrize("name", ["window_thresholds", "count_peaks", "who_stays"])
def test_no_small_change_to_a_solution_passes(name):
    assert survivors(name) == []


def test_a_threshold_is_drawn_at_the_value_of_its_slider():
    with unrendered():
        lines = lesson03.hysteresis().picture.canvas.axes["a"].lines
    assert [line.get_ydata()[0] for line in lines[1:3]] == pytest.approx([0.4, 0.15], abs=1e-3)


def test_the_gallery_counts_only_when_it_is_asked_to():
    with unrendered():
        shown = lesson03.failure_gallery()
    bars = shown.picture.canvas.axes["c"]
    assert not any(bar.get_width() for bar in bars.patches)
    assert not any(map(str.isdigit, "".join(text.get_text() for text in bars.texts)))
    says = reader(lesson03.failure_gallery)
    counted = says(cohort=bk.simulated_cohort(), cause=CAUSES[0], revealed=True)
    assert "997 of 1646" in counted and "errors in" not in says()


def test_your_detector_is_shown_with_your_stages():
    ours = reader(lesson03.your_detector)()
    assert "No stage is yours" in ours and "Yours: 49 beats, F1 76.6 %. Ours: 49" in ours
    timid = {"reward": lambda relen: paper.reward(relen)[::2]}
    says = reader(lambda: lesson03.your_detector(timid))
    assert "Yours: 25 beats" in says() and "Ours: 49" in says() and "No stage" not in says()
    assert "Ours: 445 beats, F1 92.6 %" in says(recording=bk.real_recording(labelled=True))
