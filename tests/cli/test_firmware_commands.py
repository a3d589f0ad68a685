"""`bayeslope profile` and `bayeslope firmware`."""

import json

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.cli import main


@pytest.fixture
def ecg_file(tmp_path):
    file = tmp_path / "ecg.csv"
    np.savetxt(file, bk.simulate(12, amplitude_swing=0.25, fs=360).signal, "%d")
    return file


def test_profile_json_holds_the_run(ecg_file, capsys):
    assert main(["profile", str(ecg_file), "--fs", "360", "--build", "tuned", "--json"]) == 0
    told, run = (
        json.loads(capsys.readouterr().out),
        firmware.run(np.loadtxt(ecg_file), 360, build="tuned"),
    )
    assert (told["format"], told["version"]) == ("bayeslope-profile", 1)
    assert told["peaks"] == run.peaks.tolist() and len(run.peaks) > 25
    assert (told["ram_bytes"], told["energy_mj"]) == (run.ram_bytes, run.energy.total_mj)
    assert told["samples"] == 3000
    assert sum(told["cycles_per_sample"].values()) == pytest.approx(run.cycles / 3000)
    assert told["cycles_per_sample"]["BayeSlope"] > 0 and told["warnings"] == []


def test_profile_prints_a_table_that_says_what_it_is(ecg_file, capsys):
    assert main(["profile", str(ecg_file), "--fs", "360", "--design", "reward"]) == 0
    table = capsys.readouterr().out
    cycles = firmware.run(np.loadtxt(ecg_file), 360, "reward").cycles
    for part in ("reward design, plain build", "Rel-En", f"{cycles:,} cycles", "are modelled"):
        assert part in table


def test_profile_warns_of_noise_and_refuses_what_it_cannot_read(tmp_path, capsys):
    noise = tmp_path / "noise.csv"
    np.savetxt(noise, np.random.default_rng(0).normal(size=2500))
    assert main(["profile", str(noise), "--fs", "250", "--json"]) == 0
    printed = capsys.readouterr()
    assert "heartbeat" in printed.err and "heartbeat" in json.loads(printed.out)["warnings"][0]
    for arguments, remedy in (([str(noise)], "--fs"), ([str(tmp_path / "none.csv")], "none.csv")):
        assert main(["profile", *arguments]) == 1
        printed = capsys.readouterr()
        assert remedy in printed.err and printed.out == ""


def test_firmware_writes_its_files_and_never_replaces_one(tmp_path, capsys):
    folder = tmp_path / "new" / "board"
    assert main(["firmware", str(folder)]) == 0
    assert {f.name: f.read_text("utf-8") for f in folder.iterdir()} == firmware.board_files()

    (folder / "loop.c").unlink()
    assert main(["firmware", str(folder)]) == 0 and (folder / "loop.c").exists()

    (folder / "loop.c").unlink()
    (folder / "filter.c").write_text("mine")
    assert main(["firmware", str(folder)]) == 1
    assert "filter.c" in capsys.readouterr().err
    assert (folder / "filter.c").read_text() == "mine" and not (folder / "loop.c").exists()

    assert main(["firmware", str(folder / "filter.c")]) == 1
    assert "is a file" in capsys.readouterr().err
