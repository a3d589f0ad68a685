"""Write the simulated example files: python data/make_examples.py [FOLDER]"""

import io
import sys
from pathlib import Path

import edfio
import numpy as np

import bayeslope_kit as bk


def plain_table(ecg):
    """Times in seconds and the ECG in µV, as most lab software exports."""
    rows = [f"{t:.3f},{uv:.0f}" for t, uv in zip(ecg.time_s, ecg.signal, strict=True)]
    return ["# Simulated ECG: cycling near exhaustion", "time (s),ECG (µV)", *rows]


def chest_strap(ecg):
    """Semicolons, decimal commas, and two seconds lost to a dropped connection."""
    kept = (ecg.time_s < 14) | (ecg.time_s >= 16)
    pairs = zip(ecg.time_s[kept], ecg.signal[kept], strict=True)
    rows = [f"{1000 * t:.1f};{uv / 1000:.3f}".replace(".", ",") for t, uv in pairs]
    return ["Simulated ECG: jogging with a chest strap", "timestamp [ms];ecg [mV]", *rows]


def serial_log(ecg):
    """No column names, ADC counts before uneven milliseconds, and the electrodes swapped."""
    ms = np.cumsum(np.random.default_rng(0).integers(4, 7, size=5000))
    counts = 512 - np.interp(ms / 1000, ecg.time_s, ecg.signal) / 6
    rows = [f"{count:.0f}\t{t}" for count, t in zip(counts, ms, strict=True)]
    return ["# Simulated ECG: at rest, logged by a microcontroller", *rows]


def holter(ecg):
    """EDF with a second channel at another rate."""
    breathing = np.sin(2 * np.pi * 0.25 * np.arange(round(25 * ecg.duration_s)) / 25)
    signals = [
        edfio.EdfSignal(breathing, 25, label="Resp"),
        edfio.EdfSignal(ecg.signal, ecg.fs, label="ECG II", physical_dimension="uV"),
    ]
    content = io.BytesIO()
    edfio.Edf(signals, patient=edfio.Patient(name="Simulated")).write(content)
    return content.getvalue()


def examples():
    rest = {"rr_variability": 0.04, "s_over_r": 0.25, "muscle_uv": 10, "sway_uv": 40}
    hard = bk.simulate(25, 182, amplitude_swing=0.3, t_over_r=0.45, muscle_uv=60, seed=1)
    return {
        "simulated_exercise.csv": plain_table(hard),
        "simulated_exercise.beats.csv": ["sample", *map(str, hard.beats)],
        "simulated_chest_strap.csv": chest_strap(bk.simulate(30, 138, fs=130, seed=2)),
        "simulated_serial_log.txt": serial_log(bk.simulate(26, 66, fs=1000, seed=3, **rest)),
        "simulated_ectopic_beats.edf": holter(
            bk.simulate(30, 84, fs=256, ectopic_share=0.1, seed=4, **rest)
        ),
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "examples"
    for name, content in examples().items():
        is_text = isinstance(content, list)
        (folder / name).write_bytes("\n".join([*content, ""]).encode() if is_text else content)
