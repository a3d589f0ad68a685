"""Time and memory of `bk.read` for one hour and for ten, at 1 kHz: python benchmarks/reading.py

The peer only loads the same file: it finds no layout, rate or gap. Time is CPU time, the best of
three; memory is the peak that tracemalloc sees. The signal is simulated.
"""

import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import edfio
import h5py
import numpy as np
import pandas as pd
import scipy.io
import soundfile
import wfdb

import bayeslope_kit as bk

FS = 1000
MINUTE = np.rint(bk.simulate(60, 80, fs=FS).signal).astype(np.int16)


def write_column(file, ecg):
    file.write_bytes("".join(f"{uv}\n" for uv in MINUTE).encode() * (len(ecg) // len(MINUTE)))


def write_timed(file, ecg):
    values = MINUTE.tolist()
    with file.open("w", encoding="utf-8") as stream:
        stream.write("time (ms),ecg\n")
        for start in range(0, len(ecg), len(MINUTE)):
            stream.write("".join(f"{ms},{uv}\n" for ms, uv in enumerate(values, start)))


def write_edf(file, ecg):
    edfio.Edf([edfio.EdfSignal(ecg.astype(float), FS, label="ECG")]).write(file)


def write_wfdb(file, ecg):
    ecg.astype("<i2").tofile(file.with_suffix(".dat"))
    file.write_text(f"ecg 1 {FS} {len(ecg)}\necg.dat 16 1/uV 16 0 0 0 0 ECG\n", encoding="ascii")


def write_mat(file, ecg):
    scipy.io.savemat(file, {"ecg": ecg}, do_compression=True)


def write_hdf5(file, ecg):
    with h5py.File(file, "w") as root:
        root["ecg"] = ecg


def load_hdf5(file):
    with h5py.File(file) as root:
        return root["ecg"][()].astype(float)


FORMATS = {
    "text, one column": (".txt", write_column, "pandas", pd.read_csv),
    "text with times": (".csv", write_timed, "pandas", pd.read_csv),
    "EDF": (".edf", write_edf, "edfio", lambda file: edfio.read_edf(file).signals[0].data),
    "WFDB": (".hea", write_wfdb, "wfdb", lambda file: wfdb.rdrecord(str(file.with_suffix("")))),
    "MATLAB": (".mat", write_mat, "SciPy", scipy.io.loadmat),
    "HDF5": (".h5", write_hdf5, "h5py", load_hdf5),
    "WAV": (".wav", partial(soundfile.write, samplerate=FS), "soundfile", soundfile.read),
}


def cpu_s(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_mb(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(suffix, write, peer, hours):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        file = Path(folder, "ecg" + suffix)
        write(file, np.tile(MINUTE, 60 * hours))
        ours = partial(bk.read, file, FS)
        assert len(ours().signal) == 3600 * FS * hours
        times_s = [min(cpu_s(work) for _ in range(3)) for work in (ours, partial(peer, file))]
        return *times_s, peak_mb(ours)


def refusal_s():
    """A text file a quarter over the limit, where the lines have to be counted."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "long.csv")
        file.write_bytes(b"0\n" * 250_000_000)
        start = time.process_time()
        try:
            bk.read(file, FS)
        except bk.InputError:
            return time.process_time() - start
    raise AssertionError("the file was not refused")


if __name__ == "__main__":
    print("| format | 1 h | 10 h | time, 10 h ÷ 1 h | memory, 10 h | 10 h ÷ 1 h | time ÷ peer's |")
    print("|---|---|---|---|---|---|---|")
    for name, (suffix, write, peer_name, peer) in FORMATS.items():
        short_s, _, short_mb = measure(suffix, write, peer, 1)
        long_s, peer_s, long_mb = measure(suffix, write, peer, 10)
        print(
            f"| {name} | {short_s:.2f} s | {long_s:.2f} s | {long_s / short_s:.1f} | "
            f"{long_mb:.0f} MB | {long_mb / short_mb:.1f} | {long_s / peer_s:.1f} ({peer_name}) |",
            flush=True,
        )
    print(f"\nA text file of 250 million rows is refused in {refusal_s():.1f} s.")
