import numpy as np
import pytest
import sleepecg

import bayeslope_kit as bk


def test_a_seed_fixes_the_signal():
    assert np.array_equal(bk.simulate(seed=4).signal, bk.simulate(seed=4).signal)
    assert not np.array_equal(bk.simulate(seed=4).signal, bk.simulate(seed=5).signal)
    assert np.array_equal(bk.simulate(muscle_uv=0).beats, bk.simulate(muscle_uv=99).beats)


@pytest.mark.parametrize("bpm", [30, 70, 190])
@pytest.mark.parametrize("fs", [130.6, 250])
def test_labels_are_the_tops_of_the_r_waves_at_the_rate_asked_for(bpm, fs):
    recording = bk.simulate(60, bpm, fs=fs, muscle_uv=0, sway_uv=0)
    around = recording.signal[recording.beats[:, None] + np.arange(-8, 9)]
    assert (around.argmax(axis=1) == 8).all()
    assert 60 * fs / np.diff(recording.beats).mean() == pytest.approx(bpm, rel=0.01)


def test_another_detector_finds_the_labelled_beats():
    recording = bk.simulated_cohort().recordings[12]
    peaks = sleepecg.detect_heartbeats(recording.signal, 250)
    assert bk.score(peaks, recording.beats, 250).f1 > 98


def test_an_ectopic_beat_is_early_and_followed_by_a_pause():
    rr = np.diff(bk.simulate(120, 100, ectopic_share=0.1).beats) / 150
    early = np.flatnonzero(rr[:-1] < 0.8)
    assert 8 < len(early) < 35
    assert (rr[early + 1] > 1.2).all()


def test_the_cohort_is_20_subjects_by_5_phases_and_says_it_is_simulated():
    cohort = bk.simulated_cohort()
    assert len({(r.subject, r.phase) for r in cohort}) == len(cohort) == 100
    assert "simulated" in cohort.provenance
    for recording in cohort:
        rr = np.diff(recording.beats)
        assert recording.simulated
        assert "simulated" in recording.name
        assert recording.duration_s == pytest.approx(25.05, abs=0.01)
        assert 138 < 15_000 / rr.mean() < 196
        assert abs(rr[1:] / rr[:-1] - 1).max() < 0.07


def test_the_whole_test_runs_from_rest_through_exhaustion_to_recovery():
    test = bk.simulated_test(5)
    per_minute = np.bincount(test.beats // 15_000)
    assert len(per_minute) == 30
    assert per_minute[0] < 80 < 165 < per_minute.max()
    assert per_minute.argmax() == 26
    assert per_minute[-1] < per_minute.max() - 30


@pytest.mark.parametrize(
    "arguments", [{"heart_rate_bpm": 0}, {"duration_s": -1}, {"seed": -1}, {"r_uv": "big"}]
)
def test_bad_settings_are_named(arguments):
    with pytest.raises(bk.InputError, match=next(iter(arguments))):
        bk.simulate(**arguments)


def test_the_real_recording_is_the_one_that_sleepecg_ships():
    recording, (signal, fs) = bk.real_recording(), sleepecg.get_toy_ecg()
    assert np.array_equal(recording.signal, signal)
    assert (recording.fs, recording.beats, recording.simulated) == (fs, None, False)
