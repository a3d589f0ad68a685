"""What each part of the robust preset is worth, and how well its weights travel.

    python benchmarks/ablation.py [parts] [hardships] [halves] [choose]

BAYESLOPE_REAL_DATA names the folder of recordings, as for `accuracy.py`.
"""

import argparse
from dataclasses import replace
from unittest import mock

import numpy as np
import wfdb
from accuracy import SETS, cell, real_cohort, real_folder, table
from tqdm import tqdm

import bayeslope_kit as bk
from bayeslope_kit.course.lesson09.faults import HARDSHIPS, with_hardship
from bayeslope_kit.course.shared.signals import cut
from bayeslope_kit.detection import SPECS
from bayeslope_kit.detection.robust import _checks
from bayeslope_kit.evaluation import baseline_peaks, pool, scored

#: What the preset leaves off, because the review does its work or because it gains nothing.
LEFT_OFF = {
    "a shorter Rel-En window": {"long_window_s": 0.85},
    "no width rule": {"t_wave_within_s": 0.0},
    "a look between beats": {"blind_spot_check": True},
    "centroids that forget": {"forget": True},
    "a limited pull": {"limit_pull": True},
    "a shorter QRS": {"qrs_max_s": 0.1},
    "a second look": {"second_look": True},
    "tails by intensity": {"tails_rule": "intensity"},
    "tails learnt online": {"tails_rule": "online"},
    "mirrored thresholds": {"mirror": True},
}
SETTINGS = {
    "robust": bk.ROBUST,
    **{
        f"without `{name}`": bk.ROBUST.replace(**{name: getattr(bk.PAPER, name)})
        for name in SPECS
        if getattr(bk.ROBUST, name) != getattr(bk.PAPER, name)
    },
    **{f"with {name}": bk.ROBUST.replace(**changes) for name, changes in LEFT_OFF.items()},
}


def adaptive(cohort, parameters=bk.ROBUST):
    return bk.compare(cohort, parameters, designs=["adaptive"])


def parts(cohorts):
    rows = ([n, *(cell(adaptive(c, p)) for c in cohorts.values())] for n, p in SETTINGS.items())
    table(["F1, % (windows triggered, %)", *cohorts], rows)


def hardships(cohorts):
    """Whole recordings seldom hold the faults that some parts are for, so those are added."""
    records = [*cohorts["wrist"], *cohorts["mitdb"]]
    pieces = [cut(r, start_s, 25) for r in records for start_s in (30, 90, 150)]
    columns = {
        name: bk.Cohort(name, tuple(with_hardship(piece, name, 0.8) for piece in pieces), "")
        for name in HARDSHIPS
    }
    rows = (
        [name, *(f"{adaptive(c, p).value('f1', 'adaptive'):.1f}" for c in columns.values())]
        for name, p in SETTINGS.items()
    )
    table(["F1, %", *columns], rows)


def half(cohort, which):
    """Every second subject. `nstdb` is one person's ECG, so there it is every second record."""
    subjects = list(dict.fromkeys(r.subject or r.name for r in cohort))
    if len(subjects) == 1:
        return replace(cohort, recordings=cohort.recordings[which::2])
    chosen = tuple(r for r in cohort if (r.subject or r.name) in subjects[which::2])
    return replace(cohort, recordings=chosen)


def ventricular_share(comparison):
    found = labelled = 0
    for outcome in comparison.outcomes:
        labels = wfdb.rdann(str(real_folder("mitdb") / outcome.recording.name), "atr")
        beats = labels.sample[(np.array(labels.symbol) == "V") & (labels.sample > 300 * labels.fs)]
        found += np.count_nonzero(~np.isin(beats, outcome.score.misses))
        labelled += len(beats)
    return found / labelled


def doubt(comparison):
    """The shares of the time, and of the errors, that lie in doubtful stretches."""
    time, errors = [], []
    for outcome in comparison.outcomes:
        edges = outcome.result.doubtful.ravel()
        wrong = np.concatenate([outcome.score.misses, outcome.score.false_beats])
        time.append((np.diff(outcome.result.doubtful).sum(), len(outcome.recording.signal)))
        errors.append((np.sum(edges.searchsorted(wrong, "right") % 2), len(wrong)))
    return [np.divide(*np.sum(counts, axis=0)) for counts in (time, errors)]


def second_leads(name, cohort):
    files = (real_folder(name) / f"{r.name}.hea" for r in cohort)
    leads = (bk.read(file, channel=1).signal for file in files)
    recordings = (replace(r, signal=lead) for r, lead in zip(cohort, leads, strict=True))
    return replace(cohort, recordings=tuple(recordings))


def halves(cohorts):
    whole = {name: adaptive(cohort) for name, cohort in cohorts.items()}
    rows = [
        [f"F1, half {'AB'[n]}", *(cell(adaptive(half(c, n))) for c in cohorts.values())]
        for n in (0, 1)
    ]
    shares = np.array([doubt(comparison) for comparison in whole.values()]).T
    for name, row in zip(("Time", "Errors"), shares, strict=True):
        rows.append([f"{name} in doubtful stretches, %", *(f"{100 * x:.1f}" for x in row)])
    table(["Adaptive, robust", *cohorts], rows)
    print(f"\nVentricular beats found in mitdb: {ventricular_share(whole['mitdb']):.2%}")

    leads = {name: second_leads(name, cohorts[name]) for name in ("mitdb", "nstdb")}
    peer = ([scored(baseline_peaks("sleepecg", r), r, c.rule) for r in c] for c in leads.values())
    rows = [
        ["Adaptive, robust", *(cell(adaptive(cohort)) for cohort in leads.values())],
        ["SleepECG", *(f"{pool(scores).f1:.2f}" for scores in peer)],
    ]
    table(["F1 on the second lead, %", *leads], rows)


def choose(cohorts):
    """Scramble the review's weights, choose them again on half A alone, and score half B."""

    def f1(weights, which):
        with mock.patch.object(_checks, "WEIGHTS", weights):
            return [adaptive(half(c, which)).value("f1", "adaptive") for c in cohorts.values()]

    def loss(weights):  # halving any set's errors is worth the same
        return np.log(100.1 - np.array(f1(weights, 0))).sum()

    shipped = _checks.WEIGHTS
    factors = np.random.default_rng(0).choice([1 / 1.25, 1.25], len(shipped))
    best = scrambled = type(shipped)(*map(float, factors * shipped))
    least = loss(best)
    for step, name in tqdm([(s, n) for s in (1.3, 1.2, 1.1) for n in best._fields], leave=False):
        for factor in (step, 1 / step):
            tried = best._replace(**{name: getattr(best, name) * factor})
            if (value := loss(tried)) < least - 0.01:
                best, least = tried, value
                break
    named = {"Scrambled by a quarter": scrambled, "Then chosen on A": best, "Shipped": shipped}
    rows = (
        [name, *(f"{a:.2f} / {b:.2f}" for a, b in zip(f1(w, 0), f1(w, 1), strict=True))]
        for name, w in named.items()
    )
    table(["F1 on half A / half B, %", *cohorts], rows)


if __name__ == "__main__":
    tables = {make.__name__: make for make in (parts, hardships, halves, choose)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"of {', '.join(tables)}; default: all")
    wanted = parser.parse_args().tables or tables
    if unknown := set(wanted) - set(tables):
        parser.error(f"there is no table {', '.join(unknown)}")
    cohorts = {name: real_cohort(name) for name in SETS}
    for name in wanted:
        tables[name](cohorts)
