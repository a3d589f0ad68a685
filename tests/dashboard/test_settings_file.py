import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayeslope_kit as bk
from bayeslope_kit.dashboard._app import VIEWS, Dashboard
from bayeslope_kit.detection import SPECS
from bayeslope_kit.io._settings import Settings, read_settings, settings_json


def released(name):
    """A file that the first release saved. Never edit one: every later release must open it."""
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


VERSION_1 = released("settings_version_1.json")


def altered(**fields):
    return json.dumps(json.loads(VERSION_1) | fields)


def test_a_version_1_file_loads_with_every_value():
    stored, settings = json.loads(VERSION_1), read_settings(VERSION_1)
    assert {name: getattr(settings.parameters, name) for name in stored["parameters"]} == stored[
        "parameters"
    ]
    assert (settings.parameters.tail_low, settings.parameters.use_prior) == (0.8, False)
    assert (settings.cluster_cores, settings.battery_mah, settings.other_draw_mw) == (4, 220, 1.25)


@pytest.mark.parametrize("kind", ["", "_robust"])
def test_released_settings_open_in_every_view_and_give_the_released_results(kind, few_subjects):
    two = tuple(r for r in few_subjects if r.subject == "7" and r.phase in (3, 4))
    app = Dashboard(replace(bk.simulated_cohort(), recordings=two))
    content = released(f"settings_version_1{kind}.json")
    app.tabs.value = "Take away"
    app.view._load([("settings.json", content.encode())])
    for name in VIEWS:  # What if's sliders must not pull a value to their steps
        app.tabs.value = name
        assert app.session.alert.value == ""
    then, now = json.loads(content), json.loads(app.view._settings()[1])
    for section in ("parameters", "device"):
        assert then[section].items() <= now[section].items()

    header, *rows = csv.reader(io.StringIO(released(f"results_version_1{kind}.csv")))
    saved = list(csv.reader(io.StringIO(app.view._results()[1])))
    assert saved[0][: len(header)] == header
    for row, again in zip(rows, saved[1:], strict=True):
        row[header.index("preset")] = "custom"  # the name robust has passed to a later detector
        assert again[: len(header)] == row


@given(
    st.sampled_from([bk.PAPER, bk.ROBUST]), st.floats(0.3, 0.99), st.integers(1, 8), st.floats(0, 3)
)
def test_settings_come_back_exactly_and_every_parameter_is_stored(preset, tail, cores, draw_mw):
    settings = Settings(preset.replace(tail_low=tail), cores, 50, draw_mw)
    assert read_settings(settings_json(settings)) == settings
    assert json.loads(settings_json(settings))["parameters"].keys() == SPECS.keys()


@pytest.mark.parametrize("preset", [bk.PAPER, bk.ROBUST, bk.PAPER.replace(window_s=2.0)])
def test_a_shortened_file_is_filled_from_its_preset(preset):
    fields = json.loads(settings_json(Settings(preset)))
    del fields["parameters"]["filter"], fields["device"]["battery_mah"]
    assert read_settings(json.dumps(fields)) == Settings(preset)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_again_loads(encoding):
    edited = VERSION_1.replace('"rr_history": 4', '"rr_history": 4.0')
    loaded = read_settings(edited.encode(encoding))
    assert loaded == read_settings(VERSION_1)
    assert isinstance(loaded.parameters.rr_history, int)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a settings file"),
        (b"\x89PNG\xff\x00", "not a settings file"),
        (VERSION_1[:200], "not a settings file"),
        ("[" * 100_000, "not a settings file"),
        (altered(format="bayeslope-result"), "not a settings file"),
        (altered(version="1"), "not a settings file"),
        (altered(version=2), "later release"),
        (altered(preset=["paper"]), "unknown preset"),
        (altered(parameters=[1]), "JSON object"),
        (altered(parameters={"tail_lo": 0.5}), "tail_lo"),
        (altered(parameters={"tail_low": 7}), "0.3 to 0.99"),
        (altered(parameters={"tail_low": float("nan")}), "tail_low"),
        (altered(parameters={"lower_threshold": 0.9}), "must not exceed"),
        (altered(device={"cluster_cores": 2.5}), "whole number"),
        (altered(device={"battery_mah": "big"}), "battery_mah"),
        (altered(device={"other_draw_mw": -1}), "0 to 3"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_bad_file_is_refused_in_one_sentence(content, cause):
    with pytest.raises(bk.InputError, match=cause) as refusal:
        read_settings(content)
    assert "\n" not in str(refusal.value)
