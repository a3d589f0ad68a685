import dataclasses
import math

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit import evaluation


@pytest.fixture(scope="module")
def comparison():
    return bk.compare(bk.simulated_cohort())


def test_the_simulated_cohort_tells_the_papers_story(comparison):
    reward, bayeslope, adaptive = (comparison.value("f1", method) for method in comparison.methods)
    assert 83 <= reward <= 90
    assert reward < adaptive < bayeslope
    assert bayeslope >= 97.5
    assert 0.55 <= comparison.value("triggered_share", "adaptive") <= 0.75
    by_phase = sorted(comparison.phases, key=lambda phase: comparison.value("f1", "reward", phase))
    assert set(by_phase[:2]) == {3, 4}
    assert comparison.preset == "paper"
    assert "simulated" in repr(comparison)


def test_a_selection_is_that_recordings_own_score(comparison):
    recording = bk.simulated_cohort().recordings[33]
    result = bk.detect(recording.signal, 250, "adaptive", "paper")
    where = ("adaptive", recording.phase, recording.subject)
    assert comparison.value("f1", *where) == bk.score(result.peaks, recording.beats, 250).f1
    assert comparison.value("triggered_share", *where) == result.triggered_share
    assert comparison.value("energy_mj", *where) == bk.estimate_energy(result).per_segment_mj


def test_unknown_names_are_refused(comparison):
    for arguments in (("accuracy", "reward"), ("f1", "gqrs")):
        with pytest.raises(bk.InputError, match="use one of"):
            comparison.value(*arguments)
    with pytest.raises(bk.InputError, match="no labels"):
        bk.compare(bk.Cohort("one", (bk.real_recording(),), ""))


@pytest.mark.parametrize(("scale", "unit"), [(1, "µV"), (1e-3, "mV"), (0.2, "")])
def test_baselines_get_the_signal_in_the_unit_they_need(scale, unit):
    clean = bk.simulate(20, 80)
    recording = dataclasses.replace(clean, signal=clean.signal * scale, unit=unit)
    names = ("gqrs", "xqrs", "sleepecg")
    comparison = bk.compare(bk.Cohort("one", (recording,), ""), baselines=names)
    for name in names:
        assert comparison.value("f1", name) > 94
        assert math.isnan(comparison.value("energy_mj", name))


def test_leave_one_out_gives_each_subject_the_others_tails(comparison):
    (outcome,) = evaluation.leave_one_out(comparison).select("adaptive", 1, "7")
    intervals = [
        np.diff(o.result.peaks)
        for o in comparison.select("bayeslope")
        if o.recording.subject != "7"
    ]
    expected = np.percentile(np.concatenate([rr[1:] / rr[:-1] for rr in intervals]), [0.5, 99.5])
    p = outcome.result.parameters
    assert (p.tail_low, p.tail_high) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["gqrs", "reward", "bayeslope", "adaptive"])
@pytest.mark.parametrize("phase", [1, 2, 3, 4, 5, None])
def test_the_published_f1_follows_from_the_published_ppv_and_sensitivity(method, phase):
    f1, ppv, sensitivity = (
        evaluation.published(m, method, phase) for m in ("f1", "ppv", "sensitivity")
    )
    assert f1 == pytest.approx(2 / (1 / ppv + 1 / sensitivity), abs=0.11)


def test_the_published_energy_gives_the_papers_headline_saving():
    adaptive, bayeslope = (
        evaluation.published("energy_mj", m, 5) for m in ("adaptive", "bayeslope")
    )
    assert 100 * (1 - adaptive / bayeslope) == pytest.approx(38.7, abs=0.05)
    assert evaluation.published("energy_mj", "gqrs") is None
