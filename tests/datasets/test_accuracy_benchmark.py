"""A reader can repeat the accuracy table from fetched sets."""

import re
from pathlib import Path

import accuracy
import pytest
from mirror import mirror

import bayeslope_kit as bk

__all__ = ["mirror"]


def test_it_runs_on_fetched_sets_and_names_their_records(mirror, monkeypatch, capsys, tmp_path):
    monkeypatch.delenv("BAYESLOPE_REAL_DATA", raising=False)
    cohort = bk.fetch("nstdb")
    with pytest.raises(bk.InputError, match="lacks 118e00"):
        accuracy.main(["--peers"])
    monkeypatch.setitem(accuracy.RECORDS, "nstdb", "118e12")
    mirror.requests.clear()
    accuracy.main(["--peers", "SleepECG", "--cache", str(tmp_path / "peers")])
    printed = capsys.readouterr()
    assert "| Scoring rule | standard | all |" in printed.out
    assert "| nstdb | 118e12 |" in printed.out
    expected = bk.compare(cohort).value("f1", "reward", subject="118e12")
    assert f"| REWARD, paper | {expected:.2f} |" in printed.out
    assert "bayeslope fetch mitdb" in printed.err and mirror.requests == []


def test_the_docs_name_the_records_that_the_benchmark_uses():
    page = (Path(__file__).parents[2] / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    for name in ("wrist", "mitdb", "nstdb"):
        listed = re.search(rf"^\| `{name}` \| (.*?) \|", page, re.MULTILINE)[1]
        assert listed.split(", ") == accuracy.RECORDS[name].split()
