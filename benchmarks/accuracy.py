"""Accuracy on real recordings, beside other detectors: python benchmarks/accuracy.py --help

It reads the fetched sets, or the folder that BAYESLOPE_REAL_DATA names, and downloads nothing.
The `bench` extra brings NeuroKit2. wfdb's two detectors are pure Python, and take ten minutes.
"""

import argparse
import hashlib
import os
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

import bayeslope_kit as bk
from bayeslope_kit.course.shared.signals import cut
from bayeslope_kit.datasets import DATASETS
from bayeslope_kit.evaluation import METHOD_NAMES, baseline_peaks, pool, scored

#: The records behind each column of the documented table.
RECORDS = {
    "exercise": " ".join(f"sub{s}_seg{n}" for s in (3, 7, 16) for n in range(1, 6)),
    "wrist": "s2_high_resistance_bike s2_low_resistance_bike s2_walk s3_high_resistance_bike "
    "s3_low_resistance_bike s3_run s3_walk s6_low_resistance_bike s6_run s6_walk",
    "mitdb": "101 106 108 109 112 114 115 116 118 119 122 124 201 203 205 207 208 209 215 220 "
    "223 230",
    "nstdb": "118e00 118e06 118e12",
}
SETS = tuple(RECORDS)
PEERS = ("SleepECG", "NeuroKit2", "GQRS", "XQRS")


def real_folder(name):
    folder = os.environ.get("BAYESLOPE_REAL_DATA")
    return Path(folder, name) if folder else DATASETS[name].folder


def real_cohort(name, fetched=False, all_records=False):
    """A set under its own scoring rule, narrowed to its `RECORDS` unless all are asked for."""
    folder = os.environ.get("BAYESLOPE_REAL_DATA")
    if folder and not fetched and name in RECORDS:
        cohort = bk.read_cohort(Path(folder, name), fs=250 if name == "exercise" else None)
        cohort = replace(cohort, rule=DATASETS[name].rule)
    else:
        cohort = bk.dataset(name)
    if all_records or name not in RECORDS:
        return cohort
    wanted = RECORDS[name].split()
    chosen = tuple(recording for recording in cohort if recording.name in wanted)
    if lacking := sorted(set(wanted) - {recording.name for recording in chosen}):
        raise bk.InputError(f"This copy of {name} lacks {', '.join(lacking)}: use --all-records.")
    return replace(cohort, recordings=chosen)


def table(header, rows):
    print("", *(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header))), sep="\n")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def neurokit_peaks(recording):
    import neurokit2

    with warnings.catch_warnings(action="ignore"):
        cleaned = neurokit2.ecg_clean(recording.signal, recording.fs)
        return neurokit2.ecg_peaks(cleaned, recording.fs)[1]["ECG_R_Peaks"]


def peer_peaks(peer, recording, cache):
    """A peer's beats, kept in the folder `cache`, if there is one, under the signal's hash."""
    key = hashlib.sha1(recording.signal.astype(np.float32).tobytes()).hexdigest()
    file = cache and cache / f"{peer}-{key}.npy"
    if file and file.exists():
        return np.load(file)
    is_neurokit = peer == "NeuroKit2"
    peaks = neurokit_peaks(recording) if is_neurokit else baseline_peaks(peer.lower(), recording)
    if file:
        cache.mkdir(parents=True, exist_ok=True)
        np.save(file, peaks)
    return peaks


def peer_scores(peer, cohort, cache):
    recordings = tqdm(cohort, peer, leave=False, delay=1)
    return [scored(peer_peaks(peer, r, cache), r, cohort.rule) for r in recordings]


def cell(comparison, design="adaptive"):
    share = f" ({100 * comparison.value('triggered_share', design):.0f})"
    return f"{comparison.value('f1', design):.2f}{share if design == 'adaptive' else ''}"


def against_peers(cohorts, peers, cache):
    ours = {p: [bk.compare(c, p) for c in cohorts.values()] for p in ("paper", "robust")}
    theirs = {p: [peer_scores(p, c, cache) for c in cohorts.values()] for p in peers}
    rows = [["Scoring rule", *(cohort.rule for cohort in cohorts.values())]]
    for preset, comparisons in ours.items():
        for design in comparisons[0].methods:
            name = f"{METHOD_NAMES[design]}, {preset}"
            rows.append([name, *(cell(comparison, design) for comparison in comparisons)])
    rows += [[peer, *(f"{pool(s).f1:.2f}" for s in scores)] for peer, scores in theirs.items()]
    for preset, comparisons in ours.items():
        energies = (f"{c.value('energy_mj', 'adaptive'):.2f}" for c in comparisons)
        rows.append([f"Modelled mJ per 25 s, adaptive, {preset}", *energies])
    table(["F1, % (windows triggered, %)", *cohorts], rows)

    wins = []
    for n, (name, comparison) in enumerate(zip(cohorts, ours["robust"], strict=True)):
        for k, outcome in enumerate(comparison.select("adaptive")):
            ours_f1 = round(outcome.score.f1, 1)
            ahead = {p: round(scores[n][k].f1, 1) for p, scores in theirs.items()}
            ahead = ", ".join(f"{peer} {f1}" for peer, f1 in ahead.items() if f1 > ours_f1)
            if ahead:
                wins.append([f"{name} {outcome.recording.name}", f"{ours_f1}", ahead])
    table(["Recording", "Adaptive, robust", "Peers ahead of it"], wins)


def looseness(cohort):
    """How far the figure on short segments depends on where the windows happen to fall."""
    shifted = (
        replace(cohort, recordings=tuple(cut(r, start_s, r.duration_s) for r in cohort))
        for start_s in np.arange(20) * 0.08
    )
    f1 = [bk.compare(c, "robust", designs=["adaptive"]).value("f1", "adaptive") for c in shifted]
    print(f"\nexercise, cut 0–1.5 s later: {min(f1):.2f} to {max(f1):.2f}, mean {np.mean(f1):.2f}")


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("sets", nargs="*", metavar="SET", help="default: the table's, as far as they are here")
    add("--fetched", action="store_true", help="even if BAYESLOPE_REAL_DATA is set")
    add("--all-records", action="store_true", help="not only those of the documented table")
    add("--peers", nargs="*", choices=PEERS, default=PEERS)
    add("--cache", type=Path, metavar="DIR", help="keep the peers' beats here for the next run")
    args = parser.parse_args(argv)

    names = args.sets or [*SETS, "excerpt"]
    if not args.sets and (args.fetched or not os.environ.get("BAYESLOPE_REAL_DATA")):
        for name in (name for name in SETS if not DATASETS[name].present):
            print(DATASETS[name].how_to_get, file=sys.stderr)
            names.remove(name)
    cohorts = {name: real_cohort(name, args.fetched, args.all_records) for name in names}
    against_peers(cohorts, args.peers, args.cache)
    table(
        ["Column", "Records", "F1 is"],
        (
            [name, ", ".join(r.name for r in c), " ".join((f"{c.provenance}.", *c.notes))]
            for name, c in cohorts.items()
        ),
    )
    if "exercise" in cohorts:
        looseness(cohorts["exercise"])


if __name__ == "__main__":
    try:
        main()
    except bk.InputError as error:
        sys.exit(str(error))
