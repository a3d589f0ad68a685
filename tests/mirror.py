"""A mirror on loopback, with small simulated stand-ins for the five sets in the published layouts.

    from mirror import mirror  # the fixture: a server, an empty data folder, and their variables

    def test_it(mirror):
        mirror.fail("mitdb/101.dat", 429, times=2)
        bk.fetch("mitdb")

For another process, use `with Mirror() as mirror:` and pass on `mirror.environment(folder)`.
`python tests/mirror.py` serves until Ctrl-C, to try the kit by hand.
"""

import hashlib
import io
import tempfile
import threading
import time
import zipfile
from contextlib import suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
import wfdb
from scipy.signal import resample_poly

import bayeslope_kit as bk

ZIP = "ECG_dataset v1.zip"
SEGMENTS = [(subject, phase) for subject in (3, 7, 16) for phase in range(1, 6)]
#: Rate in Hz, length in s, leads and records. The standard rule scores from 300 s on.
PHYSIONET = {
    "mitdb": (360, 330, ("MLII", "V5"), ("100", "101", "102")),
    "nstdb": (360, 330, ("MLII", "V1"), ("118e06", "118e12")),
    "wrist": (256, 40, ("wrist_ppg", "chest_ecg", "wrist_gyro_x"), ("s1_walk", "s3_run")),
    "stdb": (360, 40, ("ECG",), ("300", "301")),
}


def with_sums(files):
    lines = (f"{hashlib.sha256(content).hexdigest()} {name}\n" for name, content in files.items())
    return {**files, "SHA256SUMS.txt": "".join(lines).encode()}


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(f"ECG_high_intensity_exercise/{name}"), text)
    return stream.getvalue()


def segment(subject, phase):
    """The central 20 s of a simulated segment, as the paper's dataset publishes it."""
    whole = bk.simulated_cohort().recordings[5 * (subject - 1) + phase - 1]
    beats = whole.beats[(whole.beats >= 825) & (whole.beats < 5825)] - 825
    return bk.Recording(np.rint(whole.signal[825:5825]), 250.0, beats)


def paper_files(segments):
    """What the zip holds, from {"sub3_seg1": recording}."""
    files = {}
    for name, ecg in segments.items():
        files[f"ecg_segments/ecg_raw_{name}.csv"] = "".join(f"{uv:.0f},\n" for uv in ecg.signal)
        files[f"ecg_segments/ecg_{name}.csv"] = "0,\n" * 100
        files[f"manual_annotations/ecg_{name}_labels.csv"] = "".join(
            f"{beat},0,Rpeak\n{beat + 20},0,Tpeak\n" for beat in ecg.beats
        )
    return files


def record(name, number):
    """The ECG in mV, and the beats, of one of a PhysioNet stand-in's records."""
    fs, duration_s, _, _ = PHYSIONET[name]
    ecg = bk.simulate(duration_s, 70 + 25 * number, seed=number, ectopic_share=0.03)
    return resample_poly(ecg.signal, fs, 250) / 1000, np.rint(ecg.beats * fs / 250).astype(int)


@cache
def published(name):
    """A set's files by name, without their checksums."""
    if name == "exercise":
        return {ZIP: zipped(paper_files({f"sub{s}_seg{p}": segment(s, p) for s, p in SEGMENTS}))}
    fs, _, leads, records = PHYSIONET[name]
    ecg_lead = leads.index("chest_ecg") if name == "wrist" else 0
    noise = ("bw", "em") if name == "nstdb" else ()
    with tempfile.TemporaryDirectory() as folder:
        for number, each in enumerate((*records, *noise)):
            ecg, beats = record(name, number)
            signals = np.sin(np.arange(len(ecg))[:, None] / 50 + np.arange(len(leads)))
            signals[:, ecg_lead] = ecg
            n = len(leads)
            steps = np.rint(200 * signals).astype(np.int16)
            scale = {"fmt": ["16"] * n, "adc_gain": [200] * n, "baseline": [0] * n}
            wfdb.wrsamp(each, fs, ["mV"] * n, list(leads), None, steps, **scale, write_dir=folder)
            if each not in noise:
                wfdb.wrann(each, "atr", beats, ["N"] * len(beats), write_dir=folder)
        files = {file.name: file.read_bytes() for file in sorted(Path(folder).iterdir())}
    listed = "".join(f"{each}\n" for each in (*records, *noise))
    return {**files, "RECORDS": listed.encode(), "old/notes.txt": b"not a record"}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = unquote(urlsplit(self.path).path).lstrip("/")
        fault, body = self.server.answer(path, self.headers)
        time.sleep(self.server.delay_s)
        status = fault if isinstance(fault, int) else 404 if body is None else 200
        body = body if status == 200 else b"<html>No.</html>"
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Length", str(len(body)))
            if self.server.retry_after is not None:
                self.send_header("Retry-After", self.server.retry_after)
            self.end_headers()
            half = len(body) // 2
            spoilt = {"cut": body[:half], "corrupt": body[:half] + bytes(len(body) - half)}
            self.wfile.write(spoilt.get(fault, body))

    def log_message(self, *args):
        pass


class Mirror(ThreadingHTTPServer):
    """Each set is at `url`/NAME/. `requests` lists the paths asked for, such as "mitdb/100.hea"."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.user_agents = [], set()
        self.delay_s, self.retry_after = 0.0, "0"
        self._sets, self._faults, self._lock = {}, {}, threading.Lock()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def environment(self, data_folder):
        return {
            "BAYESLOPE_MIRROR": self.url,
            "BAYESLOPE_DATA": str(data_folder),
            "no_proxy": "127.0.0.1,localhost",
        }

    def publish(self, folder, files, *, sums=True):
        """Serve {name: bytes} under `folder`, in place of any stand-in. "" is its index."""
        self._sets[folder] = with_sums(files) if sums else files

    def fail(self, path, fault, times=None):
        """Answer paths that start so with an HTTP status, "cut" or "corrupt"; None mends them."""
        self._faults[path] = [fault, float("inf") if times is None else times]

    def answer(self, path, headers):
        with self._lock:
            self.requests.append(path)
            self.user_agents.add(headers["User-Agent"])
            folder, _, name = path.partition("/")
            if folder not in self._sets and folder in ("exercise", *PHYSIONET):
                self.publish(folder, published(folder))
            body = self._sets.get(folder, {}).get(name)
            for start, planned in self._faults.items():
                if path.startswith(start) and planned[0] and planned[1] > 0:
                    planned[1] -= 1
                    return planned[0], body
            return None, body


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A running `Mirror` that every fetch goes to. Its `data` is the data folder, not yet made."""
    with Mirror() as server:
        server.data = tmp_path / "data"
        for name, value in server.environment(server.data).items():
            monkeypatch.setenv(name, value)
        yield server


if __name__ == "__main__":
    with Mirror() as server, suppress(KeyboardInterrupt):
        print(f"Simulated stand-ins, not the real sets: BAYESLOPE_MIRROR={server.url}", flush=True)
        threading.Event().wait()
