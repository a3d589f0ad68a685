"""The choice of data and of costs, driven without a browser."""

import asyncio
import csv
import io
import re
import threading
from dataclasses import replace

import numpy as np
import pytest
from mirror import mirror  # noqa: F401

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.dashboard import _findings, _session
from bayeslope_kit.dashboard._app import VIEWS, Dashboard
from bayeslope_kit.launch._dashboard import _choose_data
from bayeslope_kit.widgets import dashboard


@pytest.fixture
def app(few_subjects):
    return Dashboard(few_subjects)


def view(app, name):
    app.tabs.value = name
    assert app.session.alert.value == ""
    return app.view


def words(widget):
    return re.sub("<.*?>", "", widget.value)


async def chosen(app, name):
    app.data.choose(name)
    await asyncio.gather(*app.data.tasks.values())
    if app.session.task:
        await app.session.task


def test_a_set_without_phases_is_scored_by_its_rule_in_every_view(app, mirror):  # noqa: F811
    assert "Download 94 MB" in app.data.contents.rows and not mirror.requests
    asyncio.run(chosen(app, "mitdb"))
    assert "Download 94 MB" not in app.data.contents.rows
    f1 = bk.compare(bk.dataset("mitdb"), rule="standard").value("f1", "reward")
    assert f"{f1:.1f}" in app.view.cards.value
    for name in VIEWS:
        shown = view(app, name)
        assert "Real data" in app.data.contents.label
        if name != "Your recording":
            assert "the standard rule" in app.footer.value
            assert not getattr(shown, "picture", None) or not shown.picture.canvas.overflows()
    assert "standard rule" in app.views["Watch it work"].scores.value
    assert "published<" not in app.views["Cohort"].table.value
    assert {row["rule"] for row in csv.DictReader(io.StringIO(shown._results()[1]))} == {"standard"}


def test_a_single_recording_is_followed_through_time(app):
    asyncio.run(chosen(app, "excerpt"))
    assert "model-labelled" in app.footer.value
    cohort = view(app, "Cohort")
    for metric in ("energy_mj", "triggered_share", "timing_mean_ms", "f1"):
        cohort.metric.value = metric
        assert app.session.alert.value == ""
        tenths = cohort.picture.canvas.axes["a"].lines[-1].get_ydata()
        total = app.session.findings.comparison.value(metric, "adaptive")
        scale = 100 if metric == "triggered_share" else 1
        assert np.mean(tenths) == pytest.approx(scale * total, rel=0.02, abs=0.05)


@pytest.mark.parametrize("second_click", ["wrist", "excerpt"])
def test_a_second_click_stops_a_download_or_overrules_it(app, mirror, second_click):  # noqa: F811
    may_answer, answer = threading.Event(), mirror.answer
    mirror.answer = lambda *asked: may_answer.wait(60) and answer(*asked)

    async def visit():
        app.data.choose("wrist")
        await asyncio.sleep(0)
        app.data.choose(second_click)
        asyncio.get_running_loop().call_soon(may_answer.set)
        await asyncio.wait(app.data.tasks.values())
        if app.session.task:
            await app.session.task

    asyncio.run(visit())
    stopped = second_click == "wrist"
    assert ("Simulated" if stopped else "Real excerpt") in app.data.contents.label
    assert ("Download 50 MB" in app.data.contents.rows) == stopped
    assert app.session.status.value == app.session.alert.value == ""


def test_a_folder_wins_over_the_set_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("DATA", "FS"):
        monkeypatch.setenv(f"BAYESLOPE_DASHBOARD_{name}", "")
    _choose_data("excerpt", None)
    assert "Real excerpt" in dashboard.page().data.contents.label
    ecg, folder = bk.simulate(8, 70), tmp_path / "excerpt"
    folder.mkdir()
    np.savetxt(folder / "mine.csv", ecg.signal)
    np.savetxt(folder / "mine.beats.csv", ecg.beats, "%d")
    _choose_data("excerpt", 250)
    monkeypatch.chdir(folder)  # the page runs in another folder
    app = dashboard.page()
    assert "from mine" in app.view.why.value and "from your folder" in app.data.contents.rows


def test_every_view_follows_a_counted_build_and_names_it(app, few_subjects):
    counted = bk.compare(few_subjects, cycles=firmware.counted_cycles("tuned"))
    adaptive, always = (counted.value("energy_mj", d) for d in ("adaptive", "bayeslope"))
    what_if = view(app, "What if")
    what_if.costs.value = "tuned"
    assert f"{100 - 100 * adaptive / always:.0f} %" in what_if.headline.value
    for shown in (what_if, view(app, "Overview")):
        assert "tuned build" in shown.headline.value and f"{adaptive:.3f}" in shown.cards.value
    watch = view(app, "Watch it work")
    result = bk.detect(watch.recording, preset="paper")
    total_mj = bk.estimate_energy(result, cycles=counted.cycles).total_mj
    assert watch.energy.canvas.axes["a"].lines[-2].get_ydata()[-1] == pytest.approx(total_mj)
    cohort = view(app, "Cohort")
    cohort.metric.value = "energy_mj"
    assert f"{adaptive:.3f} mJ" in cohort.headline.value and "tuned build" in cohort.table.value
    saved = next(csv.DictReader(io.StringIO(view(app, "Take away")._results()[1])))
    assert "tuned build" in saved["costs"] and "tuned build" in app.badges.value
    assert "counted on an emulator" in app.footer.value

    view(app, "What if").preset.value = "robust"  # which the firmware does not have
    assert "these figures use the paper" in what_if.about_costs.value
    assert "paper's costs" in words(what_if.headline) and "paper's costs" in app.badges.value


def test_one_cores_power_decides_whether_eight_save_energy(app):
    controls = view(app, "What if").controls

    def energy_mj(cores, one_core_mw):
        controls["cluster_cores"].value, controls["one_core_mw"].value = cores, one_core_mw
        return app.session.findings.comparison.value("energy_mj", "bayeslope")

    assert energy_mj(1, 3.9) < energy_mj(8, 3.9) == energy_mj(8, 7.3) < energy_mj(1, 7.3)


def test_a_sliders_next_step_is_worked_out_ahead(app, monkeypatch):
    monkeypatch.setattr(_session, "soon", lambda call: call())

    async def visit():
        slider = view(app, "What if").controls["tail_high"]
        await app.session.task
        runs = _findings.compared.cache_info().misses
        slider.value += slider.step
        await app.session.task
        assert app.session.findings.comparison.parameters.tail_high == pytest.approx(slider.value)
        assert _findings.compared.cache_info().misses == runs

    asyncio.run(visit())


def test_doubtful_stretches_are_hatched_counted_and_reached(app, monkeypatch):
    study = _findings._studied

    def in_doubt(*given, **named):
        found = study(*given, **named)
        doubted = replace(found.results["adaptive"], doubtful=np.array([[500, 1250]]))
        return replace(found, results=found.results | {"adaptive": doubted})

    monkeypatch.setattr(_findings, "_studied", in_doubt)
    watch = view(app, "Watch it work")
    watch.errors_of.label = "Doubtful"
    watch.navigator.forward.click()
    assert watch.navigator.at_s == 2 and "Doubtful: 0:03" in watch.scores.value
    for ax in (watch.picture.canvas.axes["ecg"], watch.energy.canvas.axes["a"]):
        (hatched,) = (bands for bands in ax.collections if bands.get_hatch())
        assert set(hatched.get_paths()[0].vertices[:, 0]) == {2, 5}
