"""Downloads, from servers on loopback in the published layouts. No test names a live host."""

import hashlib
import json
import os
import socket
import stat
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import wfdb
from mirror import (
    PHYSIONET,
    SEGMENTS,
    ZIP,
    mirror,
    paper_files,
    published,
    record,
    segment,
    with_sums,
    zipped,
)

import bayeslope_kit as bk
from bayeslope_kit.cli import main
from bayeslope_kit.datasets import DATASETS, _http, _paper, _physionet, default_cohort

__all__ = ["mirror"]
pytestmark = pytest.mark.usefixtures("mirror")

SMALL = {"sub2_seg1": segment(2, 1), "sub2_seg5": segment(2, 5), "sub10_seg1": segment(10, 1)}
SMALL_ZIP = zipped(paper_files(SMALL))


def quietly(name, address=None):
    return bk.fetch(name, address, progress=lambda *_: None)


def assert_is_the_small_dataset(cohort):
    assert [(r.subject, r.phase) for r in cohort] == [("sub2", 1), ("sub2", 5), ("sub10", 1)]
    for recording, expected in zip(cohort, SMALL.values(), strict=True):
        assert (recording.fs, recording.unit) == (250, "µV")
        np.testing.assert_array_equal(recording.signal, expected.signal)
        np.testing.assert_array_equal(recording.beats, expected.beats)


def assert_is_missing(name):
    assert not DATASETS[name].present
    assert not DATASETS[name].folder.exists()
    with pytest.raises(bk.InputError, match=f"bayeslope fetch {name}"):
        bk.dataset(name)


@pytest.mark.parametrize("name", PHYSIONET)
def test_each_physionet_set_arrives_with_its_ecg_lead_and_nothing_else(name, mirror):
    fs, _, _, records = PHYSIONET[name]
    cohort = quietly(name)
    assert cohort is bk.dataset(name)
    assert cohort.subjects == records
    for number, recording in enumerate(cohort):
        ecg_mv, beats = record(name, number)
        assert recording.fs == fs
        np.testing.assert_allclose(recording.signal, ecg_mv, atol=0.0026)
        np.testing.assert_array_equal(recording.beats, beats)
    assert len(mirror.requests) == 2 + 3 * len(records)
    assert all(agent.startswith("pooch") for agent in mirror.user_agents)


def test_nothing_downloads_unasked_and_the_command_downloads_once(mirror, capsys):
    assert_is_missing("exercise")
    assert default_cohort().simulated
    assert main(["fetch", "--list"]) == 0
    assert "mitdb (not fetched)" in capsys.readouterr().out
    assert main(["compare", "mitdb"]) == main(["dashboard", "--data", "mitdb"]) == 1
    assert capsys.readouterr().err.count("bayeslope fetch mitdb") == 2
    assert mirror.requests == []

    assert main(["fetch"]) == 0
    printed = capsys.readouterr()
    for expected in ("15 segments of 3 subjects", "CC BY 4.0", "De Giovanni", " MB"):
        assert expected in printed.out
    assert "100%" in printed.err and "15 of the 99" in printed.err
    mirror.requests.clear()
    assert [(r.subject, r.phase) for r in default_cohort()] == [(f"sub{s}", p) for s, p in SEGMENTS]
    assert main(["fetch"]) == 0
    assert "already" in capsys.readouterr().out
    assert mirror.requests == []


def test_from_names_one_sets_folder_and_wins_over_the_variable(mirror, monkeypatch):
    mirror.publish("campus", published("stdb"))
    assert main(["fetch", "stdb", "--from", f"{mirror.url}/campus"]) == 0
    assert all(path.startswith("campus/") for path in mirror.requests)
    mirror.publish("wrist-1.0.0", published("wrist"))
    monkeypatch.setenv("BAYESLOPE_MIRROR", mirror.url + "/{name}-1.0.0/")
    mirror.fail("wrist/", 404)
    assert len(quietly("wrist")) == 2


