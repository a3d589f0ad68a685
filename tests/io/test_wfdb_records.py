"""WFDB headers and annotations as they are found, which is not always as wfdb writes them."""

from pathlib import Path

import numpy as np
import pytest
import wfdb

import bayeslope_kit as bk
from bayeslope_kit.io import open_upload, read_upload

ECG = bk.simulate(6, 80, seed=6)
COUNTS = np.rint(ECG.signal).astype("<i2")
SIGNAL = "rec.dat 16 1/uV 16 0 0 0 0 ECG"


def files(first="rec 1 250 1500", signal=SIGNAL, encoding="utf-8"):
    return [("rec.hea", f"{first}\r\n{signal}\r\n".encode(encoding)), ("rec.dat", COUNTS.tobytes())]


@pytest.fixture
def atr(tmp_path):
    def write(samples, symbols=None, **options):
        symbols = symbols or ["N"] * len(samples)
        wfdb.wrann("rec", "atr", np.array(samples), symbols, write_dir=str(tmp_path), **options)
        return "rec.atr", (tmp_path / "rec.atr").read_bytes()

    return write


@pytest.mark.parametrize(
    "first",
    [
        "rec 1 250 0",
        "rec 1 250",
        "rec 1",
        "rec 1 2.5e2/1000(0) 1500",
        "rec 1 250 1500 10:00:00 2006",
        "rec 1 250 1500 25:61:00 12/31/2006",
        "rec 1 250 0 0:0:0 0/0/0",
        "\ufeffrec.1 1 250 1500 10:00 2006-01-02",
    ],
)
def test_any_length_or_date_with_labels_at_another_resolution(first, atr):
    recording = read_upload([*files(first), atr(4 * ECG.beats, fs=1000)])
    assert recording.fs == 250
    np.testing.assert_array_equal(recording.signal, COUNTS)
    np.testing.assert_array_equal(recording.beats, ECG.beats)


def test_labels_count_frames_whatever_rate_is_given(atr):
    parts = [*files("rec 1 125 0", SIGNAL.replace(" 16 ", " 16x2 ", 1)), atr([100, 300])]
    for fs in (None, 300):
        recording = read_upload(parts, fs)
        assert (recording.fs, recording.beats.tolist()) == (fs or 250, [200, 600])


def test_labels_beside_a_table_follow_their_resolution(atr):
    text = "\n".join(["time (ms),ecg", *(f"{4 * i},{uv}" for i, uv in enumerate(COUNTS))])
    recording = read_upload([("rec.csv", text.encode()), atr([100, 300], fs=125)])
    assert recording.beats.tolist() == [200, 600]


@pytest.mark.parametrize(
    ("unit", "encoding"), [("µV", "utf-8"), ("μV", "utf-8"), ("µV", "latin-1"), ("uV", "ascii")]
)
def test_microvolts_stay_microvolts(unit, encoding):
    recording = read_upload(files(signal=SIGNAL.replace("uV", unit), encoding=encoding))
    assert (recording.unit, recording.channel) == ("µV", "ECG")
    np.testing.assert_array_equal(recording.signal, COUNTS)


def test_names_in_capitals(tmp_path, atr):
    parts = [(name.upper(), content) for name, content in (*files(), atr(ECG.beats))]
    (folder := tmp_path / "DISC").mkdir()
    for name, content in parts:
        (folder / name).write_bytes(content)
    named = [bk.read(folder / name) for name in ("REC", "REC.HEA", "REC.DAT", "REC.ATR")]
    for recording in (read_upload(parts), *bk.read_cohort(folder), *named):
        np.testing.assert_array_equal(recording.beats, ECG.beats)


def test_annotations_that_hold_what_looks_like_a_definition(atr):
    by_chance = atr([803, 835], ["A", "N"])[1].replace(b"\x20\x04", b"\x20\x08")
    assert b"## " in by_chance
    noted = atr([0, 803, 835], ['"', "N", "N"], aux_note=["## no definition", "## nor this", ""])
    for content in (by_chance, noted[1]):
        assert read_upload([*files(), ("rec.atr", content)]).beats.tolist() == [803, 835]


def test_a_record_in_segments_is_uploaded_whole(atr):
    whole = ("ALL.HEA", b"all/4 2 250\nlayout 0\nrec 1500\n~ 250\nrec 1500\n")
    layout = ("layout.hea", b"layout 2 250 0\n~ 0 1/uV 16 0 0 0 0 ECG\n~ 0 1 16 0 0 0 0 ABP\n")
    parts = [*files("rec 1 250 0"), layout, whole, ("all.atr", atr([9, 3000])[1])]
    recording, choices = open_upload(parts)
    np.testing.assert_array_equal(recording.signal, np.r_[COUNTS, [np.nan] * 250, COUNTS])
    assert (recording.beats.tolist(), choices) == ([9, 3000], ("ECG", "ABP"))
    with pytest.raises(bk.InputError, match=r"needs layout\.hea"):
        read_upload([*files(), whole])
    with pytest.raises(bk.InputError, match="Several"):
        read_upload([*parts, ("other.hea", files()[0][1])])


@pytest.mark.parametrize(
    ("first", "signal", "field"),
    [
        ("rec one 250", SIGNAL, "number of signals"),
        ("rec 1 250,5 1500", SIGNAL, "“250,5” as the sampling rate"),
        ("rec 1 0 1500", SIGNAL, "sampling rate"),
        ("rec 1 250 -1", SIGNAL, "length"),
        ("rec 1 250 1500", "rec.dat int16", "format"),
    ],
)
def test_a_bad_field_is_named(first, signal, field):
    with pytest.raises(bk.InputError, match=field):
        read_upload(files(first, signal))


def test_it_is_read_where_no_link_may_be_made(monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "symlink_to", refuse)
    monkeypatch.setattr(Path, "hardlink_to", refuse)
    np.testing.assert_array_equal(read_upload(files()).signal, COUNTS)
