"""Accuracy on real ECG with no network, and the measured figures that the datasets quote."""

import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import wfdb

import bayeslope_kit as bk
from bayeslope_kit.datasets import DATASETS, _excerpt

DOC = (Path(__file__).parents[2] / "docs" / "datasets.md").read_text(encoding="utf-8")
START, STOP = 422_820, 530_820


def test_the_labels_come_only_when_asked_for_and_say_what_they_are():
    ecg, cohort = bk.real_recording(labelled=True), bk.dataset("excerpt")
    assert bk.real_recording().beats is None
    assert cohort.recordings == (ecg,) and not cohort.simulated
    assert "model-labelled" in ecg.notes[0] and "model-labelled" in cohort.provenance
    # They were fixed before they met the cardiologists'. An edit would void the agreement below.
    assert zlib.crc32(ecg.beats.astype("<i4").tobytes()) == 0x3E039319


def test_labels_are_not_put_on_another_signal(monkeypatch):
    other = replace(bk.real_recording(), signal=bk.real_recording().signal[1:])
    monkeypatch.setattr(_excerpt, "_signal_alone", lambda: other)
    with pytest.raises(bk.InputError, match="another signal"):
        _excerpt._with_labels.__wrapped__()


@pytest.mark.parametrize(("preset", "reward_f1"), [("paper", 92), ("robust", 89)])
def test_accuracy_on_the_excerpt(preset, reward_f1):
    value = bk.compare(bk.dataset("excerpt"), preset, baselines=["sleepecg"]).value
    assert value("f1", "reward") > reward_f1
    for design in ("bayeslope", "adaptive"):
        assert value("f1", design) > max(98.5, value("f1", "sleepecg"))
        assert abs(value("timing_mean_ms", design)) < 10


def test_the_labels_agree_with_the_cardiologists(real_data):
    record, ecg = str(real_data / "mitdb" / "208"), bk.real_recording(labelled=True)
    signal = wfdb.rdrecord(record, START, STOP, channels=[0]).p_signal[:, 0]
    np.testing.assert_allclose(ecg.signal, signal, atol=1e-9)
    marks = wfdb.rdann(record, "atr", START, STOP - 1)
    theirs = marks.sample[np.isin(marks.symbol, list("NLRBAaJSVrFejnE/fQ?"))] - START
    agreed = bk.score(ecg.beats, theirs, ecg.fs)
    assert agreed.f1 > 99
    for figure in (
        f"cardiologists' {len(theirs)} beats",
        f"| F1 | {agreed.f1:.1f} % |",
        f"{len(agreed.hits)}, off by {agreed.timing_mean_ms:.1f} ± {agreed.timing_sd_ms:.1f} ms",
        f"| only theirs | {len(agreed.misses)},",
        f"| only ours | {len(agreed.false_beats)},",
    ):
        assert figure in DOC


def test_the_quoted_cost_of_the_missing_lead_in_is_the_measured_one(real_data):
    whole = bk.read_cohort(real_data / "exercise", fs=250)
    cut = tuple(replace(r, signal=r.signal[825:5825], beats=r.beats - 825) for r in whole)
    rows = []
    for comparison in (bk.compare(whole), bk.compare(replace(whole, recordings=cut))):
        rows.append([f"{comparison.value('f1', design):.1f}" for design in comparison.methods])
        assert " | ".join(rows[-1]) in DOC
    assert f"from {rows[0][-1]} to {rows[1][-1]} %" in DATASETS["exercise"].caveat
