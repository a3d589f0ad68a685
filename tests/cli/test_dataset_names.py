"""`compare` and `dashboard --data` take a dataset's name, and say how they scored it."""

import json
import os
import zipfile

import numpy as np
import pytest
from mirror import mirror, record

import bayeslope_kit as bk
from bayeslope_kit.cli import main
from bayeslope_kit.datasets import DATASETS, open_cohort
from bayeslope_kit.launch._dashboard import _choose_data

__all__ = ["mirror"]
pytestmark = pytest.mark.usefixtures("mirror")


def printed(capsys, *arguments):
    capsys.readouterr()
    assert main(["compare", "--no-baselines", *arguments]) == 0
    text = capsys.readouterr().out
    return json.loads(text) if "--json" in arguments else " ".join(text.split())


def test_mitdb_by_name_is_scored_by_the_standard_rule_unless_told_otherwise(capsys, mirror):
    cohort = bk.fetch("mitdb")
    standard = printed(capsys, "mitdb", "--json")
    every = printed(capsys, "mitdb", "--json", "--rule", "all")
    assert (standard["rule"], every["rule"]) == ("standard", "all")
    assert standard["records"] == ["100", "101", "102"]
    peaks = bk.detect(cohort.recordings[2], design="reward", preset="paper").peaks
    beats = record("mitdb", 2)[1]
    late = bk.score(peaks[peaks >= 300 * 360], beats[beats >= 300 * 360], 360)
    for document, expected in ((standard, late), (every, bk.score(peaks, beats, 360))):
        timing_ms = document["by_subject"]["102"]["reward"]["timing_mean_ms"]
        assert timing_ms == pytest.approx(expected.timing_mean_ms)
    assert late.timing_mean_ms != every["by_subject"]["102"]["reward"]["timing_mean_ms"]
    assert "rule: the standard rule" in printed(capsys, "mitdb")
    assert "rule: all labelled beats" in printed(capsys, str(mirror.data / "mitdb"))


def test_the_excerpt_needs_no_download_and_is_too_short_for_the_standard_rule(capsys, mirror):
    text = printed(capsys, "excerpt")
    assert "1 recording, 1 subject" in text and "model-labelled" in text
    assert main(["compare", "excerpt", "--rule", "standard"]) == 1
    assert "no label comes later" in capsys.readouterr().err
    assert main(["compare", "excerpt", "--fs", "250"]) == 1
    assert mirror.requests == []


def test_the_papers_dataset_never_stands_beside_its_table_without_the_caveat(capsys, tmp_path):
    bk.fetch()
    with zipfile.ZipFile(DATASETS["exercise"].place) as archive:
        archive.extractall(tmp_path / "unpacked")
    for arguments in ([], ["exercise"], [str(tmp_path / "unpacked")]):
        assert DATASETS["exercise"].caveat in printed(capsys, *arguments)
    assert "lead-in" in printed(capsys, "--json")["notes"][0]


def test_a_folder_of_that_name_wins(mirror, tmp_path, monkeypatch):
    def told_to_the_page(data, fs=None):
        monkeypatch.setenv("BAYESLOPE_DASHBOARD_DATA", "")  # so that both are put back
        monkeypatch.setenv("BAYESLOPE_DASHBOARD_FS", "")
        _choose_data(data, fs)
        return os.environ["BAYESLOPE_DASHBOARD_DATA"]

    fetched = bk.fetch("exercise")
    for place in (mirror.data, tmp_path):
        monkeypatch.chdir(place)
        assert open_cohort("exercise") is fetched
        assert told_to_the_page("exercise") == "exercise"
    ecg, folder = bk.simulate(5), tmp_path / "exercise"
    folder.mkdir()
    np.savetxt(folder / "anna.csv", ecg.signal)
    np.savetxt(folder / "anna.beats.csv", ecg.beats, "%d")
    assert open_cohort("exercise", 250).subjects == ("anna",)
    assert told_to_the_page("exercise", 250) == str(folder)
