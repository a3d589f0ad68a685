"""Folders of labelled recordings, and the paper's dataset from a server on loopback."""

import hashlib
import io
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import urlsplit

import numpy as np
import pytest
import requests.adapters
import wfdb

import bayeslope_kit as bk
from bayeslope_kit.cli import main
from bayeslope_kit.datasets import example_files, paper_dataset
from bayeslope_kit.io import MissingRateError

ECG = bk.simulate(4, 150, seed=7)
SIGNAL = "".join(f"{uv:.0f},\n" for uv in ECG.signal)
BEATS = "sample\n" + "".join(f"{beat}\n" for beat in ECG.beats)
NAMES = ("sub2_seg1", "sub2_seg5", "sub10_seg1")


def write(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def dataset_zip():
    labels = "".join(f"{beat},0,Rpeak\n{beat + 20},0,Tpeak\n" for beat in ECG.beats)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name in NAMES:
            root = "ECG_high_intensity_exercise"
            archive.writestr(f"{root}/ecg_segments/ecg_raw_{name}.csv", SIGNAL)
            archive.writestr(f"{root}/ecg_segments/ecg_{name}.csv", "0,\n" * 1000)
            archive.writestr(f"{root}/manual_annotations/ecg_{name}_labels.csv", labels)
    return stream.getvalue()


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


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("BAYESLOPE_DATA", str(tmp_path / "data"))
    (tmp_path / "data").mkdir()
    return tmp_path / "data"


class Record(BaseHTTPRequestHandler):
    """The DOI resolver, the record and its file. `server.fault` says what goes wrong."""

    def do_GET(self):
        self.server.paths.append(self.path)
        fault, content = self.server.fault, self.server.content
        checksum = hashlib.md5(content + b"x" * (fault == "checksum")).hexdigest()
        if self.path == "/10.5281/zenodo.5727800":
            self.send_response(302)
            self.send_header("Location", "https://zenodo.org/records/5727800")
            body = b""
        elif "/files/" in self.path:
            self.send_response(200)
            body = content
        else:
            self.send_response(503 if fault == "down" else 200)
            files = [{"filename": name, "checksum": checksum} for name in ("ECG.zip", "README.txt")]
            body = json.dumps({"id": 5727800, "files": files}).encode()
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:1000] if fault == "cut" else body)

    def log_message(self, *args):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch):
    """Every request of every test here goes to this server, whatever host it names."""
    server = HTTPServer(("127.0.0.1", 0), Record)
    server.fault, server.content, server.paths = None, dataset_zip(), []
    send = requests.adapters.HTTPAdapter.send

    def send_to_loopback(adapter, request, **options):
        local = request.copy()
        local.url = f"http://127.0.0.1:{server.server_port}{urlsplit(request.url).path}"
        response = send(adapter, local, **{**options, "proxies": {}})
        response.url = request.url
        return response

    monkeypatch.setattr(requests.adapters.HTTPAdapter, "send", send_to_loopback)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def test_nothing_downloads_unasked_and_fetch_downloads_once(data, server, capsys):
    assert paper_dataset() is None
    assert server.paths == []
    assert main(["fetch"]) == 0
    printed = capsys.readouterr()
    assert "3 segments of 2 subjects" in printed.out and "100%" in printed.err
    server.paths.clear()
    assert_is_the_dataset(paper_dataset())
    assert main(["fetch"]) == 0
    assert server.paths == []


@pytest.mark.parametrize("fault", ["down", "cut", "checksum"])
def test_a_failed_download_leaves_nothing_and_says_where_the_zip_goes(data, server, capsys, fault):
    server.fault = fault
    assert main(["fetch"]) == 1
    assert f"put it in {data}" in capsys.readouterr().err
    assert list(data.iterdir()) == []


def test_an_interrupted_download_leaves_nothing(data, monkeypatch):
    def interrupt(*args):
        raise KeyboardInterrupt

    monkeypatch.setattr("tqdm.tqdm.update", interrupt)
    assert main(["fetch"]) == 130
    assert list(data.iterdir()) == []


def test_a_zip_placed_by_hand_works_under_any_name_and_unpacked(data):
    (data / "a broken one.zip").write_bytes(b"PK")
    (data / "download (1).zip").write_bytes(dataset_zip())
    assert_is_the_dataset(paper_dataset())
    with zipfile.ZipFile(data / "download (1).zip") as archive:
        archive.extractall(data)
    (data / "download (1).zip").unlink()
    assert_is_the_dataset(paper_dataset())
    assert_is_the_dataset(bk.read_cohort(data))


def test_the_examples_open_unaided_and_say_that_they_are_simulated():
    recordings = [bk.read(file) for file in example_files()]
    assert len(recordings) >= 4
    for recording in recordings:
        assert recording.simulated
        assert 60 < bk.detect(recording.signal, recording.fs).heart_rate_bpm < 190
