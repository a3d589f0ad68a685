"""Real exports, against the answers listed beside them."""

import csv
import shutil

import pytest

import bayeslope_kit as bk
from bayeslope_kit.io import AmbiguousChannelError, MissingRateError

FAMILIES = (
    "apple_watch arduino biopac edf labchart matlab movesense openbci opensignals "
    "physionet_rdsamp polar_h10 shimmer xlsx"
)


@pytest.fixture(params=FAMILIES.split())
def exports(request, real_data):
    folder = real_data / "devices"
    with (folder / "expected.csv").open(encoding="utf-8", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["path"].startswith(request.param)]
    assert rows
    return [(folder / row["path"], row) for row in rows]


def test_rate_length_unit_and_beats(exports):
    for file, row in exports:
        if row["beats_trust"] == "no heartbeat":
            assert_no_heart_rate(file)
            continue
        fs = float(row["fs_hz"])
        if row["rate_in_file"] == "no":
            with pytest.raises(MissingRateError):
                bk.read(file)
        recording = bk.read(file, fs if row["rate_in_file"] == "no" else None)
        assert recording.fs == pytest.approx(fs, rel=0.005), file.name
        assert len(recording.signal) == int(row["samples"]), file.name
        assert recording.unit in ("", row["unit"].replace("uV", "µV")), file.name
        result = bk.detect(recording.signal, recording.fs)
        assert result.has_heartbeat, file.name
        if row["beats_trust"] == "good":
            assert len(result.peaks) == pytest.approx(int(row["beats"]), abs=1, rel=0.03), file.name


def assert_no_heart_rate(file, channel=None):
    try:
        recording = bk.read(file, channel=channel)
    except AmbiguousChannelError:
        assert channel is None
        return
    result = bk.detect(recording.signal, recording.fs)
    assert result.heart_rate_bpm is None, (file.name, channel)
    assert result.warnings


@pytest.mark.parametrize(
    "name",
    [
        "shimmer/NO_HEARTBEAT_consensys.csv",
        "xlsx/NO_HEARTBEAT_holter_calibration.xlsx",
    ],
)
def test_no_channel_that_a_refusal_offers_gives_a_heart_rate(real_data, name):
    with pytest.raises(AmbiguousChannelError) as refusal:
        bk.read(real_data / "devices" / name)
    for choice in refusal.value.choices:
        assert_no_heart_rate(real_data / "devices" / name, choice)


@pytest.mark.parametrize("size", [100, 20_000, 300_000])
def test_a_truncated_biopac_file_is_refused(real_data, tmp_path, size):
    file = shutil.copyfile(real_data / "devices/biopac/acqknowledge_5.acq", tmp_path / "cut.acq")
    with file.open("r+b") as stream:
        stream.truncate(size)
    with pytest.raises(bk.InputError, match="cut short"):
        bk.read(file)


def test_no_breathing_or_trigger_channel_passes_without_a_warning(real_data):
    file = real_data / "devices/labchart/NO_ECG_respiration.txt"
    with pytest.raises(AmbiguousChannelError) as refusal:
        bk.read(file)
    for choice in refusal.value.choices:
        recording = bk.read(file, channel=choice)
        warnings = " ".join(bk.detect(recording.signal, recording.fs).warnings)
        assert "test pulses" in warnings or "implausible" in warnings, choice
