"""The playground: every parameter, any recording, the cohort and sweeps."""

import asyncio
import dataclasses
import io

import numpy as np
import pandas
import pytest
from captions import unrendered

import bayeslope_kit as bk
from bayeslope_kit.course.playground.sweeps import sweep_values
from bayeslope_kit.detection import SPECS
from bayeslope_kit.widgets import playground


@pytest.fixture(autouse=True)
def no_pictures():
    with unrendered():
        yield


@pytest.fixture(scope="module")
def few():
    cohort = bk.simulated_cohort()
    return dataclasses.replace(cohort, recordings=cohort.recordings[10:15])


def test_every_parameter_has_a_control_on_its_stages_tab():
    bench = playground.workbench()
    tabs = next(child for child in bench.children if hasattr(child, "titles"))
    pages = dict(zip(tabs.titles, tabs.children, strict=True))
    assert all(bench.controls[name] in pages[spec.stage].children for name, spec in SPECS.items())
    for index in range(len(pages)):
        tabs.selected_index = index
        assert "bk-error" not in bench.caption.value


@pytest.mark.parametrize(("start", "other"), [(bk.PAPER, bk.ROBUST), (bk.ROBUST, bk.PAPER)])
def test_presets_and_reset(start, other):
    bench = playground.workbench(preset=start.name)
    assert bench.parameters == start
    bench.controls["preset"].value = other
    assert bench.parameters == other
    bench.controls["upper_threshold"].value = 0.1 + 0.2
    assert eval(bench.caption.value.rpartition("<br>")[2]) == other.replace(upper_threshold=0.3)
    bench.reset()
    assert bench.parameters == start


def test_one_threshold_pushes_the_other():
    bench = playground.workbench()
    bench.controls["lower_threshold"].value = 0.7
    assert bench.parameters == bk.PAPER.replace(lower_threshold=0.7, upper_threshold=0.7)
    bench.reset()
    assert bench.parameters == bk.PAPER


def test_a_users_long_recording_is_taken_in_parts():
    ecg = bk.simulate(400, 120, fs=360)
    bench = playground.workbench(bk.Recording(ecg.signal / 1000, 360, ecg.beats))
    bench.view.move(392)
    bench.refresh()
    assert "From 300 to 400 s: 200 beats" in bench.caption.value
    assert "BayeSlope 0" in bench.caption.value


def test_a_later_part_says_from_where_its_warnings_count():
    signal = bk.simulate(330, 120).signal
    signal[310 * 250 : 312 * 250] = np.nan
    bench = playground.workbench(bk.Recording(signal, 250), "robust")
    bench.view.move(308)
    bench.refresh()
    assert "Counting from 300 s:" in bench.caption.value and "from 10.00 s" in bench.caption.value


def test_a_short_recording_without_labels_or_unit():
    bench = playground.workbench(bk.Recording(bk.simulate(3, 60).signal, 250), "robust")
    assert "From 0 to 3 s" in bench.caption.value and "Missed" not in bench.caption.value


def test_the_cohort_follows_once_a_drag_has_ended(few, monkeypatch):
    monkeypatch.setattr("bayeslope_kit.course.playground.panels._REST_S", 0.01)
    bench = playground.workbench()
    effect = playground.cohort_effect(bench, few)
    f1 = bk.compare(few, bk.PAPER.replace(upper_threshold=0.2)).value("f1", "reward")

    async def drag():
        for value in (0.3, 0.2):
            bench.controls["upper_threshold"].value = value
        assert "Paper preset" in effect.caption.value
        async with asyncio.timeout(60):
            while "Paper preset" in effect.caption.value:
                await asyncio.sleep(0.01)

    asyncio.run(drag())
    assert f"REWARD {f1:.1f} %" in effect.caption.value


def test_a_sweep_keeps_to_its_range_and_saves_what_it_shows(few):
    panel = playground.sweep(cohort=dataclasses.replace(few, name="=cmd()"))
    panel.controls["first"].value = "start_percentile"
    assert panel.controls["first_span"].value == (80, 100)
    panel.controls["first_span"].value = (95.0, 97.5)
    saved = pandas.read_csv(io.StringIO(panel.csv()))
    assert saved["start_percentile"].tolist() == [95, 95.5, 96, 96.5, 97, 97.5]
    direct = bk.compare(few, bk.PAPER.replace(start_percentile=96))
    assert saved["f1_percent"][2] == pytest.approx(direct.value("f1", "adaptive"))
    assert saved.loc[0, ["format_version", "cohort"]].tolist() == [1, "'=cmd()"]
    panel.reset()
    assert panel.table["upper_threshold"].tolist()[::5] == [bk.PAPER.lower_threshold, 0.9]


def test_a_sweep_answers_at_once_and_fills_in_what_bk_sweep_gives(few):
    panel = playground.sweep(cohort=few)
    panel.picture.frame.value = b"shown"

    async def change():
        panel.controls["first_span"].value = (0.05, 0.9)  # overtaken before it has begun
        panel.controls["steps"].value = 3
        assert "Working: 0 of 3" in panel.caption.value
        while "Working" in panel.caption.value:
            await asyncio.sleep(0.01)

    asyncio.run(change())
    direct = bk.sweep(few, designs="adaptive", upper_threshold=sweep_values("upper_threshold", 3))
    assert direct["problem"].notna().tolist() == [True, False, False]
    assert f"best F1 here is {direct['f1'].max():.2f} %" in panel.caption.value
    pandas.testing.assert_frame_equal(panel.table, direct)


def test_every_swept_value_is_in_range():
    for name, spec in SPECS.items():
        values = sweep_values(name, 9)
        assert 2 <= len(set(values)) == len(values) <= 9
        assert spec.choices or (values[0] == spec.low and values[-1] <= spec.high)
    assert all(type(value) is int for value in sweep_values("rr_history", 4))


def test_a_sweep_starts_from_the_workbench(few):
    panel = playground.sweep(playground.workbench(preset="robust"), few)
    panel.controls["second"].value = "filter"
    assert "filter=" in panel.caption.value and panel.caption.value.endswith("bk.ROBUST")


@pytest.mark.parametrize(
    "call",
    [
        lambda: playground.workbench(np.zeros(500)),
        lambda: playground.workbench(preset="best"),
        lambda: playground.cohort_effect("paper"),
        lambda: playground.sweep(cohort="my_folder"),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(bk.InputError):
        call()
