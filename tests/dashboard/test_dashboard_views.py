"""The views, driven without a browser."""

import asyncio
from dataclasses import replace

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit.dashboard._app import Dashboard
from bayeslope_kit.evaluation import baseline_outcome
from bayeslope_kit.io._settings import Settings
from bayeslope_kit.widgets import dashboard


@pytest.fixture
def app(few_subjects):
    return Dashboard(few_subjects)


def view(app, name):
    app.tabs.value = name
    return app.view


def assert_well_drawn(app, *pictures):
    assert app.session.alert.value == ""
    for picture in pictures:
        picture.sharpen()
        assert not picture.canvas.overflows()


def test_the_overview_gives_live_figures_for_the_chosen_phase(app, few_subjects):
    comparison, overview = bk.compare(few_subjects), app.view
    assert "Simulated data" in app.data.contents.label
    for phase in (0, 4):
        overview.phase.value = phase
        adaptive, always = (
            comparison.value("energy_mj", d, phase or None) for d in ("adaptive", "bayeslope")
        )
        assert f"{100 - 100 * adaptive / always:.0f} %" in overview.headline.value
        assert f"{comparison.value('f1', 'reward', phase or None):.1f}" in overview.cards.value
        assert_well_drawn(app, overview.rescue, overview.tradeoff)


def test_each_what_if_control_changes_the_picture_and_reset_undoes_it(app):
    what_if = view(app, "What if")
    pictures, starts = [what_if.picture.value], [c.value for c in what_if.controls.values()]
    for name, control in what_if.controls.items():
        start = control.value
        # With all eight cores at work, the power of one would not matter.
        most = 4 if name == "cluster_cores" else getattr(control, "max", None)
        control.value = not start if isinstance(start, bool) else most
        assert what_if.picture.value not in pictures, name
        assert "nan" not in what_if.cards.value + what_if.headline.value
        assert_well_drawn(app)
        pictures.append(what_if.picture.value)
    assert "4 cluster cores; one draws 10.0 mW" in app.footer.value
    what_if.reset.click()
    assert app.session.findings.settings == Settings()
    assert [control.value for control in what_if.controls.values()] == starts


def test_other_views_follow_the_settings(app):
    before = app.view.cards.value
    what_if = view(app, "What if")
    what_if.preset.value = "robust"
    assert what_if.controls["tail_low"].value == bk.ROBUST.tail_low
    what_if.controls["tail_low"].value += 0.1
    assert what_if.preset.value is None and "Custom preset" in app.badges.value
    what_if.controls["tail_low"].value -= 0.1  # which leaves a rounding error
    assert "Robust preset" in app.badges.value
    assert view(app, "Overview").cards.value != before


def test_watching_jumps_from_error_to_error_and_zooms_on_it(app):
    watch = view(app, "Watch it work")
    watch.cases["worst"].click()
    watch.errors_of.label, navigator = "Adaptive", watch.navigator
    result = bk.detect(watch.recording.signal, 250, preset="paper")
    score = bk.score(result.peaks, watch.recording.beats, 250)
    errors_s = np.sort([*score.misses, *score.false_beats]) / 250
    for button, n in ((navigator.forward, 0), (navigator.forward, 1), (navigator.back, 0)):
        button.click()
        assert navigator.at_s == errors_s[n]
    navigator.back.click()
    navigator.width.value = 2
    assert navigator.span_s[0] <= errors_s[-1] <= navigator.span_s[1] == navigator.span_s[0] + 2
    assert_well_drawn(app, watch.picture)


def test_the_whole_test_plays_to_its_end(app):
    watch = view(app, "Watch it work")
    watch.play.click()
    assert "Simulated data" in app.data.contents.label and "at rest" in watch.now.value
    watch.navigator.start.value = 1775
    for playing in (True, False):
        watch.ticks.value += 1
        assert watch.ticks.playing == playing
    assert "30:00" in watch.now.value and "recovering" in watch.now.value
    watch.play.click()
    assert watch.navigator.start.value == 0
    view(app, "Overview")
    assert not watch.ticks.playing


def test_baselines_arrive_while_the_page_goes_on(few_subjects):
    small = replace(few_subjects, name="Two", recordings=few_subjects.recordings[:2])
    app = Dashboard(small)
    cohort = view(app, "Cohort")

    async def visit():
        cohort.add.click()
        cohort.metric.value = "sensitivity"
        assert "Sensitivity" in cohort.table.value and "GQRS" not in cohort.table.value
        await cohort.task

    asyncio.run(visit())
    expected = baseline_outcome("gqrs", small.recordings[0]).score.sensitivity
    assert f"{expected:.1f}<small>99.0</small>" in cohort.table.value
    for metric in ("timing_mean_ms", "triggered_share", "energy_mj"):
        cohort.metric.value = metric
        assert_well_drawn(app, cohort.picture)
    app.session.choose(few_subjects)  # the baselines were run on the other
    assert "GQRS" not in cohort.table.value and not cohort.add.disabled


def test_a_folder_of_one_short_record_without_phases_works_everywhere(tmp_path, monkeypatch):
    ecg = bk.simulate(4, 70, fs=360)
    np.savetxt(tmp_path / "$a$ & b.csv", ecg.signal)
    np.savetxt(tmp_path / "$a$ & b.beats.csv", ecg.beats, "%d")
    monkeypatch.setenv("BAYESLOPE_DASHBOARD_DATA", str(tmp_path))
    monkeypatch.setenv("BAYESLOPE_DASHBOARD_FS", "360.0")
    app = dashboard.page()
    assert "$a$ &amp; b" in app.view.why.value and "Real data" in app.data.contents.label
    for name in ("Watch it work", "Cohort", "What if", "Take away"):
        assert_well_drawn(app, view(app, name).picture)
    monkeypatch.setenv("BAYESLOPE_DASHBOARD_DATA", str(tmp_path / "gone"))
    app = dashboard.page()
    assert "not a folder" in app.session.alert.value and "Simulated" in app.data.contents.label


def test_real_exercise_recordings_give_the_papers_story(real_data):
    app = Dashboard(bk.read_cohort(real_data / "exercise", 250))
    assert "almost as well as" in app.view.headline.value
    watch = view(app, "Watch it work")
    watch.cases["worst"].click()
    assert watch.recording.name == "sub7_seg3"
