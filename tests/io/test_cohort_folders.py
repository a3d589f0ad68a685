"""Folders of labelled recordings."""

import numpy as np
import pytest
import wfdb

import bayeslope_kit as bk
from bayeslope_kit.datasets import example_files
from bayeslope_kit.io import MissingRateError

ECG = bk.simulate(4, 150, seed=7)
SIGNAL = "".join(f"{uv:.0f},\n" for uv in ECG.signal)
BEATS = "sample\n" + "".join(f"{beat}\n" for beat in ECG.beats)
NAMES = ("sub2_seg1", "sub2_seg5", "sub10_seg1")


def write(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def assert_is_the_dataset(cohort):
    assert [(r.subject, r.phase) for r in cohort] == [("sub2", 1), ("sub2", 5), ("sub10", 1)]
    for recording in cohort:
        assert recording.fs == 250
        np.testing.assert_allclose(recording.signal, ECG.signal, atol=0.51)
        np.testing.assert_array_equal(recording.beats, ECG.beats)


def test_csv_files_with_their_beats(tmp_path):
    for name in NAMES:
        write(tmp_path, {f"{name}.csv": SIGNAL, f"{name}.beats.csv": BEATS, "notes.csv": "a"})
    assert_is_the_dataset(bk.read_cohort(tmp_path, 250))
    with pytest.raises(MissingRateError):
        bk.read_cohort(tmp_path)


def test_wfdb_records_are_subjects_and_may_be_simulated(tmp_path):
    for name in ("10", "9"):
        options = {"write_dir": str(tmp_path), "fmt": ["16"], "comments": ["simulated"]}
        wfdb.wrsamp(name, 250, ["uV"], ["II"], ECG.signal[:, None].astype(float), **options)
        wfdb.wrann(name, "atr", ECG.beats, ["V"] * len(ECG.beats), write_dir=str(tmp_path))
    cohort = bk.read_cohort(tmp_path)
    assert cohort.subjects == ("9", "10")
    assert cohort.simulated and "simulated" in cohort.provenance
    with pytest.raises(bk.InputError, match="overrides 250 Hz"):
        bk.read_cohort(tmp_path, 360)


@pytest.mark.parametrize(
    ("beats", "message"),
    [
        ("sample\n5\n99999\n", "outside"),
        ("time\n0.52\n", "Line 2"),
        ("5\nx\n", "Line 2"),
        ("", "no"),
    ],
)
def test_labels_that_do_not_fit_stop_a_cohort_but_not_a_single_reading(tmp_path, beats, message):
    write(tmp_path, {"a.csv": SIGNAL, "a.beats.csv": beats})
    with pytest.raises(bk.InputError, match=message):
        bk.read_cohort(tmp_path, 250)
    assert bk.read(tmp_path / "a.csv", 250).beats is None


def test_a_folder_without_labels_says_what_it_needs(tmp_path):
    write(tmp_path, {"a.csv": SIGNAL})
    with pytest.raises(bk.InputError, match=r"NAME\.beats\.csv"):
        bk.read_cohort(tmp_path, 250)


def test_the_examples_open_unaided_and_say_that_they_are_simulated():
    recordings = [bk.read(file) for file in example_files()]
    assert len(recordings) >= 4
    for recording in recordings:
        assert recording.simulated
        assert 60 < bk.detect(recording.signal, recording.fs).heart_rate_bpm < 190
