import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wfdb.processing import compare_annotations

import bayeslope_kit as bk
from bayeslope_kit.evaluation import pool


def test_a_hand_worked_score():
    # At 1 kHz: 10 and 9000 lie outside the labelled span, 2990 beats 3100, and 4151 is too late.
    score = bk.score([10, 1020, 2150, 2990, 3100, 4151, 9000], [1000, 2000, 3000, 4000, 5000], 1000)
    assert score.hits.tolist() == [1020, 2150, 2990]
    assert (score.false_beats.tolist(), score.misses.tolist()) == ([3100, 4151], [4000, 5000])
    assert (score.f1, score.sensitivity, score.ppv, score.error_rate) == (60, 60, 60, 40)
    assert score.timing_mean_ms == pytest.approx(160 / 3)
    assert score.timing_sd_ms == pytest.approx(np.std([20, 150, -10]))


def test_one_detection_cannot_match_two_labels():
    score = bk.score([1110], [1000, 1200], 1000)
    assert (score.hits.tolist(), score.misses.tolist()) == ([1110], [1000])


def test_nothing_to_count_is_not_a_perfect_score():
    assert bk.score([], [100], 250).f1 == 0
    assert math.isnan(bk.score([], [100], 250).ppv)
    assert math.isnan(bk.score([], [], 250).f1)


def test_pooling_weighs_beats_not_recordings():
    perfect = np.arange(9) * 200
    assert pool([bk.score(perfect, perfect, 250), bk.score([], [5], 250)]).sensitivity == 90


@pytest.mark.parametrize("peaks", [None, [0.5, 1.3], [[1, 2]], ["a"]])
def test_anything_but_sample_numbers_is_refused(peaks):
    with pytest.raises(bk.InputError, match="sample numbers"):
        bk.score(peaks, [1, 2], 250)


@given(st.sets(st.integers(0, 3000)), st.sets(st.integers(0, 3000), min_size=1))
def test_matching_is_one_to_one_and_within_tolerance(peaks, beats):
    score = bk.score(sorted(peaks), sorted(beats), 250)
    matched = score.hits - np.round(score.offsets_ms / 4).astype(int)
    assert sorted([*matched, *score.misses]) == sorted(beats)
    assert set(score.hits) | set(score.false_beats) <= peaks
    assert (abs(score.offsets_ms) <= 150).all()


def agrees_with_wfdb(comparison):
    for outcome in comparison.outcomes:
        ours, beats = outcome.score, outcome.recording.beats
        peaks = np.sort(np.concatenate([ours.hits, ours.false_beats]))
        theirs = compare_annotations(beats, peaks, 38)  # it counts distances under the window
        assert (len(ours.hits), len(ours.false_beats), len(ours.misses)) == (
            theirs.tp,
            theirs.fp,
            theirs.fn,
        )
    return sum(outcome.score.errors for outcome in comparison.outcomes)


def test_the_scorer_agrees_with_wfdbs_on_simulated_data():
    assert agrees_with_wfdb(bk.compare(bk.simulated_cohort())) > 500


def test_the_scorer_agrees_with_wfdbs_on_real_data(real_data):
    assert agrees_with_wfdb(bk.compare(bk.read_cohort(real_data / "exercise", fs=250))) > 100


def test_the_standard_rule_skips_five_minutes_and_flutter():
    fs, beats = 100, [100, 30_100, 30_200, 30_300, 30_900]
    peaks = [500, 30_020, 30_100, 30_500, 30_600, 30_900]
    scored = bk.score(peaks, beats, fs, rule="standard", flutter=[[30_250, 30_550]])
    assert scored.hits.tolist() == [30_100, 30_900]
    assert (scored.misses.tolist(), scored.false_beats.tolist()) == ([30_200], [30_020, 30_600])


def test_flutter_is_read_from_its_marks(real_data):
    import wfdb

    recording = bk.read(real_data / "mitdb" / "207")
    marks = wfdb.rdann(str(real_data / "mitdb" / "207"), "atr")
    waves = marks.sample[np.isin(marks.symbol, ["!"])]
    inside = (recording.flutter[:, :1] <= waves) & (waves < recording.flutter[:, 1:])
    assert len(recording.flutter) == marks.symbol.count("[") and inside.any(axis=0).all()
