"""Accuracy on real recordings, beside other detectors: python benchmarks/accuracy.py [ablation]

BAYESLOPE_REAL_DATA names the folder (see docs/datasets.md), and the `bench` extra brings NeuroKit2.
wfdb's two detectors are pure Python, and take about ten minutes.
"""

import os
import sys
import warnings
from pathlib import Path

import numpy as np
from tqdm import tqdm

import bayeslope_kit as bk
from bayeslope_kit.course.lesson09.faults import HARDSHIPS, with_hardship
from bayeslope_kit.course.lesson09.repairs import REPAIRS, repaired
from bayeslope_kit.course.shared.signals import cut
from bayeslope_kit.evaluation import METHOD_NAMES, baseline_peaks, pool

SETS = ("exercise", "wrist", "mitdb", "nstdb")


def real_cohort(name):
    folder = os.environ.get("BAYESLOPE_REAL_DATA") or sys.exit("Set BAYESLOPE_REAL_DATA first.")
    return bk.read_cohort(Path(folder, name), fs=250 if name == "exercise" else None)


def table(header, rows):
    print("", *(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header))), sep="\n")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def neurokit_peaks(recording):
    import neurokit2

    with warnings.catch_warnings(action="ignore"):
        cleaned = neurokit2.ecg_clean(recording.signal, recording.fs)
        return neurokit2.ecg_peaks(cleaned, recording.fs)[1]["ECG_R_Peaks"]


def peer_scores(peer, cohort):
    find = neurokit_peaks if peer == "NeuroKit2" else lambda r: baseline_peaks(peer.lower(), r)
    return [bk.score(find(r), r.beats, r.fs) for r in tqdm(cohort, peer, leave=False)]


def cell(comparison, design="adaptive"):
    share = 100 * comparison.value("triggered_share", design)
    return f"{comparison.value('f1', design):.2f}" + f" ({share:.0f})" * (design == "adaptive")


def against_peers(cohorts):
    ours = {p: [bk.compare(c, p) for c in cohorts] for p in ("paper", "robust")}
    rows = [
        [f"{METHOD_NAMES[design]}, {preset}", *(cell(c, design) for c in comparisons)]
        for preset, comparisons in ours.items()
        for design in comparisons[0].methods
    ]
    peers = {
        p: [peer_scores(p, c) for c in cohorts] for p in ("SleepECG", "NeuroKit2", "GQRS", "XQRS")
    }
    rows += [[peer, *(f"{pool(s).f1:.2f}" for s in scores)] for peer, scores in peers.items()]
    rows += [
        [
            f"Modelled mJ per 25 s, adaptive, {preset}",
            *(f"{c.value('energy_mj', 'adaptive'):.2f}" for c in comparisons),
        ]
        for preset, comparisons in ours.items()
    ]
    table(["F1, % (windows triggered, %)", *SETS], rows)

    wins = []
    for n, comparison in enumerate(ours["robust"]):
        for k, outcome in enumerate(comparison.select("adaptive")):
            ours_f1 = round(outcome.score.f1, 1)
            ahead = {p: round(scores[n][k].f1, 1) for p, scores in peers.items()}
            ahead = ", ".join(f"{peer} {f1}" for peer, f1 in ahead.items() if f1 > ours_f1)
            if ahead:
                wins.append([f"{SETS[n]} {outcome.recording.name}", f"{ours_f1}", ahead])
    table(["Recording", "Adaptive, robust", "Peers ahead of it"], wins)

    shifted = [
        bk.Cohort("", tuple(cut(r, start_s, r.duration_s) for r in cohorts[0]), "")
        for start_s in np.arange(20) * 0.08
    ]
    f1 = [bk.compare(c, "robust", designs=["adaptive"]).value("f1", "adaptive") for c in shifted]
    print(f"\nexercise, cut 0–1.5 s later: {min(f1):.2f} to {max(f1):.2f}, mean {np.mean(f1):.2f}")


def ablation(cohorts):
    settings = {"robust": bk.ROBUST}
    settings |= {f"without: {name}": repaired(REPAIRS.keys() - {name}) for name in REPAIRS}
    settings |= {
        "with tails by intensity": bk.ROBUST.replace(tails_rule="intensity"),
        "with tails learnt online": bk.ROBUST.replace(tails_rule="online"),
        "with tails of 0.70 and 1.35": bk.ROBUST.replace(tail_low=0.7, tail_high=1.35),
        "with mirrored thresholds": bk.ROBUST.replace(mirror=True),
    }

    def rows(columns, show):
        for name, p in settings.items():
            yield [name, *(show(bk.compare(c, p, designs=["adaptive"])) for c in columns)]

    table(["F1, % (windows triggered, %)", *SETS], rows(cohorts, cell))

    # Whole recordings seldom hold the faults that some repairs are for, so those are added.
    records = [*cohorts[1], *cohorts[2]]
    pieces = [cut(r, start_s, 25) for r in records for start_s in (30, 90, 150)]
    columns = {h: tuple(with_hardship(r, h, 0.8) for r in pieces) for h in HARDSHIPS}
    columns["Cut to 5 s"] = tuple(cut(r, s, 5) for r in records for s in range(30, 200, 5))
    columns = {name: bk.Cohort(name, recordings, "") for name, recordings in columns.items()}

    def whole_f1(comparison):  # false beats count before the first label and after the last too
        hits = marks = 0
        for outcome in comparison.outcomes:
            r = outcome.recording
            inner = (0.15 * r.fs, len(r.signal) - 0.15 * r.fs)
            found, labelled, hit = (
                np.diff(np.searchsorted(samples, inner))[0]
                for samples in (outcome.result.peaks, r.beats, outcome.score.hits)
            )
            hits, marks = hits + hit, marks + found + labelled
        return f"{200 * hits / marks:.1f}"

    table(["F1, %", *columns], rows(columns.values(), whole_f1))


if __name__ == "__main__":
    (ablation if "ablation" in sys.argv else against_peers)([real_cohort(name) for name in SETS])
