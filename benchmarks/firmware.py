"""The firmware's accuracy, cycles, energy, memory and speed: python benchmarks/firmware.py [SET]

It prints the tables of docs/firmware.md and docs/energy.md. It reads a fetched set, or the folder
that BAYESLOPE_REAL_DATA names. Instructions are counted; cycles and energy are modelled.
"""

import argparse
import time

import numpy as np
from accuracy import real_cohort

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.energy import FITTED
from bayeslope_kit.evaluation import METHOD_NAMES, pool, scored

VARIANTS = {
    "`plain`": {"build": "plain"},
    "`tuned`": {"build": "tuned"},
    "`integer`": {"build": "integer"},
    "`plain`, `soft_float`": {"build": "plain", "soft_float": True},
    "`integer`, `overflow`": {"build": "integer", "overflow": True},
}
NAMES = [METHOD_NAMES[design] for design in DESIGNS]


def table(title, headings, rows):
    print(f"\n{title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def f1(found, cohort):
    return pool(scored(f.peaks, r, cohort.rule) for f, r in zip(found, cohort, strict=True)).f1


def agreement(runs, results):
    """The share of the firmware's beats within two samples at 250 Hz of `detect`'s, in %."""
    near = sum(
        len(bk.score(run.peaks, result.peaks, run.fs, 2.01 / 250).offsets_ms)
        for run, result in zip(runs, results, strict=True)
    )
    return 100 * near / sum(len(run.peaks) for run in runs)


def accuracy_rows(cohort, results, runs):
    yield ["`bk.detect`", *(f"{f1(results[d], cohort):.2f}" for d in DESIGNS)]
    for name, of in runs.items():
        cells = (f"{f1(of[d], cohort):.2f} ({agreement(of[d], results[d]):.1f})" for d in DESIGNS)
        yield [name, *cells]


def cost_row(name, front, search, bayeslope, energies):
    """Cycles are by recording, or one figure for all. Energies are by design, then recording."""
    mj = {d: np.mean([energy.per_segment_mj for energy in energies[d]]) for d in DESIGNS}
    cycles = (f"{np.mean(stage):,.0f}" for stage in (front, search, bayeslope))
    saving = 100 * (1 - mj["adaptive"] / mj["bayeslope"])
    return [name, *cycles, *(f"{mj[d]:.3f}" for d in DESIGNS), f"{saving:.0f} %"]


def cost_rows(results, runs):
    fitted = {d: [bk.estimate_energy(result) for result in results[d]] for d in DESIGNS}
    yield cost_row("fitted", FITTED.preprocessing, FITTED.reward, FITTED.bayeslope, fitted)
    for name, of in runs.items():
        if "overflow" not in name:
            yield cost_row(
                name,
                [run.costs.preprocessing for run in of["adaptive"]],
                [run.costs.reward for run in of["adaptive"]],
                [run.costs.bayeslope for run in of["bayeslope"]],
                {d: [run.energy for run in of[d]] for d in DESIGNS},
            )


def warm_s(recording, build):
    """The middle of five runs, in CPU seconds."""
    times_s = []
    for _ in range(5):
        start_s = time.process_time()
        firmware.run(recording, build=build)
        times_s.append(time.process_time() - start_s)
    return np.median(times_s)


def size_rows(runs):
    segment = bk.simulate(25.0, 170.0, amplitude_swing=0.25)
    for build in firmware.BUILDS:
        adaptive = runs[f"`{build}`"]["adaptive"]
        yield [
            f"`{build}`",
            f"{max(run.energy.per_segment_mj for run in adaptive):.3f}",
            f"{max(run.ram_bytes for run in adaptive):,}",
            f"{adaptive[0].code_bytes:,}",
            f"{warm_s(segment, build):.3f}",
        ]


def day():
    """BayeSlope in the integer build, on the real excerpt played again and again for 24 hours."""
    ecg = bk.real_recording(labelled=True)
    repeats, length = round(24 * 3600 / ecg.duration_s), len(ecg.signal)
    run = firmware.run(np.tile(ecg.signal, repeats), ecg.fs, "bayeslope", build="integer")
    print(f"{run}\n{run.ram_bytes:,} bytes of data and stack")
    beats = (ecg.beats + length * np.arange(repeats)[:, None]).ravel()
    for hour in (1, 24):
        ends = np.multiply((hour - 1, hour), 3600 * ecg.fs)
        found, true = (x[slice(*np.searchsorted(x, ends))] for x in (run.peaks, beats))
        print(f"Hour {hour}: F1 {bk.score(found, true, ecg.fs).f1:.2f} %")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", nargs="?", default="exercise", help="default: exercise")
    parser.add_argument("--day", action="store_true", help="run the integer build for 24 hours")
    args = parser.parse_args()
    if args.day:
        return day()
    try:
        cohort = real_cohort(args.set)
    except bk.InputError as error:
        raise SystemExit(error) from None
    results = {d: [bk.detect(r, design=d, preset="paper") for r in cohort] for d in DESIGNS}
    runs = {
        name: {d: [firmware.run(r, design=d, **options) for r in cohort] for d in DESIGNS}
        for name, options in VARIANTS.items()
    }
    share = np.mean([run.triggered_share for run in runs["`tuned`"]["adaptive"]])
    print(f"{len(cohort.recordings)} recordings, {cohort.provenance}; {share:.0%} triggered.")
    table(
        "F1 in %, and in brackets the % of beats within two samples of bk.detect's",
        ["build", *NAMES],
        accuracy_rows(cohort, results, runs),
    )
    table(
        "Cycles for each sample that a stage handles, and mJ a 25.05 s segment",
        ["costs", "filter, Rel-En", "REWARD", "BayeSlope", *(f"{n}, mJ" for n in NAMES), "saving"],
        cost_rows(results, runs),
    )
    table(
        "The adaptive design",
        ["build", "dearest segment, mJ", "data and stack, bytes", "code, bytes", "25 s takes, s"],
        size_rows(runs),
    )


if __name__ == "__main__":
    main()
