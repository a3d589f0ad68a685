"""Speed and memory of `detect`: python benchmarks/speed.py

BAYESLOPE_REAL_DATA names the folder of recordings (see docs/datasets.md). Times are warm, on one
thread, and the median of interleaved rounds, so that a busy spell slows every contestant alike.
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial

import numpy as np
import sleepecg
from accuracy import real_cohort, table
from scipy.signal import resample_poly

import bayeslope_kit as bk
from bayeslope_kit.detection import DESIGNS

HOUR = 3600 * 250
PRESETS = ("paper", "robust")


def an_hour_of(name):
    """Equal parts of every record in a set, at 250 Hz, repeated if that is under an hour."""
    cohort = real_cohort(name)
    parts = [resample_poly(r.signal - r.signal.mean(), 250, round(r.fs)) for r in cohort]
    return np.resize(np.concatenate([part[: HOUR // len(parts) + 1] for part in parts]), HOUR)


def seconds(calls, rounds=15):
    times = np.empty((rounds + 1, len(calls)))
    for row in times:
        for n, call in enumerate(calls):
            start = time.perf_counter()
            call()
            row[n] = time.perf_counter() - start
    return np.median(times[1:], axis=0)


def against_sleepecg(sets):
    """`sets` gives each column's signals, with their rates."""

    def over(signals, detector, *settings):
        for signal, fs in signals:
            detector(signal, fs, *settings)

    contestants = [(design, preset) for preset in PRESETS for design in DESIGNS]
    columns = []
    for signals in sets.values():
        ours = [partial(over, signals, bk.detect, *contestant) for contestant in contestants]
        taken = seconds([partial(over, signals, sleepecg.detect_heartbeats), *ours])
        ns = taken * 1e9 / sum(len(signal) for signal, _ in signals)
        columns.append([f"{each:.1f} ({ns[0] / each:.2f}×)" for each in ns])
    names = ["SleepECG", *(f"{design}, {preset}" for design, preset in contestants)]
    table(["ns a sample (speed against SleepECG)", *sets], zip(names, *columns, strict=True))


def first_detection_s(fs, cache):
    program = f"import bayeslope_kit as bk; bk.detect(bk.simulate(fs={fs}).signal, {fs})"
    start = time.perf_counter()
    environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, "-c", program], env=environment, check=True)
    return time.perf_counter() - start


def other_targets(hour):
    cohort = bk.simulated_cohort()
    for preset in PRESETS:
        (taken,) = seconds([partial(bk.compare, cohort, preset)])
        yield [
            f"Three designs, scored, on the simulated cohort, {preset}",
            f"{taken:.3f} s",
            "0.1 s",
        ]
    noise = np.random.default_rng(0).standard_normal(HOUR)
    for name, signal in (("ECG", hour), ("noise", noise)):
        for preset in PRESETS:
            calls = [
                partial(bk.detect, x, 250, preset=preset) for x in (signal, np.tile(signal, 10))
            ]
            one, ten = seconds(calls, 7)
            yield [f"Ten hours over one, {name}, {preset}", f"{ten / one:.1f}×", "12×"]
    for preset in PRESETS:
        tracemalloc.start()
        bk.detect(np.tile(hour, 24), 250, preset=preset)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        yield [f"Memory for 24 hours, input included, {preset}", f"{peak_mb:.0f} MB", "1 GB"]
    with tempfile.TemporaryDirectory() as cache:
        yield ["First detection ever, compiling", f"{first_detection_s(250, cache):.1f} s", "20 s"]
        for fs in (250, 360):
            taken = np.median([first_detection_s(fs, cache) for _ in range(3)])
            yield [f"Start Python, import and detect at {fs} Hz", f"{taken:.2f} s", "2 s"]


if __name__ == "__main__":
    hours = {name: an_hour_of(name) for name in ("mitdb", "wrist", "exercise")}
    whole = {"mitdb, whole": [(r.signal, r.fs) for r in real_cohort("mitdb")]}
    against_sleepecg(whole | {f"{name}, an hour": [(x, 250)] for name, x in hours.items()})
    table(["What", "Measured", "Target"], other_targets(hours["mitdb"]))
