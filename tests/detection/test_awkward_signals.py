"""Faults that users of other detectors have reported, each over a range of hearts."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import butter, resample_poly, sosfilt

import bayeslope_kit as bk

FS = 250


@pytest.fixture(params=[45, 75, 120, 175, "real"])
def heart(request):
    """A minute of ECG at 250 Hz, and the beats found in it before anything goes wrong."""
    if request.param == "real":  # ectopic beats and all
        signal = resample_poly(bk.real_recording().signal[10_800:32_400], 25, 36) * 1000
        signal = signal[: 12 * FS]
        signal = np.tile(signal - np.linspace(signal[0], signal[-1], len(signal)), 5)
    else:
        signal = bk.simulate(60, request.param, seed=request.param).signal
    peaks = bk.detect(signal, FS).peaks
    assert len(peaks) > 40
    return signal, peaks


def assert_same_outside(peaks, expected, start, stop, tolerance_s=0.02):
    score = bk.score(peaks, expected, FS, tolerance_s)
    wrong = np.concatenate([score.misses, score.false_beats])
    assert wrong[(wrong < start) | (wrong > stop)].tolist() == []


def few_beats(peaks):
    return max(4 * np.median(np.diff(peaks)), 2 * FS)


def says(result, words):
    return any(words in warning for warning in result.warnings)


def test_an_inverted_lead_gives_the_same_beats_and_is_reported(heart):
    signal, peaks = heart
    upright, inverted = bk.detect(signal, FS), bk.detect(-signal, FS)
    assert np.array_equal(inverted.peaks, peaks)
    assert (upright.inverted, upright.warnings) == (False, ())
    assert inverted.inverted
    assert says(inverted, "inverted")


@pytest.mark.parametrize("s_over_r", [1.0, 1.5])
def test_a_deep_s_wave_is_not_an_inverted_lead(s_over_r):
    recording = bk.simulate(30, 165, s_over_r=s_over_r)
    result = bk.detect(recording.signal, FS)
    assert not result.inverted
    assert bk.score(result.peaks, recording.beats, FS, 0.01).errors == 0


@pytest.mark.parametrize("preset", ["paper", "robust"])
def test_unit_and_offset_do_not_matter(heart, preset):
    counts = np.round(heart[0] / 5)
    expected = bk.detect(counts, FS, preset=preset).peaks
    for signal in (
        counts * 5e-6,
        counts * 5e-3 - 300,
        counts * 5,
        (counts + 2048).astype(np.uint16),
        (counts + 2**31).astype(np.uint32),
    ):
        assert np.array_equal(bk.detect(signal, FS, preset=preset).peaks, expected)


@pytest.mark.parametrize("preset", ["paper", "robust"])
@pytest.mark.parametrize("fs", [60, 100, 130.6, 360, 512.508, 2000, 10_000])
@pytest.mark.parametrize("bpm", [60, 150])
def test_any_rate_gives_the_same_beats(preset, fs, bpm):
    source = bk.simulate(30, bpm, fs=10_000, amplitude_swing=0.03, sway_uv=30)
    signal = np.interp(np.arange(int(30 * fs)) / fs, source.time_s, source.signal)
    peaks = bk.detect(signal, fs, preset=preset).peaks
    score = bk.score(np.round(peaks * 10_000 / fs), source.beats[1:], 10_000, 0.005 + 1 / fs)
    assert score.errors == 0


@pytest.mark.parametrize("fs", [0, -250, 59.9, 10_001, np.nan, np.inf])
def test_other_rates_are_refused_with_the_range(fs):
    with pytest.raises(bk.InputError, match="60 Hz to 10000 Hz"):
        bk.detect(np.zeros(5000), fs)


@pytest.mark.parametrize("filler", [np.nan, np.inf, -1.7e308, 0.5, 9000.0])
@pytest.mark.parametrize(
    ("start", "stop"), [(0, 1500), (5000, 5400), (5000, 9000), (13_000, 15_000)]
)
def test_a_gap_is_reported_and_disturbs_nothing_else(heart, filler, start, stop):
    signal, peaks = heart
    signal = signal.copy()
    signal[start:stop] = filler
    result = bk.detect(signal, FS)
    assert result.gaps.tolist() == [[start, stop]]
    assert says(result, "gap")
    assert not ((result.peaks >= start) & (result.peaks < stop)).any()
    assert_same_outside(result.peaks, peaks, start - 25, stop + 25)
    assert np.isnan(result.rr_s[result.peaks >= stop][:1]).all()
    assert np.isnan(result.rr_s).sum() == 1 + (start > 0 and stop < len(signal))
    assert bk.detect(signal, FS, preset="paper").gaps.tolist() == [[start, stop]]


@pytest.mark.parametrize("after_the_peak", [0, 1, -3, 40])
def test_one_nan_costs_no_beat(heart, after_the_peak):
    signal, peaks = heart
    signal, where = signal.copy(), peaks[20] + after_the_peak
    signal[where] = np.nan
    result = bk.detect(signal, FS)
    assert result.gaps.tolist() == [[where, where + 1]]
    assert where not in result.peaks
    assert bk.score(result.peaks, peaks, FS, 0.01).errors == 0
    assert np.isnan(result.rr_s).sum() == 2


def test_the_rest_between_slow_noiseless_beats_is_no_gap():
    recording = bk.simulate(30, 32, muscle_uv=0, sway_uv=0)
    result = bk.detect(np.round(recording.signal[recording.beats[0] - 100 :]), FS)
    assert len(result.gaps) == 0
    assert result.heart_rate_bpm == pytest.approx(32, abs=1)


def test_clipped_beats_stay(heart):
    signal, peaks = heart
    rail = 0.55 * np.median(signal[peaks])
    result = bk.detect(np.clip(signal, -rail, rail), FS)
    score = bk.score(result.peaks, peaks, FS, 0.05)
    assert len(score.false_beats) == 0 and len(score.misses) <= 1
    for miss in score.misses:  # on a high sway, the rail leaves next to nothing of a beat
        assert rail - signal[miss - 25] < 0.2 * np.median(signal[peaks])
    assert says(result, "clipped")


@pytest.mark.parametrize("size", [1, 20])
def test_back_to_normal_after_a_noisy_start(heart, size):
    signal, peaks = heart
    signal = signal.copy()
    signal[:1250] += size * 2000 * np.random.default_rng(0).standard_normal(1250)
    assert_same_outside(bk.detect(signal, FS).peaks, peaks, 0, 1250 + few_beats(peaks))


@pytest.mark.parametrize("height", [3e4, -3e4, 1e7, 1e100, 1e300])
@pytest.mark.parametrize("where", [200, 3059, 7000])
def test_back_to_normal_after_a_huge_spike(heart, height, where):
    signal, peaks = heart
    signal = signal.copy()
    signal[where : where + 3] += height
    assert_same_outside(bk.detect(signal, FS).peaks, peaks, where - 170, where + few_beats(peaks))


@pytest.mark.parametrize("factor", [0.05, 0.3, 3, 10])
def test_back_to_normal_after_a_change_in_amplitude(heart, factor):
    signal, peaks = heart
    signal = signal * np.where(np.arange(len(signal)) < 6000, 1, factor)
    assert_same_outside(bk.detect(signal, FS).peaks, peaks, 5850, 6000 + few_beats(peaks))


def test_a_pause_holds_no_beats():
    recording = bk.simulate(40, 70, muscle_uv=0, sway_uv=0)
    start, stop = recording.beats[[15, 21]] + 140
    signal = recording.signal.copy()
    signal[start:stop] = 0
    signal += 10 * np.random.default_rng(0).standard_normal(len(signal))
    beats = recording.beats[(recording.beats < start) | (recording.beats > stop)]
    assert bk.score(bk.detect(signal, FS).peaks, beats, FS).errors == 0


@pytest.mark.parametrize("t_over_r", [0.3, 1.2, 1.6, -1.2])
@pytest.mark.parametrize("bpm", [30, 40, 60, 80, 110, 140, 180, 220])
def test_one_mark_per_beat_on_the_r_wave_from_first_to_last(bpm, t_over_r):
    recording = bk.simulate(40, bpm, t_over_r=t_over_r, s_over_r=0.4, muscle_uv=15, seed=bpm)
    start, stop = recording.beats[1] - 30, recording.beats[-2] + 30
    result = bk.detect(recording.signal[start:stop], FS)
    assert len(result.peaks) == len(recording.beats) - 2
    assert abs(result.peaks + start - recording.beats[1:-1]).max() <= 2
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("bpm", "claimed_fs"), [(60, 60), (50, 100), (70, 1000), (160, 500), (160, 2000)]
)
def test_an_implausible_heart_rate_questions_the_sampling_rate(bpm, claimed_fs):
    result = bk.detect(bk.simulate(60, bpm).signal, claimed_fs)
    assert says(result, f"sampling rate ({claimed_fs} Hz) may be wrong")


@pytest.mark.parametrize(
    "dress",
    [
        list,
        tuple,
        pd.Series,
        pd.DataFrame,
        np.float32,
        np.int16,
        np.ma.masked_invalid,
        lambda x: x[:, None],
        lambda x: x[None],
        lambda x: np.repeat(x, 2)[::2],
        lambda x: x.astype(">f8"),
    ],
)
def test_containers_are_accepted_and_never_modified(dress):
    plain = np.round(bk.simulate(10).signal)
    given = dress(plain.copy())
    assert np.array_equal(bk.detect(given, FS).peaks, bk.detect(plain, FS).peaks)
    assert np.array_equal(np.ravel(given), plain)
    assert not isinstance(given, np.ndarray) or given.flags.writeable


@pytest.mark.parametrize("preset", ["paper", "robust"])
@pytest.mark.parametrize(
    ("signal", "cause"),
    [
        ([], "empty"),
        ([1, 2, 3], "too short"),
        (5.0, "too short"),
        (np.full(5000, 7), "flat"),
        (np.full(5000, np.nan), "missing"),
        (np.ones((5000, 2)), "choose one channel"),
        ("ecg.csv", "real numbers"),
        (np.ones(5000, complex), "real numbers"),
        ([[1, 2], [3]], "real numbers"),
        (np.broadcast_to(np.int8(0), 200_000_001), "limit"),
    ],
)
def test_unusable_input_names_its_cause(signal, cause, preset):
    with pytest.raises(bk.InputError, match=cause):
        bk.detect(signal, FS, preset=preset)


NOT_A_HEART = {
    "white": lambda t, noise: noise,
    "brown": lambda t, noise: noise.cumsum(),
    "muscle": lambda t, noise: sosfilt(butter(2, (15, 90), "band", fs=FS, output="sos"), noise),
    "hum": lambda t, noise: np.sin(2 * np.pi * 50 * t) + 0.02 * noise,
    "sine": lambda t, noise: np.sin(7 * t + noise[0]),
    "square": lambda t, noise: np.sign(np.sin(7 * t)) + 0.005 * noise,
    "pulses": lambda t, noise: (t % 1 < 0.12) + 0.002 * noise,
}


@pytest.mark.parametrize("kind", NOT_A_HEART)
@pytest.mark.parametrize("duration_s", [10, 60, 600])
def test_what_is_not_a_heart_gives_no_beats_and_a_warning(kind, duration_s):
    for seed in range(3):
        noise = np.random.default_rng(seed).standard_normal(duration_s * FS)
        signal = NOT_A_HEART[kind](np.arange(len(noise)) / FS, noise)
        result = bk.detect(signal, FS)
        assert (len(result.peaks), result.heart_rate_bpm) == (0, None)
        assert says(result, "No heartbeat")


def test_a_short_ecg_in_long_noise_is_kept_with_a_warning():
    recording = bk.simulate(30, 70)
    noise = 300 * np.random.default_rng(0).standard_normal(300 * FS)
    result = bk.detect(np.concatenate([noise, recording.signal]), FS)
    assert bk.score(result.peaks, recording.beats[3:] + len(noise), FS).errors == 0
    assert result.peaks[0] > len(noise)
    assert says(result, "loose lead")
    unchecked = bk.ROBUST.replace(report_noise=False)
    assert says(bk.detect(result.recording, preset=unchecked), "Fewer than half")


@pytest.mark.parametrize("bpm", [30, 50, 120])
def test_wherever_a_recording_starts_and_ends_no_beat_is_lost_or_invented(bpm):
    recording = bk.simulate(25, bpm, t_over_r=1.3, seed=1)
    for shift in range(0, 500, 7):
        start, stop = 200 + shift, 4000 + 2 * shift
        peaks = bk.detect(recording.signal[start:stop], FS).peaks + start
        beats = recording.beats[(recording.beats > start - 25) & (recording.beats < stop + 25)]
        for found, wanted in ((peaks, beats), (beats, peaks)):
            whole = wanted[(wanted > start + 25) & (wanted < stop - 25)]
            assert abs(whole[:, None] - found).min(axis=1).max() <= 2


def test_narrow_pulses_with_nothing_between_them_are_questioned():
    time_s = np.arange(30 * FS) / FS
    result = bk.detect(np.exp(-0.5 * ((time_s % 0.8 - 0.4) / 0.012) ** 2), FS)
    assert says(result, "trigger or test pulses")
