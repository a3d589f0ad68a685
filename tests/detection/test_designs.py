"""The three designs end to end: causality, the hand-over, and the promises of `detect`."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import bayeslope_kit as bk
from bayeslope_kit.detection import DESIGNS, SPECS

every_design = pytest.mark.parametrize("design", DESIGNS)
both_presets = pytest.mark.parametrize("preset", ["paper", "robust"])


def hard(fs=250, seed=0):
    return bk.simulate(
        40,
        175,
        fs=fs,
        amplitude_swing=0.3,
        muscle_uv=90,
        spikes_per_min=15,
        ectopic_share=0.03,
        seed=seed,
    )


@every_design
@both_presets
@pytest.mark.parametrize("fs", [250, 130.6, 1000])
def test_cutting_a_signal_short_changes_no_beat_older_than_the_delay(design, preset, fs):
    for recording in (hard(fs), bk.simulate(40, 45, fs=fs, muscle_uv=60, ectopic_share=0.1)):
        whole = bk.detect(recording.signal, fs, design, preset)
        for cut_s in np.arange(9, 40, 0.83):
            part = bk.detect(recording.signal[: round(cut_s * fs)], fs, design, preset)
            settled = (cut_s - whole.parameters.delay_s) * fs
            assert np.array_equal(
                part.peaks[part.peaks < settled], whole.peaks[whole.peaks < settled]
            )


@every_design
@both_presets
@pytest.mark.parametrize("fs", [128, 250, 360, 1000])
def test_peaks_sit_on_the_r_wave_at_the_callers_rate(design, preset, fs):
    recording = bk.simulate(20, 90, fs=fs, muscle_uv=0)
    result = bk.detect(recording.signal, fs, design, preset)
    score = bk.score(result.peaks, recording.beats, fs)
    assert result.peaks.dtype == np.int64
    assert score.errors == 0
    assert abs(score.offsets_ms).max() <= 1000 / fs + 1e-6


@both_presets
def test_bayeslope_runs_on_triggered_windows_and_nowhere_else(preset):
    recording = bk.simulated_cohort().recordings[10]
    result = bk.detect(recording.signal, 250, "adaptive", preset, trace=True)
    if preset == "robust":
        recording = bk.simulate(40, 150, ectopic_share=0.03)
        result = bk.detect(recording.signal, 250, "adaptive", preset, trace=True)
    assert 0 < result.triggered_share < 1
    assert not result.flagged[0]
    assert np.array_equal(result.triggered, result.flagged | np.append(result.flagged[1:], False))
    ran = np.isfinite(result.trace.slope)
    for w, triggered in enumerate(result.triggered):
        # BayeSlope may finish a QRS, 140 ms at most, that was open when its window ended.
        assert (ran[437 * w + 37 : 437 * (w + 1)] == triggered).all()


@both_presets
def test_no_beat_is_lost_or_doubled_where_the_detectors_meet(preset):
    # Tails this narrow hand over at random, and over many seeds beats land on every seam.
    p = (bk.PAPER if preset == "paper" else bk.ROBUST).replace(tail_low=0.97, tail_high=1.03)
    on_a_seam = 0
    for seed in range(12):
        recording = bk.simulate(
            240,
            120 + 5 * seed,
            rr_variability=0.008,
            amplitude_swing=0.02,
            t_over_r=0.15,
            sway_uv=30,
            seed=seed,
        )
        result = bk.detect(recording.signal, 250, preset=p)
        assert bk.score(result.peaks, recording.beats[3:-3], 250).errors == 0
        seams = 437 * (np.flatnonzero(np.diff(result.triggered)) + 1)
        on_a_seam += (abs(recording.beats[:, None] - seams) <= 5).sum()
    assert on_a_seam > 20


def test_each_beat_names_its_detector():
    recording = hard()
    results = {d: bk.detect(recording.signal, 250, d, "paper") for d in DESIGNS}
    assert not results["reward"].from_bayeslope.any()
    assert results["bayeslope"].from_bayeslope.all()
    assert [results[d].triggered_share for d in DESIGNS[:2]] == [0, 1]
    adaptive = results["adaptive"]
    assert np.isin(adaptive.peaks[~adaptive.from_bayeslope], results["reward"].peaks).all()


@both_presets
def test_tracing_changes_no_beat(preset):
    plain, traced = (bk.detect(hard().signal, 250, preset=preset, trace=t) for t in (False, True))
    assert plain.trace is None
    assert np.array_equal(plain.peaks, traced.peaks)
    np.testing.assert_allclose(traced.trace.signal, hard().signal, atol=1e-2)


def test_the_kernels_give_the_same_beats_with_the_jit_off():
    program = (
        "import json, bayeslope_kit as bk; x = bk.simulated_cohort().recordings[33].signal;"
        f"print(json.dumps([bk.detect(x, 250, d, p).peaks.tolist() for d in {DESIGNS} "
        "for p in ('paper', 'robust')]))"
    )
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", program], env=environment
    )
    x = bk.simulated_cohort().recordings[33].signal
    assert json.loads(printed) == [
        bk.detect(x, 250, d, p).peaks.tolist() for d in DESIGNS for p in ("paper", "robust")
    ]


@pytest.mark.parametrize("bpm", [60, 100, 150, 180])
def test_robust_sees_into_the_blind_spot(bpm):
    recording = bk.simulate(30, bpm, amplitude_swing=0, muscle_uv=10, sway_uv=0)
    gain = np.interp(np.arange(7500), recording.beats, np.resize([1, 0.4], len(recording.beats)))
    blind = bk.ROBUST.replace(review=False)
    for seeing in (bk.ROBUST, blind.replace(blind_spot_check=True, long_window_s=0.85)):
        peaks = bk.detect(recording.signal * gain, 250, preset=seeing).peaks
        assert bk.score(peaks, recording.beats[2:-2], 250).errors == 0
    if bpm >= 150:
        peaks = bk.detect(recording.signal * gain, 250, preset=blind).peaks
        assert bk.score(peaks, recording.beats, 250).sensitivity < 60


@pytest.mark.parametrize("rule", ["intensity", "online"])
def test_moving_tails_narrow_on_a_fast_steady_heart(rule):
    recording = bk.simulate(60, 170, amplitude_swing=0.35)
    tails = bk.detect(
        recording.signal, 250, preset=bk.ROBUST.replace(tails_rule=rule), trace=True
    ).trace.tails
    assert tails[0].tolist() == [0.65, 1.46]
    assert np.median(tails[:, 0]) > 0.85
    assert np.median(tails[:, 1]) <= 1.15


def check_promises(result, n):
    assert (np.diff(result.peaks) > 0).all()
    assert ((result.peaks >= 0) & (result.peaks < n)).all()
    assert len(result.from_bayeslope) == len(result.rr_s) == len(result.peaks)
    assert 0 <= result.triggered_share <= 1
    for start, stop in result.gaps:
        assert not ((result.peaks >= start) & (result.peaks < stop)).any()


@both_presets
@given(
    arrays(float, st.integers(0, 1500)),
    st.sampled_from([60, 130.6, 250, 999.9]),
    st.sampled_from(DESIGNS),
)
@pytest.mark.filterwarnings("error")
def test_any_numbers_give_a_result_or_a_clear_refusal(preset, signal, fs, design):
    try:
        result = bk.detect(signal, fs, design, preset, trace=True)
    except bk.InputError as error:
        assert "short" in str(error) or "flat" in str(error) or "empty" in str(error)
    else:
        check_promises(result, len(signal))


@given(st.data())
def test_any_allowed_parameters_give_a_valid_result(data):
    values = {
        name: data.draw(
            st.sampled_from(spec.choices or (spec.low, getattr(bk.PAPER, name), spec.high))
        )
        for name, spec in SPECS.items()
    }
    for pair in (("lower_threshold", "upper_threshold"), ("sigma_min_s", "sigma_max_s")):
        values.update(zip(pair, sorted(values[name] for name in pair), strict=True))
    signal = hard().signal[: data.draw(st.integers(250, 5000))]
    for design in DESIGNS:
        check_promises(
            bk.detect(signal, 250, design, bk.Parameters(**values), trace=True), len(signal)
        )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tail_low": 1.2}, "tail_low must be a number from 0.3 to 0.99"),
        ({"window_s": float("nan")}, "window_s"),
        ({"window_s": "2"}, "window_s"),
        ({"rr_history": 2.5}, "whole number"),
        ({"mirror": 1}, "False or True"),
        ({"filter": "fir"}, "'morphological' or 'bandpass'"),
        ({"lower_threshold": 0.6}, "must not exceed upper_threshold"),
        ({"tail_lo": 0.7}, "nearest is 'tail_low'"),
    ],
)
def test_bad_parameters_are_named(changes, message):
    with pytest.raises(bk.InputError, match=message):
        bk.PAPER.replace(**changes)


def test_every_result_names_its_preset():
    signal = hard().signal
    presets = ("paper", bk.ROBUST, bk.PAPER.replace(tail_low=0.8))
    assert [bk.detect(signal, 250, preset=p).preset for p in presets] == [
        "paper",
        "robust",
        "custom",
    ]
    assert bk.detect(signal, 250).preset == "robust"
    for arguments in (
        {"design": "fast"},
        {"design": ["reward"]},
        {"preset": "best"},
        {"preset": None},
    ):
        with pytest.raises(ValueError, match="Unknown"):
            bk.detect(signal, 250, **arguments)


def test_robust_does_not_wake_bayeslope_for_a_stub_of_a_last_window():
    recording = bk.simulate(14.1, 60, amplitude_swing=0.02, seed=1)
    assert recording.beats[-1] < 8 * 437
    assert bk.detect(recording.signal, 250, preset="paper").flagged[-1]
    assert not bk.detect(recording.signal, 250).triggered.any()