@pytest.mark.parametrize("name", ["exercise", "stdb"])
def test_a_data_folder_is_a_mirror_for_others(name, mirror, monkeypatch, tmp_path):
    mirror.publish("exercise", {"ECG_high_intensity_exercise.zip": SMALL_ZIP}, sums=False)
    first = quietly(name)
    files = list((mirror.data / name).iterdir())
    (tmp_path / "usual").touch()
    usual = stat.S_IMODE((tmp_path / "usual").stat().st_mode)
    assert {stat.S_IMODE(file.stat().st_mode) for file in files} == {usual}
    mirror.publish("copy", {file.name: file.read_bytes() for file in files}, sums=False)
    monkeypatch.setenv("BAYESLOPE_DATA", str(tmp_path / "second"))
    assert quietly(name, f"{mirror.url}/copy/").subjects == first.subjects


def zenodo_record(form, content=SMALL_ZIP):
    md5 = hashlib.md5(content).hexdigest()
    entry = {"key": "md5:", "filename": ""}
    files = [{form: name, "checksum": entry[form] + md5} for name in (ZIP, "README.txt")]
    return json.dumps({"id": 5727800, "files": files}).encode()


@pytest.fixture
def publishers(mirror, monkeypatch):
    """No mirror is chosen, and the publishers' own addresses are moved to loopback."""
    monkeypatch.setattr(_paper, "HOME", mirror.url)
    monkeypatch.setattr(_physionet, "HOME", mirror.url + "/files/{name}/1.0.0/")
    monkeypatch.delenv("BAYESLOPE_MIRROR")
    mirror.publish("api", {"records/5727800": zenodo_record("key")})
    mirror.publish("records", {f"5727800/files/{ZIP}": SMALL_ZIP})
    files = with_sums(published("stdb"))
    mirror.publish("files", {f"stdb/1.0.0/{name}": files[name] for name in files})
    return mirror


@pytest.mark.parametrize("form", ["key", "filename"])
def test_the_publishers_layouts(publishers, form):
    publishers.publish("api", {"records/5727800": zenodo_record(form)})
    assert_is_the_small_dataset(quietly("exercise"))
    assert len(quietly("stdb")) == 2


