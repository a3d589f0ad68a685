"""Accuracy on real recordings. The exercise set is model-labelled."""

from functools import cache

import numpy as np
import pytest
from ablation import adaptive, doubt, ventricular_share
from accuracy import real_cohort

import bayeslope_kit as bk


@pytest.fixture(scope="module")
def exercise(real_data):
    return bk.read_cohort(real_data / "exercise", fs=250)


def test_the_paper_preset_tells_the_papers_story(exercise):
    comparison = bk.compare(exercise, "paper")
    assert 78 <= comparison.value("f1", "reward") <= 87
    assert comparison.value("f1", "bayeslope") >= 95
    assert comparison.value("f1", "adaptive") >= 94
    assert 0.55 <= comparison.value("triggered_share", "adaptive") <= 0.72


def test_the_paper_presets_results_do_not_move(exercise):
    comparison = bk.compare(exercise, "paper")
    scores = [comparison.value("f1", design) for design in comparison.methods]
    assert scores == pytest.approx([82.67, 96.48, 95.62], abs=0.005)


def test_reward_fails_where_the_paper_says_and_as_badly(exercise):
    comparison = bk.compare(exercise, "paper")
    seventh, third = (
        {d: comparison.value("f1", d, 3, s) for d in comparison.methods} for s in ("sub7", "sub3")
    )
    assert seventh["reward"] == pytest.approx(47.0, abs=5)
    assert third["adaptive"] - third["reward"] == pytest.approx(18.8, abs=5)


@cache
def robust_on(name):
    return adaptive(real_cohort(name))


@pytest.mark.parametrize(
    ("name", "least_f1"), [("exercise", 99.4), ("wrist", 98.8), ("mitdb", 99.7), ("nstdb", 92.5)]
)
def test_the_robust_preset_meets_its_targets(real_data, name, least_f1):
    comparison = robust_on(name)
    assert comparison.value("f1", "adaptive") >= least_f1
    assert comparison.value("triggered_share", "adaptive") <= 0.40
    assert all(outcome.result.has_heartbeat for outcome in comparison.outcomes)


def test_ventricular_beats_are_found(real_data):
    assert ventricular_share(robust_on("mitdb")) >= 0.98


def test_doubtful_stretches_hold_most_errors_and_little_clean_ecg(real_data):
    assert doubt(robust_on("nstdb"))[1] >= 0.75
    assert doubt(robust_on("mitdb"))[0] < 0.02


@pytest.mark.parametrize("record", ["108", "114"])
def test_marks_do_not_jump_between_r_and_s(real_data, record):
    (outcome,) = (o for o in robust_on("mitdb").outcomes if o.recording.name == record)
    # The labels themselves change wave in a sixth of record 108, so they cannot be the judge.
    signal, peaks = outcome.recording.signal, outcome.result.peaks[1:-1]
    is_up = 2 * signal[peaks] > signal[peaks - 25] + signal[peaks + 25]
    jumps = np.diff(is_up)
    assert jumps.mean() < 0.03


@pytest.mark.parametrize(
    "name",
    [
        "atrial_pacing_spikes",
        "bigeminy_small_normal",
        "bigeminy_wide_ectopic",
        "lead_off_then_ecg",
        "rs_marks_flip",
        "slow_bigeminy_pauses",
        "tall_narrow_t",
    ],
)
def test_reported_faults_give_the_right_beats(real_data, name):
    result = bk.detect(bk.read(real_data / "faults" / f"{name}.csv"))
    beats = np.loadtxt(real_data / "faults" / f"{name}.beats.csv", skiprows=1)
    assert len(result.peaks) == len(beats)
    late_s = (result.peaks - beats) / result.fs
    assert abs(late_s).max() < 0.06 and np.ptp(late_s) < 0.02


@pytest.mark.parametrize("preset", ["paper", "robust"])
def test_real_beats_do_not_depend_on_unit_or_on_what_comes_later(exercise, preset):
    for recording in exercise:
        whole = bk.detect(recording.signal, 250, preset=preset)
        assert not whole.inverted
        assert np.array_equal(
            bk.detect(recording.signal / 1e6 + 0.3, 250, preset=preset).peaks, whole.peaks
        )
        for cut in range(3000, 6200, 157):
            part = bk.detect(recording.signal[:cut], 250, preset=preset).peaks
            settled = cut - 250 * whole.parameters.delay_s
            assert np.array_equal(part[part < settled], whole.peaks[whole.peaks < settled])


def test_short_noisy_cuts_of_real_ecg_are_not_mistaken_for_noise(real_data):
    verdicts = [
        bk.detect(r.signal[round(start_s * r.fs) :][: round(10 * r.fs)], r.fs).has_heartbeat
        for folder, starts_s in (("wrist", range(30, 200, 10)), ("nstdb", range(300, 420, 10)))
        for r in bk.read_cohort(real_data / folder)
        for start_s in starts_s
    ]
    assert np.mean(verdicts) > 0.98
