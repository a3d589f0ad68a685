"""A user's own detector in a comparison, and sweeps."""

import math

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit.evaluation import leave_one_out
from bayeslope_kit.io import comparison_csv
from bayeslope_kit.ui import comparison_table


@pytest.fixture(scope="module")
def few():
    cohort = bk.simulated_cohort()
    return bk.Cohort("Few", cohort.recordings[10:20], cohort.provenance)


def rewards(signal, fs):
    peaks = bk.detect(signal, fs, "reward", "paper").peaks
    signal[:] = 0  # harms nobody
    return peaks.tolist()


def test_a_users_detector_is_scored_like_ours_and_priced_if_it_has_a_cost(few):
    detectors = {"mine": rewards, "<b>=free": lambda signal, fs: []}
    found = bk.compare(few, detectors=detectors, cycles_per_sample={"mine": 68_000})
    assert found.value("f1", "mine", phase=3) == found.value("f1", "reward", phase=3)
    # 68,000 cycles × 250 Hz is a tenth of 170 MHz.
    assert found.value("energy_mj", "mine") == pytest.approx(25.05 * (0.666 + 0.9 * 0.00585))
    assert found.value("sensitivity", "<b>=free") == 0
    assert math.isnan(found.value("energy_mj", "<b>=free"))
    assert few.recordings[0].signal.any()
    for page in (found._repr_html_(), comparison_table(found, "f1")):
        assert "mine" in page and "&lt;b&gt;=free" in page and "<b>=" not in page
    assert f"{found.value('energy_mj', 'adaptive'):.3f}" in found._repr_html_()
    assert ",mine," in comparison_csv(found)

    frame = found.to_frame()
    assert len(frame) == 10 * 5
    row = frame.query("method == 'adaptive' and subject == '4' and phase == 2").squeeze()
    assert row["f1"] == found.value("f1", "adaptive", 2, "4")
    assert row["f1"] == pytest.approx(
        200 * row.hits / (2 * row.hits + row.misses + row.false_beats)
    )


@pytest.mark.parametrize(
    ("detector", "advice"),
    [
        (lambda signal, fs: 1 / 0, "ZeroDivisionError"),
        (lambda signal: [], "TypeError"),
        (lambda signal, fs: None, "returned None"),
        (lambda signal, fs: [0.5, 1.1], "multiplying by fs"),
        (lambda signal, fs: [np.nan], "whole sample numbers"),
        (lambda signal, fs: [np.inf], "whole sample numbers"),
        (lambda signal, fs: (np.array([5, 9]), {}), r"take \[0\]"),
        (lambda signal, fs: signal > 500, "whole sample numbers"),
        (lambda signal, fs: (signal > 500).astype(int), "flatnonzero"),
        (lambda signal, fs: [-1, 5], "own rate"),
        (lambda signal, fs: [len(signal)], "own rate"),
    ],
)
def test_a_failing_detector_is_named_with_the_recording(few, detector, advice):
    with pytest.raises(bk.InputError, match=advice) as refusal:
        bk.compare(few, designs=(), detectors={"mine": detector})
    assert "'mine'" in str(refusal.value) and few.recordings[0].name in str(refusal.value)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ({"detectors": rewards}, "a name"),
        ({"detectors": {"mine": [1, 2]}}, "not call it"),
        ({"detectors": {"reward": rewards}}, "my reward"),
        ({"detectors": {"mine": rewards}, "cycles_per_sample": {"yours": 5}}, "'mine'"),
        ({"detectors": {"mine": rewards}, "cycles_per_sample": {"mine": -5}}, "from 0 to"),
        ({"detectors": {"mine": rewards}, "cycles_per_sample": 5}, "name the detector"),
        ({"designs": "adaptiv"}, "'adaptiv'.*'adaptive'"),
        ({"baselines": "gqr"}, "'gqr'.*'gqrs'"),
        ({"designs": ()}, "nothing to compare"),
        ({"rule": "strict"}, "'standard'"),
        ({"rule": "standard"}, "first five minutes"),
    ],
)
def test_bad_arguments_say_what_would_do(few, arguments, advice):
    with pytest.raises(bk.InputError, match=advice):
        bk.compare(few, **arguments)


def test_one_name_or_recording_stands_for_a_list_of_one(few):
    found = bk.compare(few.recordings[0], designs="adaptive", baselines="sleepecg")
    assert found.methods == ("adaptive", "sleepecg")
    assert found.provenance == "measured on simulated data"


def test_an_unknown_subject_phase_or_method_lists_the_choices(few):
    found = bk.compare(few)
    assert found.value("f1", "reward", subject=3) == found.value("f1", "reward", subject="3")
    for asked, choices in (
        ({"subject": 5}, "'3', '4'"),
        ({"phase": 0}, "1, 2, 3, 4, 5"),
        ({"phase": "2"}, "1, 2, 3, 4, 5"),
        ({"method": "gqrs"}, "'reward', 'bayeslope', 'adaptive'"),
        ({"metric": "F1"}, "'f1'"),
    ):
        with pytest.raises(bk.InputError, match=choices):
            found.value(**{"metric": "f1", "method": "reward", **asked})


def test_leave_one_out_keeps_the_energy_model(few):
    model = {"mapping": bk.Mapping(bayeslope_on="fc"), "chip": bk.Chip(fc_mw=3)}
    for outcome in leave_one_out(bk.compare(few, **model)).select("adaptive"):
        assert outcome.energy_mj == bk.estimate_energy(outcome.result, **model).per_segment_mj


def test_a_sweep_is_a_comparison_at_each_point(few):
    seen = []
    table = bk.sweep(
        few,
        upper_threshold=[0.1, 0.3],
        lower_threshold=np.array([0.0, 0.1, 0.2]),
        progress=lambda settings: seen.extend(settings) or settings,
    ).set_index(["upper_threshold", "lower_threshold", "design"])
    assert len(seen) == 6 and len(table) == 18
    direct = bk.compare(few, bk.PAPER.replace(upper_threshold=0.3, lower_threshold=0.0))
    for metric in ("f1", "triggered_share", "energy_mj"):
        assert table.loc[(0.3, 0.0, "adaptive"), metric] == direct.value(metric, "adaptive")
    refused = table[table["f1"].isna()]
    assert {index[:2] for index in refused.index} == {(0.1, 0.2)}
    assert refused["problem"].str.contains("must not exceed").all()


@pytest.mark.parametrize(
    ("grid", "advice"),
    [
        ({}, "some values"),
        ({"tail_high": []}, "some values"),
        ({"tail_hi": [1.2]}, "'tail_high'"),
        ({"tail_high": [1.2, 9]}, "1.01 to 3"),
        ({"lower_threshold": 0.8}, "None of these"),
    ],
)
def test_a_bad_grid_is_refused_before_any_work(few, grid, advice):
    with pytest.raises(bk.InputError, match=advice):
        bk.sweep(few, **grid)
