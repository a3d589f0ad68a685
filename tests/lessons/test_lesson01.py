import numpy as np
import pytest
from course import caption_numbers, panel, verdict_on

import bayeslope_kit as bk
from bayeslope_kit.course.lesson01.measures import (
    departures,
    find_waves,
    mean_rate_bpm,
    rmssd_ms,
    spoilt,
)
from bayeslope_kit.course.shared.signals import clean, cut
from bayeslope_kit.datasets import PHASE_START_S


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("rr_intervals_ms", lambda peaks, fs: np.diff(peaks) / fs, "seconds"),
        ("rr_intervals_ms", lambda peaks, fs: np.diff(peaks) * 4, "not every recording"),
        ("f1_percent", lambda h, m, f: 100 * h / (h + m + f), "counts half"),
        ("f1_percent", lambda h, m, f: 100 * h / (h + m), "sensitivity"),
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
