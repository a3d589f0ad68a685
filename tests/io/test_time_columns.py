"""Rates and gaps from columns of times. Each value is its own true time, so a shift shows."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayeslope_kit as bk
from bayeslope_kit.io import MissingRateError, read_upload


def wave(times_s):
    return np.sin(2 * np.pi * 1.3 * times_s)


def read_rows(stamps, times_s, head="time,ecg", **options):
    lines = [head, *(f"{s},{v:.5f}" for s, v in zip(stamps, wave(times_s), strict=True))]
    return read_upload([("ecg.csv", "\n".join(lines).encode())], **options)


def assert_on_time(recording, samples=0.01):
    """Every sample is within so many samples of where it belongs."""
    error = np.nanmax(np.abs(recording.signal - wave(recording.time_s)))
    assert error < 2 * np.pi * 1.3 * samples / recording.fs + 1e-5


@given(
    fs=st.sampled_from([60, 128, 130.6, 250, 360, 512.508, 976.5, 2000, 10_000]),
    per_second=st.sampled_from([1, 10**3, 10**6, 10**9]),
    start_s=st.sampled_from([0, 1_700_000_000]),
    gap=st.sampled_from([0, 40, 1500]),
)
def test_rounded_times_in_any_unit_give_the_rate_and_the_gap(fs, per_second, start_s, gap):
    numbers = np.concatenate([np.arange(2500), np.arange(2500, 6000) + gap])
    times_s = numbers / fs
    stamps = np.round(times_s + start_s, 3 if fs < 3000 else 5) * per_second
    recording = read_rows([f"{stamp:.5f}" for stamp in stamps], times_s)
    assert recording.fs == pytest.approx(fs, rel=5e-4)
    assert np.isnan(recording.signal).sum() == pytest.approx(gap, abs=1 + fs / 1000 if gap else 0)
    assert np.isfinite(recording.signal).sum() == 6000


@pytest.mark.parametrize("fs", [250, 360, 1000])
def test_single_lost_rows_are_gaps(fs):
    numbers = np.delete(np.arange(5000), [1000, 3000, 3001])
    recording = read_rows(np.round(numbers / fs, 3), numbers / fs)
    assert recording.fs == fs
    assert np.flatnonzero(np.isnan(recording.signal)).tolist() == [1000, 3000, 3001]


def test_uneven_times_are_put_on_an_even_grid():
    steps_ms = np.random.default_rng(0).integers(5, 11, 4000) + np.repeat([0, 3], 2000)
    ms = np.cumsum(steps_ms) - steps_ms[0]
    ms[3000:] += 2000
    recording = read_rows(ms, ms / 1000)
    assert recording.fs == pytest.approx(1000 / steps_ms.mean(), rel=1e-3)
    assert np.isnan(recording.signal).sum() / recording.fs == pytest.approx(2, abs=0.02)
    assert_on_time(recording, 0.1)


def test_times_of_arrival_in_bursts_leave_the_samples_alone():
    numbers = np.arange(73 * 100)
    delays_s = np.random.default_rng(0).uniform(0, 0.08, 100)
    delays_s[40] = 0.5  # a stall, made up for by the next packet
    stamps = (numbers // 73 * 73) / 130 + np.repeat(delays_s, 73) + numbers % 73 * 2e-5
    recording = read_rows(stamps, numbers / 130)
    assert recording.fs == pytest.approx(130, rel=3e-3)
    np.testing.assert_allclose(recording.signal, wave(numbers / 130), atol=1e-5)


def test_a_lost_packet_is_a_gap():
    numbers = np.delete(np.arange(16 * 300), range(1600, 1616))
    recording = read_rows(numbers // 16 * 80, numbers / 200)
    assert (recording.fs, np.isnan(recording.signal).sum()) == (200, 16)
    assert_on_time(recording)


@pytest.mark.parametrize("row", [1, 900, 1998])
@pytest.mark.parametrize("stamp", ["", "x", "12", "99912345"])
def test_one_garbled_time_changes_nothing(row, stamp):
    stamps = [stamp if i == row else 50_000 + 4 * i for i in range(2000)]
    recording = read_rows(stamps, np.arange(2000) / 250)
    assert (recording.fs, len(recording.signal)) == (250, 2000)
    assert_on_time(recording)


@pytest.mark.parametrize(("row", "stamp"), [(0, ""), (0, "12"), (0, "999123"), (1999, "57")])
def test_a_log_may_start_or_end_in_the_middle_of_a_time(row, stamp):
    stamps = [stamp if i == row else 50_000 + 4 * i for i in range(2000)]
    assert_on_time(read_rows(stamps, np.arange(2000) / 250))


def test_a_clock_that_restarts_gives_a_gap_and_a_warning():
    times_s = np.tile(np.arange(2000) / 250, 2)
    recording = read_rows(times_s, times_s)
    assert (recording.fs, np.isnan(recording.signal).sum()) == (250, 250)
    assert any(note.startswith("Warning") and "start again" in note for note in recording.notes)


@pytest.mark.parametrize("period", [256, 10**6])
def test_a_sample_counter_shows_lost_samples(period):
    numbers = np.delete(np.arange(3000), range(1010, 1040))
    recording = read_rows(numbers % period, numbers / 250, "index,ecg", fs=250)
    assert np.isnan(recording.signal).sum() == 30
    assert_on_time(recording)


def test_shuffled_rows_are_refused():
    times_s = np.random.default_rng(0).permutation(2000) / 250
    with pytest.raises(bk.InputError, match="out of order"):
        read_rows(times_s, times_s, "time (s),ecg", fs=250)


def test_a_rate_out_of_range_is_refused_with_the_range():
    times_s = np.arange(500) / 25
    with pytest.raises(MissingRateError, match=r"25 Hz and so outside .*60 Hz to 10000 Hz"):
        read_rows(times_s, times_s)


def test_a_jump_of_years_is_refused_and_not_filled():
    times_s = np.arange(2000) / 250
    with pytest.raises(bk.InputError, match="limit"):
        read_rows(times_s + np.repeat([0, 1.7e9], 1000), times_s)
