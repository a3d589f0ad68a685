"""Rhythms and shapes that gave a confident wrong heart rate, each over a range of hearts."""

import numpy as np
import pytest
from hearts import P_WAVE, draw, normal, wide

import bayeslope_kit as bk
from bayeslope_kit.datasets import example_files

FS = 250


def errors(recording, tolerance_s=0.08):
    return bk.score(bk.detect(recording).peaks, recording.beats, recording.fs, tolerance_s).errors


def says(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("size", [0.7, 1, 3.5, -0.7, -1, -3.5])
@pytest.mark.parametrize("width_s", [0.02, 0.03])
@pytest.mark.parametrize(
    ("early_s", "late_s"), [(0.36, 0.64), (0.5, 0.5), (0.4, 1.1), (1.0, 0.5), (0.6, 2.0)]
)
def test_both_kinds_of_beat_are_marked_in_bigeminy(size, width_s, early_s, late_s):
    assert errors(draw([early_s, late_s] * 20, [normal(), wide(size, width_s)], seed=1)) <= 1


@pytest.mark.parametrize("size", [0.3, 4, -1, -3])
def test_narrow_beats_of_two_sizes_are_all_marked(size):
    assert errors(draw([0.4, 1.1] * 20, [normal(), normal(size)], seed=1)) <= 1


@pytest.mark.parametrize("size", [1, 3, -1, -3])
@pytest.mark.parametrize(("rr_s", "share"), [(0.55, 0.8), (0.8, 0.45), (0.8, 0.8), (1.2, 0.6)])
def test_a_single_early_wide_beat_is_marked(size, rr_s, share):
    intervals_s = ([rr_s] * 6 + [share * rr_s, (2 - share) * rr_s]) * 5
    assert errors(draw(intervals_s, [normal()] * 7 + [wide(size)], seed=2)) == 0


def with_a_run(rr_s, size):
    intervals_s = [0.8] * 12 + [rr_s] * 15 + [0.8] * 12
    return draw(intervals_s, [normal()] * 13 + [wide(size)] * 15 + [normal()] * 12)


@pytest.mark.parametrize("size", [1, 2.5, -1, -2.5])
@pytest.mark.parametrize("rr_s", [0.35, 0.45])
def test_a_run_of_wide_beats_is_followed(rr_s, size):
    assert errors(with_a_run(rr_s, size)) <= 1


def test_a_run_that_cannot_be_followed_is_doubtful_and_no_pause():
    recording = with_a_run(0.3, 0.6)
    result = bk.detect(recording)
    ((start, stop),) = result.doubtful
    assert start < recording.beats[13] and recording.beats[27] < stop
    assert says(result, "doubtful")


@pytest.mark.parametrize("noise_uv", [5, 50])
@pytest.mark.parametrize("mean_s", [0.6, 0.9, 1.4])
def test_an_irregular_rhythm_gets_no_marks_on_its_baseline(mean_s, noise_uv):
    intervals_s = np.random.default_rng(0).uniform(0.5 * mean_s, 1.7 * mean_s, 50)
    assert errors(draw(intervals_s, [normal()[1:]], noise_uv=noise_uv)) == 0


@pytest.mark.parametrize("noise_uv", [3, 15, 40])
@pytest.mark.parametrize("pause_s", [1.6, 2.4, 3.5, 6])
def test_a_pause_stays_a_pause(pause_s, noise_uv):
    recording = draw(([0.8] * 8 + [pause_s]) * 3 + [0.8] * 4, [normal()], noise_uv=noise_uv)
    result = bk.detect(recording)
    assert len(result.peaks) == len(recording.beats)
    assert np.nanmax(result.rr_s) == pytest.approx(pause_s, abs=0.02)
    assert result.warnings == ()


@pytest.mark.parametrize("ratio", [2, 3])
def test_p_waves_that_start_no_beat_are_not_marked(ratio):
    blocked = [(0.6 + 0.8 * n, P_WAVE) for n in range(25 * ratio) if n % ratio]
    assert errors(draw([0.8 * ratio] * 25, [normal()], others=blocked)) == 0


@pytest.mark.parametrize("fs", [130, 250, 1000])
@pytest.mark.parametrize("height_uv", [800, -3000, 15_000])
@pytest.mark.parametrize(
    ("leads_s", "shape"), [([0.2], normal()), ([0.06], wide(-1)), ([0.24, 0.06], wide(-1))]
)
def test_the_mark_is_on_the_qrs_and_not_on_a_pacing_spike(fs, height_uv, leads_s, shape):
    unpaced = draw([0.85] * 30, [shape], fs=fs)
    signal = unpaced.signal.copy()
    for lead_s in leads_s:
        signal[unpaced.beats - round(lead_s * fs)] += height_uv
    assert errors(bk.Recording(signal, fs, unpaced.beats), 0.03) == 0


@pytest.mark.parametrize("t_uv", [800, 1200, -1200, 2000])
@pytest.mark.parametrize("width_s", [0.018, 0.025, 0.05])
@pytest.mark.parametrize(("rr_s", "t_at_s"), [(0.85, 0.26), (0.85, 0.32), (1.2, 0.33)])
def test_a_tall_t_wave_is_no_beat_or_there_is_a_warning(t_uv, width_s, rr_s, t_at_s):
    recording = draw([rr_s] * 40, [normal(1, t_uv, t_at_s, width_s)])
    assert errors(recording) <= 1
    if width_s < 0.02 and abs(t_uv) > 1000:  # as sharp as a QRS
        assert says(bk.detect(recording), "where the T wave is due")


@pytest.mark.parametrize("fs", [250, 360])
@pytest.mark.parametrize("seed", range(3))
def test_like_beats_are_marked_on_the_same_wave(fs, seed):
    sizes = np.random.default_rng(seed).uniform(0.8, 1.25, 60)
    shapes = [
        [*P_WAVE, (700 * r, 0, 0.01), (-700 / r, 0.04, 0.01), (200, 0.3, 0.05)] for r in sizes
    ]
    recording = draw([0.7] * 59, shapes, fs=fs, seed=seed)
    assert np.ptp(bk.detect(recording).peaks - recording.beats) <= 0.012 * fs


@pytest.mark.parametrize("change", ["drop", "knock"])
def test_a_heart_of_wide_beats_is_found_again(change):
    recording = draw([0.7] * 40, [[*P_WAVE, *wide()]])
    signal, time_s = recording.signal.copy(), recording.time_s
    if change == "drop":
        signal[time_s > 4.5] *= 0.05
    else:
        signal += 30_000 * np.exp(-0.5 * ((time_s - 1) / 0.012) ** 2)
    assert bk.score(bk.detect(signal, FS).peaks, recording.beats[12:], FS).errors == 0


@pytest.mark.parametrize("noise_uv", [30, 300, 3000])
@pytest.mark.parametrize(("start_s", "stop_s"), [(0, 20), (20, 35), (40, 60)])
@pytest.mark.parametrize("bpm", [60, 140])
def test_a_loose_lead_is_a_gap_and_left_out_of_the_rate(noise_uv, start_s, stop_s, bpm):
    recording = bk.simulate(60, bpm, seed=3)
    off = (recording.time_s >= start_s) & (recording.time_s < stop_s)
    noise = noise_uv * np.random.default_rng(0).standard_normal(len(off))
    result = bk.detect(np.where(off, noise, recording.signal), FS)
    assert np.count_nonzero(off[result.peaks]) == 0
    assert result.gaps.tolist() == [pytest.approx([start_s * FS, stop_s * FS], abs=2 * FS)]
    assert result.heart_rate_bpm == pytest.approx(bpm, rel=0.02)
    assert says(result, "loose lead")


def test_heavy_noise_over_a_heart_is_doubtful_and_the_rest_is_not():
    recording = bk.simulate(90, 80, seed=3)
    noisy = (recording.time_s >= 30) & (recording.time_s < 60)
    noise = np.convolve(np.random.default_rng(0).standard_normal(len(noisy)), np.hanning(9), "same")
    result = bk.detect(recording.signal + 250 * noise * noisy, FS)
    assert np.diff(result.doubtful).sum() > 20 * FS
    assert result.doubtful.min() > 27 * FS and result.doubtful.max() < 63 * FS
    assert says(result, "doubtful")


@pytest.mark.parametrize("bpm", [300, 400, 600])
def test_a_rodents_heart_is_told_the_supported_rates(bpm):
    human = draw([0.8] * 80, [normal()])
    result = bk.detect(human.signal, FS * bpm / 75)
    assert says(result, "28–230 bpm")
    assert not says(result, "may be noise")


def test_no_beat_is_missed_in_the_example_that_the_dashboard_opens_with():
    (file,) = (path for path in example_files() if path.name == "simulated_exercise.csv")
    recording = bk.read(file)
    assert bk.score(bk.detect(recording).peaks, recording.beats, recording.fs).errors == 0
