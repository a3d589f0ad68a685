"""`bayeslope detect`, and the formats that it writes."""

import csv
import io
import json
import os
from dataclasses import replace

import numpy as np
import pytest
import wfdb
from PIL import Image

import bayeslope_kit as bk
from bayeslope_kit.cli import main
from bayeslope_kit.io import result_csv, write_file

ECG = bk.simulate(12, 75, fs=130.5, rr_variability=0, seed=8)


@pytest.fixture
def detect(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    np.savetxt("ecg.csv", ECG.signal, "%.1f")

    def run(*options, file="ecg.csv"):
        status = main(["detect", file, *options])
        return status, *capsys.readouterr()

    return run


def test_csv_goes_to_stdout_and_the_report_to_stderr(detect):
    status, out, err = detect("--fs", "130.5")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert status == 0
    released = "sample,time_s,rr_s,heart_rate_bpm,detector,design,preset,recording"
    assert out.startswith(f"{released},doubtful,from_review\n")
    np.testing.assert_allclose([int(row["sample"]) for row in rows], ECG.beats, atol=1)
    assert (rows[0]["rr_s"], rows[0]["preset"]) == ("", "robust")
    assert float(rows[5]["time_s"]) == pytest.approx(ECG.beats[5] / 130.5, abs=0.01)
    assert float(rows[5]["rr_s"]) == pytest.approx(0.8, abs=0.02)
    assert float(rows[5]["heart_rate_bpm"]) == pytest.approx(75, abs=2)
    assert "130.5 Hz" in err and "75 bpm" in err and "modelled" in err


def test_json_keeps_what_version_1_promises(detect):
    _, out, _ = detect("--fs", "130.5", "--json", "--design", "reward", "--preset", "paper")
    result = json.loads(out)
    fixed = {"format": "bayeslope-result", "version": 1, "fs": 130.5, "design": "reward"}
    fixed |= {"preset": "paper", "triggered_share": 0, "energy_basis": "modelled"}
    assert {key: result[key] for key in fixed} == fixed
    for kind, keys in {
        str: "recording channel unit",
        bool: "simulated has_heartbeat inverted",
        float: "duration_s mean_heart_rate_bpm energy_mj",
        list: "warnings notes gaps peaks rr_s heart_rate_bpm detector",
        dict: "parameters",
    }.items():
        assert {type(result[key]) for key in keys.split()} == {kind}
    assert len(result["peaks"]) == len(result["rr_s"]) == len(result["detector"]) > 10
    assert result["rr_s"][0] is None
    assert result["rr_s"][1:] == pytest.approx(np.diff(result["peaks"]) / 130.5, abs=1e-5)


def test_out_writes_each_format(detect, tmp_path):
    outs = [arg for suffix in ("csv", "json", "qrs", "png") for arg in ("--out", f"b.{suffix}")]
    assert detect("--fs", "130.5", *outs)[:2] == (0, "")
    peaks = json.loads((tmp_path / "b.json").read_text(encoding="utf-8"))["peaks"]
    marks = wfdb.rdann(str(tmp_path / "b"), "qrs")
    assert (marks.sample.tolist(), marks.fs) == (peaks, 130.5)
    assert np.loadtxt("b.csv", delimiter=",", skiprows=1, usecols=0).tolist() == peaks
    with Image.open("b.png") as picture:
        assert picture.width > 500
    assert len(list(tmp_path.iterdir())) == 5


def test_without_a_heartbeat_there_is_a_warning_and_no_rate(detect, tmp_path):
    np.savetxt("noise.csv", np.random.default_rng(0).normal(size=3000))
    status, out, err = detect("--fs", "250", "--json", "--out", "n.qrs", file="noise.csv")
    result = json.loads(out)
    assert (status, result["peaks"], result["mean_heart_rate_bpm"]) == (0, [], None)
    assert f"Warning: {result['warnings'][0]}" in err
    assert len(wfdb.rdann(str(tmp_path / "n"), "qrs").sample) == 0


def test_the_reader_s_warnings_are_in_the_json(detect):
    np.savetxt("stated.csv", ECG.signal, header="fs = 250")
    _, out, _ = detect("--fs", "130.5", "--json", file="stated.csv")
    assert "overrides 250 Hz" in json.loads(out)["warnings"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "--fs"),
        ("--fs 20", "60 Hz"),
        ("--fs nan", "60 Hz"),
        ("--fs 250 --channel 3", "channel"),
        ("--fs 250 --out b.doc", ".json"),
        ("--fs 250 --out absent/b.csv", "no folder"),
        ("--fs 250 --out ecg.csv --force", "recording itself"),
    ],
)
def test_a_refusal_is_one_line(detect, options, message):
    status, out, err = detect(*options.split())
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert message in err


def test_a_file_is_replaced_only_when_forced(detect, tmp_path):
    file = tmp_path / "b.csv"
    file.write_bytes(b"mine")
    assert detect("--fs", "130.5", "--out", "b.csv")[0] == 1
    assert file.read_bytes() == b"mine"
    assert detect("--fs", "130.5", "--out", "b.csv", "--force")[0] == 0
    assert file.read_bytes().startswith(b"sample")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    write_file(tmp_path / "b.csv", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(bk.InputError, match="No space"):
        write_file(tmp_path / "b.csv", "new", overwrite=True)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_a_file_that_appears_during_a_write_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (tmp_path / "b.csv").write_bytes(b"theirs"))
    with pytest.raises(bk.InputError, match="exists"):
        write_file(tmp_path / "b.csv", "mine")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"theirs"]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "a;=1"])
def test_a_name_is_never_a_formula(name):
    text = result_csv(replace(ECG, name=name), bk.detect(ECG.signal, ECG.fs))
    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


def test_doubt_and_the_reviews_beats_are_in_every_export(detect, monkeypatch):
    result = bk.detect(ECG.signal, ECG.fs)
    peaks, count = result.peaks.tolist(), len(result.peaks)
    doubtful = [[peaks[2], peaks[4]], [peaks[6] - 1, peaks[6] + 1]]
    result = replace(result, doubtful=np.array(doubtful), from_review=np.arange(count) == 5)
    monkeypatch.setattr("bayeslope_kit.detection.detect", lambda *_: result)
    _, out, err = detect("--fs", "130.5")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [i for i, row in enumerate(rows) if row["doubtful"] == "1"] == [2, 3, 6]
    assert [i for i, row in enumerate(rows) if row["from_review"] == "1"] == [5]
    assert [row["rr_s"] == "" for row in rows] == np.isnan(result.rr_s).tolist()
    assert f"Doubtful: {peaks[2] / 130.5:.1f} s to {peaks[4] / 130.5:.1f} s, " in err
    stored = json.loads(detect("--fs", "130.5", "--json")[1])
    assert (stored["doubtful"], stored["from_review"]) == (doubtful, result.from_review.tolist())
