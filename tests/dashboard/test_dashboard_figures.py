"""The numbers and sentences behind the page."""

import csv
import io
import re
from dataclasses import replace

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit.dashboard import _highlights as highlights
from bayeslope_kit.dashboard._words import _verdict, verdict
from bayeslope_kit.evaluation._study import study
from bayeslope_kit.io._comparison_csv import comparison_csv
from bayeslope_kit.plots._tradeoff import _spread_out
from bayeslope_kit.ui._tables import comparison_table

VERSION_1_COLUMNS = (
    "format_version,scope,recording,subject,phase,method,hits,misses,false_beats,f1_percent,"
    "ppv_percent,sensitivity_percent,timing_mean_ms,timing_sd_ms,triggered_share,"
    "modelled_energy_mj_per_25s,preset,cluster_cores,cohort,provenance"
)


@pytest.fixture(scope="module")
def comparison(few_subjects):
    return bk.compare(few_subjects)


def test_the_results_file_keeps_its_columns_and_adds_up(comparison):
    text = comparison_csv(comparison)
    assert text.startswith(VERSION_1_COLUMNS)
    rows = [row for row in csv.DictReader(io.StringIO(text)) if row["method"] == "reward"]
    assert [row["scope"] for row in rows] == ["cohort"] + 5 * ["phase"] + 15 * ["recording"]
    total = rows[0]
    hits, misses, false = (
        sum(int(row[column]) for row in rows[6:]) for column in ("hits", "misses", "false_beats")
    )
    assert hits + misses == sum(len(recording.beats) for recording in comparison.cohort)
    assert float(total["f1_percent"]) == pytest.approx(200 * hits / (2 * hits + misses + false))
    assert float(total["modelled_energy_mj_per_25s"]) == pytest.approx(0.477, abs=1e-3)
    assert (total["format_version"], total["preset"]) == ("1", "paper")
    assert "simulated" in total["provenance"]


def test_names_stay_text_in_the_results_file_and_the_table(few_subjects):
    recording = replace(few_subjects.recordings[0], name="=1+1", subject="@a;-2")
    comparison = bk.compare(bk.Cohort("+x", (recording,), "measured on <b>these</b>"))
    cells = re.split(r"[,;\n]", comparison_csv(comparison))
    assert "'=1+1" in cells
    assert not [cell for cell in cells if re.match(r"[=+@]|-2$", cell)]
    assert "&lt;b&gt;these" in comparison_table(comparison, "f1")


def test_the_table_puts_the_published_figure_under_ours(comparison):
    ours = comparison.value("f1", "reward")
    assert f"{ours:.1f}<small>86.7</small>" in comparison_table(comparison, "f1")
    assert "ublished" not in comparison_table(comparison, "triggered_share")


@pytest.mark.parametrize(
    ("gap", "saved", "sentence"),
    [
        (0.9, 25, "finds heartbeats almost as well as BayeSlope, for 25 % less energy."),
        (0.0, 48, "finds heartbeats as well as BayeSlope, for 48 % less energy."),
        (-0.3, 30, "finds heartbeats better than BayeSlope, for 30 % less energy."),
        (8.1, 66, "falls 8.1 points of accuracy behind BayeSlope, for 66 % less energy."),
        (0.1, 3, "almost as well as BayeSlope, but saves only 3 % of the energy."),
        (4.0, -1, "falls 4.0 points of accuracy behind BayeSlope, and saves no energy."),
    ],
)
def test_the_headline_follows_the_figures(gap, saved, sentence):
    assert re.sub("<.*?>", "", _verdict(gap, saved)).endswith(sentence)


def test_the_headline_does_not_praise_two_failures(few_subjects):
    recording = few_subjects.recordings[0]
    mislabelled = replace(recording, beats=recording.beats[::10])
    assert "more errors than hits" in verdict(
        bk.compare(replace(few_subjects, recordings=(mislabelled,)))
    )


def test_the_rest_of_the_device_dilutes_the_gain(comparison):
    # 100 mAh at 3.7 V is 370 mWh, and 25.05 mJ in 25.05 s is 1 mW.
    assert highlights.days(25.05, 100, 1) == pytest.approx(370 / 2 / 24)
    energies_mj = [comparison.value("energy_mj", d) for d in ("adaptive", "bayeslope")]
    for other_mw in (0, 0.5):
        adaptive, always = (highlights.days(mj, 100, other_mw) for mj in energies_mj)
        gain = highlights.life_gained_percent(comparison, other_mw)
        assert gain == pytest.approx(100 * (adaptive / always - 1))


def test_the_cases_are_in_order(comparison):
    f1 = {o.recording: o.score.f1 for o in comparison.select("adaptive")}
    best, average, worst = (f1[r] for r in highlights.cases(comparison).values())
    assert max(f1.values()) == best >= average > worst == min(f1.values())


def test_the_example_shows_a_rescue(comparison):
    recording, (start_s, stop_s) = highlights.clearest_rescue(comparison)
    found = study(recording, bk.PAPER)
    errors = [found.errors_s(design) for design in ("reward", "adaptive")]
    assert [((start_s <= s) & (s < stop_s)).any() for s in errors] == [True, False]


def test_only_crowded_labels_move():
    assert _spread_out(np.array([5.1, 0.0, 4.9]), 1.0) == pytest.approx([5.5, 0.0, 4.5])
