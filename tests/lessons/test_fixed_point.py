"""The centroid update in 32-bit integers, against numpy's own wrapping int32."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayeslope_kit as bk
from bayeslope_kit.course.lesson07.fixed_point import replay_fixed, replay_float32, wrap


def traced(recording, design="bayeslope"):
    return bk.detect(recording.signal, recording.fs, design, "paper", trace=True).trace


def overflow_s(trace, **options):
    replay = replay_fixed(trace, **options)
    return np.inf if replay.overflow is None else replay.time_s[replay.overflow]


@pytest.fixture(scope="module")
def trace():
    return traced(bk.simulate())


@given(st.integers(-(2**62), 2**62))
def test_wrap_keeps_what_int32_keeps(value):
    assert wrap(value) == np.int64(value).astype(np.int32)


def test_replay_matches_int32_registers_through_the_overflow(trace):
    slopes = np.round(trace.normalised[1:] * 2**16).astype(np.int32)
    c = np.round(np.array([trace.low[1], trace.high[1]]) * 2**16).astype(np.int32)
    n, history = np.ones(2, np.int32), []
    with np.errstate(over="ignore"):
        for v in slopes:
            k = int(v > (c[0] >> 1) + (c[1] >> 1))
            c[k] = int((c[k] * n[k] + v) / (n[k] + 1))
            n[k] += 1
            history.append(c.copy())
    replay = replay_fixed(trace)
    np.testing.assert_array_equal(replay.centroids_uv * 2**16, np.transpose(history))
    assert replay.centroids_uv[1, replay.overflow] < 0 < replay.centroids_uv[1, replay.overflow - 1]


def test_float32_gives_the_detectors_own_labels(trace):
    replay = replay_float32(trace)
    assert np.mean(replay.is_high != trace.label[1:]) < 1e-3
    assert replay.overflow is None


def test_overflow_comes_when_the_high_slopes_add_up_to_32768(trace):
    total_uv = trace.high[1] + np.nancumsum(trace.normalised * trace.label)
    assert overflow_s(trace) == pytest.approx(trace.time_s[np.argmax(total_uv >= 2**15)], abs=0.02)
    assert overflow_s(trace, uv_per_unit=2) == pytest.approx(overflow_s(trace) / 2, rel=0.2)
    assert overflow_s(trace, fraction_bits=15) == pytest.approx(2 * overflow_s(trace), rel=0.2)


@pytest.mark.parametrize(("update", "differing"), [("step", 0.001), ("capped", 0.01)])
def test_repairs_last_five_real_minutes(update, differing):
    trace = traced(bk.real_recording())
    repaired = replay_fixed(trace, 1000, update=update)
    assert repaired.overflow is None
    assert np.mean(repaired.is_high != replay_float32(trace, 1000).is_high) < differing


def test_overflow_on_the_papers_subjects_brackets_its_15_s(real_data):
    times_s = [overflow_s(traced(r)) for r in bk.read_cohort(real_data / "exercise", fs=250)]
    assert np.percentile(times_s, (0, 50, 100)) == pytest.approx((7.9, 10.5, 24.2), abs=0.3)


def test_overflow_on_the_simulated_cohort():
    times_s = [overflow_s(traced(r)) for r in bk.simulated_cohort()]
    assert np.percentile(times_s, (0, 50, 100)) == pytest.approx((6.8, 11.1, 18.3), abs=0.3)


def test_bad_input(trace):
    for options in ({"fraction_bits": 31}, {"update": "mean"}):
        with pytest.raises(bk.InputError, match="fraction bits"):
            replay_fixed(trace, **options)
    with pytest.raises(bk.InputError, match="never ran"):
        replay_fixed(traced(bk.simulate(), "reward"))
