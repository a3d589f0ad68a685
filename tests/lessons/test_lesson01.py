import numpy as np
import pytest
from captions import number, reader
from course import caption_numbers, panel, verdict_on
from mutants import survivors

import bayeslope_kit as bk
from bayeslope_kit.course.lesson01.measures import (
    beat_to_beat_changes,
    departures,
    find_waves,
    mean_rate_bpm,
    rmssd_ms,
    spoilt,
)
from bayeslope_kit.course.shared.signals import clean, cut
from bayeslope_kit.datasets import PHASE_START_S
from bayeslope_kit.widgets import lesson01


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("rr_intervals_ms", lambda peaks, fs: np.diff(peaks) / fs, "seconds"),
        ("rr_intervals_ms", lambda peaks, fs: np.diff(peaks) * 4, "not every recording"),
        ("f1_percent", lambda h, m, f: 100 * h / (h + m + f), "counts half"),
        ("f1_percent", lambda h, m, f: 100 * h / (h + m), "sensitivity"),
        ("rr_intervals_ms", lambda peaks, fs: np.diff(peaks) * 1000 // fs, "Do not round"),
        ("f1_percent", lambda h, m, f: 100 * h / (h + (m + f) // 2), "Half an error"),
        ("rmssd", lambda rr: np.std(rr), "standard deviation"),
        ("rmssd", lambda rr: np.abs(np.diff(rr)).mean(), "Square first"),
    ],
)
def test_a_usual_mistake_gets_its_own_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert not verdict.passed and hint in verdict.hint


def waves_ms(bpm):
    recording = clean(8, bpm, s_over_r=0.4)
    r, next_r = recording.beats[2:4]
    return {name: 4 * (at - r) for name, at in find_waves(recording.signal, 250, r, next_r).items()}


def test_a_fast_heart_keeps_its_qrs_and_loses_its_pause():
    slow, fast = waves_ms(60), waves_ms(180)
    assert sorted(slow, key=slow.get) == ["P", "Q", "R", "S", "T"]
    assert (fast["Q"], fast["S"]) == (slow["Q"], slow["S"])
    assert "P" not in fast and slow["T"] / 3 < fast["T + P"] < slow["T"]
    assert all("S" in waves_ms(bpm) for bpm in range(45, 201, 5))


def test_effort_steadies_the_timing_and_unsettles_the_height():
    rest, effort = (cut(bk.simulated_test(3), at_s, 20) for at_s in (9, PHASE_START_S[3]))
    (rest_ms, rest_height), (ms, height) = (
        departures(r.signal, r.beats, 250) for r in (rest, effort)
    )
    assert ms.std() < rest_ms.std() / 3 and height.std() > 2 * rest_height.std()


def test_rate_and_rmssd_by_hand():
    assert rmssd_ms(np.array([0, 300, 601, 909]), 1000) == pytest.approx(5)
    assert mean_rate_bpm(np.array([0, 100, 250]), 250) == pytest.approx(120)


@pytest.mark.parametrize("count", [21, 75, 190])
def test_spoiling_makes_exactly_the_errors_asked_for(count):
    beats = 120 * np.arange(1, count + 1)
    for missed, false in np.ndindex(6, 6):
        scored = bk.score(spoilt(beats, missed, false), beats, 250)
        assert (len(scored.misses), len(scored.false_beats)) == (missed, false)


def test_one_missed_beat_spares_the_rate_and_multiplies_rmssd():
    f1, _, rate_error, factor = caption_numbers(panel("lesson01", "variability"), missed=1)
    assert f1 > 99.5 and rate_error == 0.5 and factor > 5


def test_a_late_detector_scores_everything_or_nothing():
    scoring = panel("lesson01", "scoring")
    assert [caption_numbers(scoring, late_ms=ms)[-1] for ms in (140, 160)] == [100, 0]


@pytest.mark.parametrize("name", ["rr_intervals_ms", "f1_percent"])
def test_no_small_change_to_a_solution_passes(name):
    assert survivors(name) == []


def test_changes_from_beat_to_beat_by_hand():
    beats, signal = np.cumsum([100, 100, 110, 100, 110, 100]), np.full(800, 500.0)
    signal[beats] += [1000, 600, 1000, 600, 1000, 600]
    for upright, off_the_tip in ((1, 0), (-1, 3)):
        recording = bk.Recording(upright * signal, 250, beats + off_the_tip)
        assert beat_to_beat_changes(recording) == pytest.approx((10, 50))


def test_timing_is_steady_in_the_cohort_and_not_in_the_patient():
    says = reader(lesson01.timing_and_height)
    cyclists, patient = (says(cohort=c) for c in (bk.simulated_cohort(), bk.dataset("excerpt")))
    assert [round(number(c, "changes by # %")) for c in (cyclists, patient)] == [1, 7]
    assert round(number(cyclists, "height by # %")) == 11 and "100 of 100" in cyclists


def test_timing_is_steadier_than_height_in_the_papers_subjects(real_data):
    cohort = bk.read_cohort(real_data / "exercise", 250)
    assert "15 of 15" in reader(lesson01.timing_and_height)(cohort=cohort)


def test_effort_is_not_shown_before_it_is_predicted():
    says = reader(lesson01.rest_and_effort)
    assert number(says(), "Still at rest: # bpm") < 90
    assert "RR 3 ms, and of R height 19 %" in says(phase=4)
