"""Each stage against scipy, a hand-worked case, or a literal reading of the method."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, signal

import bayeslope_kit as bk
from bayeslope_kit import detection
from bayeslope_kit.detection._error_test import in_error
from bayeslope_kit.detection._resampling import resample
from bayeslope_kit.detection._reward import _width_rule, reward, thresholds
from bayeslope_kit.detection.robust._bandpass import bandpass_filter, bandpass_taps


def walk(n, seed=0):
    return (np.random.default_rng(seed).standard_normal(n).cumsum() * 20).astype(np.float32)


@given(st.integers(1, 400), st.integers(0, 60), st.integers(0, 99))
def test_erosion_and_dilation_match_scipy(n, half, seed):
    x, width = walk(n, seed), 2 * half + 1
    assert np.array_equal(
        detection.erode(x, width), ndimage.minimum_filter1d(x, width, mode="nearest")
    )
    assert np.array_equal(
        detection.dilate(x, width), ndimage.maximum_filter1d(x, width, mode="nearest")
    )


def test_morphological_filter_matches_scipy_across_blocks():
    x = walk(40_000)
    level = x - ndimage.grey_closing(ndimage.grey_opening(x, 51), 75)
    element = np.array([0, 1, 5, 1, 0.0])
    closed = ndimage.grey_erosion(ndimage.grey_dilation(level, structure=element), 5)
    opened = ndimage.grey_dilation(ndimage.grey_erosion(level, structure=element), 5)
    ours = detection.morphological_filter(x, bk.PAPER)
    np.testing.assert_allclose(ours[130:-130], ((closed + opened) / 2)[130:-130], atol=1e-3)


def test_bandpass_is_its_taps_with_no_delay_and_passes_only_the_qrs_band():
    x, taps = walk(20_000), bandpass_taps(8.0, 35.0, 0.2)
    expected = ndimage.convolve1d(x.astype(float), taps.astype(float), mode="nearest")
    np.testing.assert_allclose(bandpass_filter(x, bk.ROBUST), expected, atol=5e-3)
    gain = abs(signal.freqz(taps, worN=[0.5, 8, 21, 35, 50, 60], fs=250)[1])
    np.testing.assert_allclose(gain, [0, 0.5, 1, 0.5, 0, 0], atol=0.03)
    assert not bandpass_filter(np.full(500, 1234.5), bk.ROBUST).any()


def test_relative_energy_matches_its_definition():
    x = np.random.default_rng(1).standard_normal(20_000).astype(np.float32)
    x[5000:6000] = 0
    short, long = (np.convolve(x.astype(float) ** 2, np.ones(n), "same") for n in (35, 237))
    expected = x * np.divide(short, long, out=np.zeros(len(x)), where=long > 0)
    np.testing.assert_allclose(detection.relative_energy(x, bk.PAPER), expected, atol=1e-5)


def test_reward_thresholds_and_a_peak_that_spans_two_windows():
    x = np.zeros(874, np.float32)
    x[100], x[250], x[434:441] = 100, 30, (50, 60, 70, 80, 90, 80, 70)
    upper, lower = thresholds(x, bk.PAPER)
    mean = 310 / 437
    assert (upper[0], lower[0]) == pytest.approx(
        (mean + 0.4 * (100 - mean), mean + 0.15 * (100 - mean))
    )
    positions, widths, _ = reward(x, upper, lower, bk.PAPER)
    assert (positions.tolist(), widths.tolist()) == ([100, 438], [1, 7])


def test_mirrored_thresholds_find_a_downward_peak():
    x = np.zeros(437, np.float32)
    x[100], x[300] = -100, 20
    for p, expected in ((bk.PAPER, 300), (bk.PAPER.replace(mirror=True), 100)):
        assert reward(x, *thresholds(x, p), p)[0].tolist() == [expected]


@pytest.mark.parametrize(
    ("distance", "widths", "kept"),
    [
        (130, (5, 20), [True, True]),
        (100, (13, 20), [True, False]),
        (100, (31, 20), [False, True]),
        (100, (20, 20), [True, True]),
        (50, (20, 20), [True, False]),
        (50, (31, 20), [False, True]),
    ],
)
def test_width_rule(distance, widths, kept):
    positions = np.array([10, 10 + distance])
    assert _width_rule(positions, np.array(widths), 62.5, 125.0, 0.65, 1.54).tolist() == kept


def test_error_test_sees_a_missed_beat_and_an_empty_window():
    peaks = np.array([0, 100, 200, 400, 500, 600, 700])
    assert detection.rr_ratios(peaks).tolist() == [1, 2, 0.5, 1, 1]
    verdicts = [in_error(peaks, n, n + 1, 0.65, 1.46) for n in range(7)]
    assert verdicts == [False, False, False, True, True, False, False]
    assert in_error(peaks, 6, 6, 0.65, 1.46)


def test_leave_one_out_tails_never_see_their_own_subject():
    ratios = {"steady": np.ones(50), "also steady": np.ones(50), "wild": np.tile([0.5, 2.0], 25)}
    learnt = detection.leave_one_out_tails(ratios)
    assert (learnt["wild"], learnt["steady"]) == ((1, 1), (0.5, 2))
    with pytest.raises(bk.InputError, match="two subjects"):
        detection.leave_one_out_tails({"alone": np.ones(5)})


def test_sigmoid_keeps_low_and_rises_to_high():
    assert detection.sigmoid(10.0, 400.0, 10.0) == pytest.approx(10, rel=1e-4)
    assert detection.sigmoid(100.0, 400.0, 10.0) == pytest.approx(400)
    assert detection.prior(230.0, 200.0, 30.0) == pytest.approx(math.exp(-0.5), rel=1e-4)


@pytest.mark.parametrize("number", [12, 33, 76])
def test_bayeslope_trace_obeys_the_formulas_despite_its_shortcuts(number):
    recording = bk.simulated_cohort().recordings[number]
    t = bk.detect(recording.signal, 250, "bayeslope", "paper", trace=True).trace
    gain = 1 / t.low[1]  # the low centroid starts at 1 µV of the rescaled signal
    x, v, high, low = (gain * row[1:] for row in (t.slope, t.normalised, t.high, t.low))
    np.testing.assert_allclose(x, gain * abs(np.diff(t.relen)), atol=1e-3)
    assert high[0] == pytest.approx(np.percentile(x[:873], 99), rel=1e-5)
    b = high / (1 + np.exp(-np.log((high - low) / 2) / (2 * low) * (x - low))) ** np.log2(
        high / low
    )
    np.testing.assert_allclose(v, np.maximum(x, b * t.prior[1:]), rtol=0.03, atol=0.2)
    np.testing.assert_allclose(gain * t.sigmoid[1:], b, rtol=1e-4, atol=1e-4)
    is_high = abs(v - high) < abs(v - low)
    assert np.array_equal(is_high, t.label[1:] == 1)
    for centroid, members in ((high, is_high[:-1]), (low, ~is_high[:-1])):
        assert centroid[-1] == pytest.approx(np.mean([centroid[0], *v[:-1][members]]))
    assert (v > 2 * x).any()


def test_the_prior_peaks_one_interval_after_the_last_beat():
    recording = bk.simulate(10, 100, rr_variability=0, muscle_uv=0, sway_uv=0, amplitude_swing=0)
    trace = bk.detect(recording.signal, 250, "bayeslope", "paper", trace=True).trace
    beat = recording.beats[8]
    assert trace.prior[beat - 60 : beat + 10].argmax() == pytest.approx(60, abs=2)
    assert trace.prior[beat - 10] == pytest.approx(math.exp(-0.5), abs=0.13)  # σ is held at 40 ms


@pytest.mark.parametrize(
    ("fs", "up", "down"), [(60, 25, 6), (360, 25, 36), (1000, 1, 4), (130.6, 1250, 653)]
)
def test_resampling_matches_scipy(fs, up, down):
    x = walk(5001)
    resampled, rate_hz = resample(x, fs)
    np.testing.assert_allclose(
        resampled, signal.resample_poly(x, up, down, padtype="edge"), atol=5e-3
    )
    assert rate_hz == pytest.approx(250)