@pytest.mark.parametrize(
    ("path", "fault", "cause"),
    [
        ("api", 429, "is busy"),
        ("api", 503, "is busy"),
        ("api", "corrupt", "not the record's list"),
        ("records", 429, "is busy"),
        ("records", 403, "HTTP 403"),
        ("records", 404, "has no /records"),
        ("records", "cut", "broke"),
        ("records", "corrupt", "checksum"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_nothing(publishers, capsys, path, fault, cause):
    publishers.fail(path, fault)
    assert main(["fetch"]) == 1
    message = capsys.readouterr().err
    assert cause in message and f"put it in {publishers.data}" in message
    assert list(publishers.data.glob("*")) == []


@pytest.mark.parametrize(
    ("files", "suffix"),
    [
        (with_sums({ZIP: SMALL_ZIP}), ""),
        (with_sums({ZIP: SMALL_ZIP, "other.zip": b""}), ZIP),
        ({ZIP: SMALL_ZIP, "": zenodo_record("key")}, ""),
        ({ZIP: SMALL_ZIP, "": b'<a href="../">..</a><a href="ECG_dataset%20v1.zip">it</a>'}, ""),
        ({"ECG_high_intensity_exercise.zip": SMALL_ZIP}, ""),
    ],
    ids=["checksums", "the zip's own address", "record", "index", "usual name"],
)
def test_each_kind_of_mirror_of_the_zip_is_checked_and_read(mirror, files, suffix):
    mirror.publish("exercise", files, sums=False)
    mirror.fail("exercise/ECG", "corrupt")
    with pytest.raises(bk.InputError, match="checksum"):
        quietly("exercise", f"{mirror.url}/exercise/{suffix}")
    assert_is_missing("exercise")
    mirror.fail("exercise/ECG", None)
    assert_is_the_small_dataset(quietly("exercise", f"{mirror.url}/exercise/{suffix}"))


@pytest.mark.parametrize(
    ("asked", "waits_s"),
    [(None, [1, 2, 4]), ("3", [3, 3, 3]), ("86400", [15] * 3), ("Mon, 21 Dec 2026", [1, 2, 4])],
)
def test_a_busy_server_is_waited_for_and_then_named(mirror, monkeypatch, asked, waits_s):
    waited = []
    monkeypatch.setattr(_http, "sleep", waited.append)
    mirror.retry_after = asked
    mirror.fail("", 429)
    with pytest.raises(bk.InputError, match=r"127\.0\.0\.1:\d+ is busy") as refusal:
        quietly("stdb", mirror.url.replace("//", "//ann:secret@") + "/stdb")
    assert waited == waits_s
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("fault", [429, 503, "cut", "corrupt"])
def test_a_passing_fault_is_ridden_out(mirror, fault):
    mirror.fail("stdb/301.dat", fault, times=2)
    assert len(quietly("stdb")) == 2


@pytest.mark.parametrize("fault", [404, 500, "cut", "corrupt"])
def test_half_a_set_is_no_set_and_the_next_fetch_asks_only_for_the_rest(mirror, fault):
    mirror.fail("stdb/301.dat", fault)
    with pytest.raises(bk.InputError, match=r"301\.dat"):
        quietly("stdb")
    assert_is_missing("stdb")
    mirror.fail("stdb/301.dat", None)
    mirror.requests.clear()
    assert len(quietly("stdb")) == 2
    assert mirror.requests[2:] == ["stdb/301.dat", "stdb/301.atr"]
    assert os.listdir(mirror.data) == ["stdb"]  # noqa: PTH208


def test_ctrl_c_keeps_the_finished_files(mirror, monkeypatch):
    def interrupt(share, _):
        if share > 0.55:
            raise KeyboardInterrupt

    monkeypatch.setattr("bayeslope_kit.datasets._download._REPORT_EVERY_S", 0)
    with pytest.raises(KeyboardInterrupt):
        bk.fetch("stdb", progress=interrupt)
    assert_is_missing("stdb")
    mirror.requests.clear()
    reports = []
    bk.fetch("stdb", progress=lambda *report: reports.append(report))
    assert mirror.requests[2:] == ["stdb/301.hea", "stdb/301.dat", "stdb/301.atr"]
    assert reports == sorted(reports)
    assert reports[-1] == (1, sum(len(c) for n, c in published("stdb").items() if "301" in n))


def test_a_server_that_is_down_or_silent(monkeypatch):
    monkeypatch.setattr(_http, "_TIMEOUT_S", 0.05)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        for start in (lambda: None, ours.listen):
            start()
            with pytest.raises(bk.InputError, match="cannot be reached, or has stopped"):
                quietly("stdb", f"http://127.0.0.1:{ours.getsockname()[1]}")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"SHA256SUMS.txt": b"<html>Sign in to the campus network</html>"}, "no labelled record"),
        ({"RECORDS": b"300\n"}, "RECORDS does not match"),
        (with_sums({"RECORDS": b"300\n", "300.atr": b""}), r"no checksum for 300\.hea"),
        (
            with_sums({"RECORDS": b"../x\n", "../x.hea": b"", "../x.dat": b"", "../x.atr": b""}),
            "no labelled record",
        ),
    ],
)
def test_lists_that_cannot_be_trusted_fetch_nothing(mirror, change, cause):
    mirror.publish("stdb", with_sums(published("stdb")) | change, sums=False)
    with pytest.raises(bk.InputError, match=cause):
        quietly("stdb")
    assert len(mirror.requests) == 2


@pytest.mark.parametrize("address", ["", "a folder", "file:///tmp", "http://", "http://[::1", 5])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(bk.InputError, match="must be the address of a folder"):
        quietly("stdb", address)


def test_an_unknown_name_lists_the_known_ones(capsys):
    assert main(["fetch", "mit"]) == main(["compare", "mit"]) == 1
    assert capsys.readouterr().err.count("nstdb") == 2


def test_a_data_folder_that_cannot_be_made(mirror):
    mirror.data.write_text("a file")
    with pytest.raises(bk.InputError, match="set BAYESLOPE_DATA"):
        quietly("stdb")


