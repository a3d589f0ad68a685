import json

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit.cli import main


@pytest.fixture
def folder(tmp_path):
    for recording in bk.simulated_cohort().recordings[5:65:55]:
        name = f"sub{recording.subject}_seg{recording.phase}"
        np.savetxt(tmp_path / f"{name}.csv", recording.signal)
        np.savetxt(
            tmp_path / f"{name}.beats.csv", recording.beats, "%d", header="sample", comments=""
        )
    return str(tmp_path)


def test_the_default_table_names_its_data_and_marks_the_published_rows(
    capsys, monkeypatch, tmp_path
):
    monkeypatch.setenv("BAYESLOPE_DATA", str(tmp_path))
    assert main(["compare", "--no-baselines"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "paper preset" in lines[0]
    assert "measured on simulated data" in lines[1]
    row = next(n for n, line in enumerate(lines) if line.startswith("REWARD "))
    assert (
        lines[row].split()[-1] == f"{bk.compare(bk.simulated_cohort()).value('f1', 'reward'):.1f}"
    )
    assert lines[row + 1].split() == ["published", "92.1", "90.9", "78.7", "80.2", "92.5", "86.7"]


def test_json_holds_the_librarys_figures_and_the_baselines(folder, capsys):
    assert main(["compare", folder, "--fs", "250", "--preset", "robust", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    expected = bk.compare(bk.read_cohort(folder, 250), "robust")
    assert (document["format"], document["version"], document["preset"]) == (
        "bayeslope-comparison",
        1,
        "robust",
    )
    assert document["by_phase"]["1"]["reward"]["f1"] == expected.value("f1", "reward", 1)
    assert document["total"]["gqrs"]["f1"] > 90
    assert document["total"]["sleepecg"]["energy_mj"] is None
    assert document["published"]["total"]["adaptive"]["energy_mj"] == 1.553


def test_leave_one_out_learns_narrower_tails_from_clean_beats(folder, capsys):
    shares = []
    for extra in ([], ["--leave-one-out"]):
        main(["compare", folder, "--fs", "250", "--no-baselines", "--json", *extra])
        shares.append(json.loads(capsys.readouterr().out)["total"]["adaptive"]["triggered_share"])
    assert shares[1] > shares[0]


def test_a_folder_without_a_rate_asks_for_one(folder, capsys):
    assert main(["compare", folder]) == 1
    assert "--fs" in capsys.readouterr().err