def test_a_segment_with_a_label_out_of_range_is_left_out_and_the_zip_kept(mirror, capsys):
    wrong = replace(segment(1, 1), beats=np.array([100, 99_999]))
    files = paper_files(SMALL | {"sub1_seg1": wrong, "sub1_seg2": segment(1, 2)})
    del files["manual_annotations/ecg_sub1_seg2_labels.csv"]
    mirror.publish("exercise", {ZIP: zipped(files)})
    assert main(["fetch"]) == 0
    assert "sub1_seg1 is left out" in capsys.readouterr().err
    assert (mirror.data / "exercise" / ZIP).read_bytes() == zipped(files)
    with pytest.warns(UserWarning) as warned:
        assert_is_the_small_dataset(bk.dataset("exercise"))
    assert "outside" in str(warned[0].message) and "missing" in str(warned[1].message)


def test_a_record_with_a_label_out_of_range_is_left_out(mirror, tmp_path):
    wfdb.wrann("300", "atr", np.array([5, 10**7]), ["N", "N"], write_dir=str(tmp_path))
    mirror.publish("stdb", published("stdb") | {"300.atr": (tmp_path / "300.atr").read_bytes()})
    with pytest.warns(UserWarning, match="300 is left out.*outside"):
        assert quietly("stdb").subjects == ("301",)


@pytest.mark.parametrize("inside", ["README.txt", "ecg_segments/ecg_raw_sub1_seg1.csv"])
def test_a_verified_zip_is_kept_even_if_nothing_in_it_can_be_read(mirror, inside):
    mirror.publish("exercise", {ZIP: zipped({inside: "words"})})
    for _ in range(2):
        with pytest.raises(bk.InputError, match="kept"):
            quietly("exercise")
    assert (mirror.data / "exercise" / ZIP).is_file()
    assert mirror.requests.count(f"exercise/{ZIP}") == 1


def test_a_lost_or_changed_file_is_noticed_and_mended_alone(mirror):
    quietly("stdb")
    signal = mirror.data / "stdb" / "300.dat"
    changed = signal.read_bytes()[::-1]
    signal.write_bytes(changed)
    with pytest.raises(bk.InputError, match=r"300\.dat .* no longer matches"):
        bk.dataset("stdb")
    (mirror.data / "stdb" / "301.atr").unlink()
    assert not DATASETS["stdb"].present
    mirror.requests.clear()
    assert len(quietly("stdb")) == 2
    assert mirror.requests[2:] == ["stdb/300.dat", "stdb/301.atr"]
    assert signal.with_name("300.dat.old1").read_bytes() == changed


def test_a_users_own_folder_of_that_name_is_never_overwritten(mirror):
    own = mirror.data / "stdb" / "300.hea"
    own.parent.mkdir(parents=True)
    own.write_text("mine")
    with pytest.raises(bk.InputError, match="move that folder away"):
        quietly("stdb")
    assert [file.read_text() for file in own.parent.iterdir()] == ["mine"]


def test_two_pages_may_fetch_at_once(mirror):
    mirror.delay_s = 0.005
    with ThreadPoolExecutor() as pool:
        assert [len(cohort) for cohort in pool.map(quietly, ["stdb"] * 3)] == [2, 2, 2]
    assert len(bk.dataset("stdb")) == 2


@pytest.mark.parametrize("name", ["ECG_high_intensity_exercise.zip", "download (1).zip"])
def test_the_first_releases_download_and_a_zip_placed_by_hand_are_found(mirror, name):
    mirror.data.mkdir()
    (mirror.data / "a broken one.zip").write_bytes(b"PK")
    (mirror.data / name).write_bytes(SMALL_ZIP)
    assert_is_the_small_dataset(quietly("exercise"))
    with zipfile.ZipFile(mirror.data / name) as archive:
        archive.extractall(mirror.data)
    (mirror.data / name).unlink()
    assert_is_the_small_dataset(bk.dataset("exercise"))
    assert_is_the_small_dataset(bk.read_cohort(mirror.data))
    assert mirror.requests == []


def test_a_long_set_can_be_cut_to_the_middle_of_each_record():
    whole, part = quietly("mitdb"), DATASETS["mitdb"].load(most_minutes=7)
    assert "middle 2 min" in part.provenance
    assert (whole.rule, part.rule) == ("standard", "all")
    for long, short in zip(whole, part, strict=True):
        np.testing.assert_array_equal(short.signal, long.signal[105 * 360 : 225 * 360])
        assert set(short.beats + 105 * 360) == set(long.beats) & set(range(105 * 360, 225 * 360))
