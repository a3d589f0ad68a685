"""One known signal, written as many programs would write it, must come back the same."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayeslope_kit as bk
from bayeslope_kit.io import AmbiguousChannelError, MissingRateError

FS = 250
UV = np.rint(bk.simulate(8, 80, seed=5).signal).astype(int)
MV = UV / 1000
FINE = UV + np.random.default_rng(0).integers(1000, size=len(UV)) / 1000
START = datetime(2024, 12, 31, 23, 59, 57)  # the recording runs over midnight


def rows(row, head="", foot=""):
    """`row` takes the row number, the time in seconds and the value in µV."""
    return head + "".join(row(i, i / FS, uv) + "\n" for i, uv in enumerate(UV)) + foot


def comma(value):
    return str(value).replace(".", ",")


def moment(t, pattern):
    return (START + timedelta(seconds=t)).strftime(pattern)[:-3]


@pytest.fixture
def read_text(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "ecg.txt").write_bytes(text.encode(encoding))
        return bk.read(tmp_path / "ecg.txt", **options)

    return read


CLEAN = rows(lambda i, t, v: f"{t:.3f},{v}", "time (s),ECG (µV)\n")
JSON = '{"dev": {"sensor": ["EDA", "ECG"], "label": ["A1", "A2"], "sampling rate": 250, '
LAYOUTS = {
    "watch in German": (
        rows(
            lambda i, t, v: comma(round(FINE[i], 3)),
            'Name,Erika\nGerät,"Watch6,2"\nMessrate,"250,0 Hertz"\n\nAbleitung,Ableitung I\n'
            "Einheit,µV\n\n",
        ),
        FINE,
        "µV",
    ),
    "rate under an unknown key": (
        rows(lambda i, t, v: f"{v}", "Näytteenottotaajuus;250 Hz\nNotch filter;100 Hz\n"),
        UV,
        "",
    ),
    "watch with a lone comma at the end": (
        rows(
            lambda i, t, v: f"{v / 1000}",
            "\ufeffName,A B\nAverage heart rate,80\nSampling rate,250.000 Hz\nLead,Lead I\n"
            "Unit,mV\n\n",
            ",\n",
        ),
        MV,
        "mV",
    ),
    "ragged rows with ns": (
        rows(
            lambda i, t, v: (
                f"{1700000000 * 10**9 + i * 4 * 10**6},{v / 1000}"
                + ("" if i % 190 else ",80,750" + ",lap" * (i == 380))
            ),
            "time,ecg,hr,rr,marker\n",
        ),
        MV,
        "",
    ),
    "interval and a list of channels": (
        rows(
            lambda i, t, v: f"{t / 60:.6g}\t{np.sin(t):.4f}\t{v / 1000}\t",
            "lab.acq\n4 msec/sample\n2 channels\nRSP100C\nVolts\nECG100C\nmV\n"
            "min\tCH1\tCH2\t\n\t2000\t2000\t\n",
        ),
        MV,
        "mV",
    ),
    "interval, no times, and a row of counts": (
        rows(
            lambda i, t, v: f"{v / 1000},{np.sin(t):.4f},",
            "4 msec/sample\n2 channels\nECG\nmV\nResp\nVolts\nCH1,CH2,\n2000,2000,\n",
        ),
        MV,
        "mV",
    ),
    "keyed rows": (
        rows(
            lambda i, t, v: f"{comma(t)}\t{comma(round(np.sin(t), 4))}\t{comma(v / 1000)}",
            "Interval=\t0,004 s\nChannelTitle=\tPulse\tECG\nRange=\t10,000 V\t2,000 mV\n",
        ),
        MV,
        "",
    ),
    "JSON header and a wrapping counter": (
        rows(
            lambda i, t, v: f"{i % 16}\t0\t{-v}\t{v}\t",
            f'# {JSON}"column": ["nSeq", "I1", "A1", "A2"]}}}}\n# EndOfHeader\n',
        ),
        UV,
        "",
    ),
    "clock in quotes": (
        rows(
            lambda i, t, v: f"'0:{t:06.3f}',{-v},{v / 1000}",
            "'Elapsed time','V5','MLII'\n'hh:mm:ss.mmm','mV','mV'\n",
        ),
        MV,
        "mV",
    ),
    "clock and date in brackets": (
        rows(lambda i, t, v: f"'[{moment(t, '%H:%M:%S.%f')} 31/12/2024]',{v}"),
        UV,
        "",
    ),
    "sample numbers with their interval": (
        rows(lambda i, t, v: f"{i},{v}", "'sample interval','ECG'\n'0.004 sec','uV'\n"),
        UV,
        "µV",
    ),
    "aligned with spaces": (
        rows(lambda i, t, v: f"{t:12.3f} {v / 1000:8.3f}", "  Elapsed time   ECG\n (s)  (mV)\n"),
        MV,
        "mV",
    ),
    "numpy savetxt": (rows(lambda i, t, v: f"{t:.18e} {v:.18e}", "# t ecg\n"), UV, ""),
    "pandas with its index": (rows(lambda i, t, v: f"{i},{t},{v}", ",t,signal\n"), UV, ""),
    "pandas without names": (rows(lambda i, t, v: f"{t},{v}", "0,1\n"), UV, ""),
    "R with row names": (rows(lambda i, t, v: f'"{i + 1}" {t} {v}', '"time" "ecg"\n'), UV, ""),
    "serial monitor": (rows(lambda i, t, v: f"{moment(t, '%H:%M:%S.%f')} -> {v}"), UV, ""),
    "serial plotter": (rows(lambda i, t, v: f"ms:{4 * i},ECG:{v}", "Ready\n"), UV, ""),
    "value before µs": (rows(lambda i, t, v: f"{v},{4000 * i + 17}"), UV, ""),
    "wrapping ms": (rows(lambda i, t, v: f"{(4 * i + 62000) % 2**16},{v}"), UV, ""),
    "ISO with a zone": (
        rows(lambda i, t, v: f"{moment(t, '%Y-%m-%dT%H:%M:%S.%f')}+01:00;{v}"),
        UV,
        "",
    ),
    "local dates": (
        rows(lambda i, t, v: f"{moment(t, '%d.%m.%Y %H:%M:%S,%f')};{v}", "Zeit;EKG\n"),
        UV,
        "",
    ),
    "date and time apart": (
        rows(lambda i, t, v: f"{moment(t, '%m/%d/%Y,%H:%M:%S.%f')},{v}", "Date,Time,Value\n"),
        UV,
        "",
    ),
    "spreadsheet days": (rows(lambda i, t, v: f"{45000.5 + t / 86400:.11f},{v}"), UV, ""),
    "whole seconds": (
        rows(lambda i, t, v: f"{1700000000 + int(t + 0.4)},{v}", "timestamp,ecg\n"),
        UV,
        "",
    ),
    "a time for each packet": (rows(lambda i, t, v: f"{i // 73 * 292},{v}", "time,ecg\n"), UV, ""),
    "rate in a column": (rows(lambda i, t, v: f"{v},250", "ecg,fs\n"), UV, ""),
    "rate in kHz": (rows(lambda i, t, v: f"{v}", "% Sampling frequency (kHz): 0.25\n"), UV, ""),
    "quoted decimal commas": (
        rows(lambda i, t, v: f'"{comma(t)}","{comma(v / 1000)}"', '"t","EKG [mV]"\n'),
        MV,
        "mV",
    ),
    "thousands": (rows(lambda i, t, v: f"{4 * i:,};{v:,}", "ms;ecg\n"), UV, ""),
    "German thousands": (rows(lambda i, t, v: f"{comma(t)};" + f"{v:,}".replace(",", ".")), UV, ""),
    "typographic minus": (CLEAN.replace("-", "−"), UV, "µV"),
    "accountants' minus": (
        rows(lambda i, t, v: f"{t}," + f"({-v})" * int(v < 0) + f"{v}" * int(v >= 0)),
        UV,
        "",
    ),
    "row of totals": (CLEAN + "7996.000,123456\n", UV, "µV"),
    "another sensor between the rows": (
        rows(lambda i, t, v: f"{t},{v},\n{t + 0.002:.3f},,{i % 7}", "t,ecg,acc\n")[:-1].rpartition(
            "\n"
        )[0],
        UV,
        "",
    ),
    "heart rate in rows of its own": (
        rows(lambda i, t, v: f"{t},{v}," + f"\n{t + 0.001},,80" * (i % 250 == 9), "t,ecg,hr\n"),
        UV,
        "",
    ),
    "volts with trimmed decimal commas": (
        rows(lambda i, t, v: comma(round(1.5 + v / 10_000, 4)), "fs=250\n"),
        1.5 + UV / 10_000,
        "",
    ),
    "bytes from a serial port": (rows(lambda i, t, v: f"{t},b'{v}\\r\\n'"), UV, ""),
    "ms after a colon": (rows(lambda i, t, v: f"10:00:{int(t):02}:{4 * i % 1000},{v}"), UV, ""),
    "settings as a table": (rows(lambda i, t, v: f"{v}", "Gain,Sample rate\n6,250\necg\n"), UV, ""),
    "bare key": (rows(lambda i, t, v: f"{v}", "# rate: 250\n# unit: mV\n"), UV, "mV"),
    "raw beside filtered": (rows(lambda i, t, v: f"{t},{v / 2},{v}", "t,ecg_clean,ecg\n"), UV, ""),
    "four rows of header": (
        rows(
            lambda i, t, v: f"{4 * i},{-v},{v}",
            "Unit,Unit,Unit\nTimestamp,ECG LA-RA,ECG LL-RA\nCAL,CAL,CAL\nmSecs,mVolts,mVolts\n",
        ),
        UV,
        "mV",
    ),
    "newest first": ("\n".join(["time,ecg", *CLEAN.split("\n")[:0:-1]]), UV, ""),
    "one row": ("fs = 250\n" + ",".join(map(str, UV)), UV, ""),
    "a row of times and one of values": (
        "t;" + ";".join(str(i / FS) for i in range(len(UV))) + "\necg;" + ";".join(map(str, UV)),
        UV,
        "",
    ),
    "spaced lines": (rows(lambda i, t, v: f"{v}\r\r", "fs: 250\n"), UV, ""),
    "footer": (CLEAN + "\nTotal,2000\nEnd of export\n", UV, "µV"),
    "header repeated": (CLEAN.replace("\n4.000", "\ntime (s),ECG (µV)\n4.000"), UV, "µV"),
    "comment and empty rows": (CLEAN.replace("\n4.000", "\n# lap 2\n\n,\n4.000"), UV, "µV"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(read_text, name):
    text, signal, unit = LAYOUTS[name]
    recording = read_text(text)
    assert recording.fs == pytest.approx(FS, rel=1e-4)
    np.testing.assert_allclose(recording.signal, signal)
    assert recording.unit == unit


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|.", " .", " ,"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "Übung 3, Gruppe 12\n\n", "# exported 2024-01-02 10:11:12\n"]),
    case=st.sampled_from([str, str.lower, str.upper]),
    trailing=st.booleans(),
    time_first=st.booleans(),
    spoilt=st.dictionaries(
        st.integers(1, len(UV) - 2),
        st.sampled_from(["", "NaN", "ERR", "#N/A", "1.2.3", '"', "\0\0", "--", "inf"]),
        max_size=5,
    ),
)
def test_any_dialect_gives_the_same_samples_and_a_spoilt_cell_is_a_gap(
    tmp_path_factory, encoding, marks, line_end, title, case, trailing, time_first, spoilt
):
    separator, decimal = marks
    table = [(case("time"), case("ecg"))] + [
        (f"{i / FS:.3f}".replace(".", decimal), spoilt.get(i, f"{mv}".replace(".", decimal)))
        for i, mv in enumerate(MV)
    ]
    lines = [
        separator.join(row[:: 1 if time_first else -1]) + separator * trailing for row in table
    ]
    file = tmp_path_factory.mktemp("dialect") / "ecg.csv"
    file.write_bytes((title + "\n".join(lines)).replace("\n", line_end).encode(encoding))
    expected = MV.copy()
    expected[list(spoilt)] = np.nan
    recording = bk.read(file)
    assert recording.fs == FS
    np.testing.assert_allclose(recording.signal, expected)
    assert any("gap" in note for note in recording.notes) == bool(spoilt)


@given(st.text("0123456789.,;:-e\t\n \"'#a", max_size=300) | st.binary(max_size=300))
def test_any_content_is_read_or_refused_in_one_line(tmp_path_factory, content):
    file = tmp_path_factory.mktemp("any") / "ecg.csv"
    file.write_bytes(content.encode() if isinstance(content, str) else content)
    try:
        assert np.isfinite(bk.read(file, fs=250).signal).any()
    except bk.InputError as error:
        assert "\n" not in str(error)
        assert "not a table of samples" not in str(error)  # which a fault of ours would give


@pytest.mark.parametrize("cell", ["NA", "!", "#DIV/0!", '""'])
@pytest.mark.parametrize("ending", ["", ","])
@pytest.mark.parametrize("spoilt", [[1], [700], range(300, 1500)], ids=str)
def test_a_spoilt_cell_without_times_shifts_nothing(read_text, cell, ending, spoilt):
    text = rows(lambda i, t, v: f"{cell if i in spoilt else v}{ending}")
    expected = np.where(np.isin(np.arange(len(UV)), spoilt), np.nan, UV)
    np.testing.assert_array_equal(read_text(text, fs=FS).signal, expected)


def test_in_a_lone_column_a_blank_line_is_skipped_but_a_run_of_them_is_a_gap(read_text):
    text = rows(lambda i, t, v: "" if 900 <= i < 950 else f"{v}" + "\n" * (i == 300))
    recording = read_text(text, fs=FS)
    assert np.flatnonzero(np.isnan(recording.signal)).tolist() == list(range(900, 950))
    np.testing.assert_array_equal(recording.signal[950:], UV[950:])
    assert any("Blank lines" in note for note in recording.notes)


def test_a_file_longer_than_a_block_is_read_whole(read_text, monkeypatch):
    monkeypatch.setattr("bayeslope_kit.io.text._rows.BLOCK_CHARACTERS", 3000)
    monkeypatch.setattr("bayeslope_kit.io.text._rows.PREVIEW_ROWS", 500)
    np.testing.assert_array_equal(read_text(CLEAN).signal, UV)


@pytest.mark.parametrize(
    "text",
    [
        rows(lambda i, t, v: f"{v}"),
        rows(lambda i, t, v: f"{i},{v}"),
        rows(lambda i, t, v: f"{i},{v}", "time,ecg\n"),
        rows(lambda i, t, v: f"{4 * i},{v}", "sample,ecg\n"),
        rows(lambda i, t, v: f"{v}", "Low-pass filter: 150 Hz\nMains: 60 Hz\nHeart rate: 80\n"),
        "Sampling rate: 500 Hz\n" + CLEAN,
    ],
    ids=["bare", "counter", "counter called time", "every fourth", "filters", "contradiction"],
)
def test_a_rate_is_never_guessed(read_text, text):
    with pytest.raises(MissingRateError, match="argument fs"):
        read_text(text)
    np.testing.assert_array_equal(read_text(text, fs=FS).signal, UV)


@pytest.mark.parametrize(
    ("stated", "rate_hz"),
    [("512,508 Hertz", 512.508), ("1,000 Hz", 1000), ("500.000 Hz", 500), ("1e3", 1000)],
)
def test_stated_rates(read_text, stated, rate_hz):
    assert read_text(rows(lambda i, t, v: f"{v}", f"Sample Rate,{stated}\n")).fs == rate_hz


def test_a_given_rate_wins_with_a_warning(read_text):
    recording = read_text(CLEAN, fs=500)
    assert (recording.fs, len(recording.signal)) == (500, len(UV))
    assert any(note.startswith("Warning") and "250 Hz" in note for note in recording.notes)


def test_ambiguous_columns_are_listed_and_each_can_be_asked_for(read_text):
    text = rows(lambda i, t, v: f"{t},{v},{-v}", "t,left,Right arm\n")
    with pytest.raises(
        AmbiguousChannelError, match=r"left.*Right arm.*argument channel"
    ) as refusal:
        read_text(text)
    assert refusal.value.choices == ("left", "Right arm")
    for channel in ("Right arm", "RIGHT", 2, "2"):
        np.testing.assert_array_equal(read_text(text, channel=channel).signal, -UV)
    for channel in ("middle", 3, 0, -1):
        with pytest.raises(AmbiguousChannelError, match="left"):
            read_text(text, channel=channel)


def test_of_unnamed_columns_the_one_with_a_heartbeat_is_taken(read_text):
    noise = np.random.default_rng(1).normal(0, 500, len(UV))
    assert read_text(rows(lambda i, t, v: f"{t},{noise[i]},{v}")).channel == "column 2"


def test_interleaved_kinds_of_rows_need_a_rate_and_are_then_told_apart(read_text):
    text = rows(lambda i, t, v: f"{t},ECG,{v}" + f"\n{t},HR,80" * (i % 250 == 9), "t,kind,value\n")
    with pytest.raises(MissingRateError, match="interleaves"):
        read_text(text)
    np.testing.assert_array_equal(read_text(text, fs=FS).signal, UV)


@pytest.mark.parametrize(
    ("title", "simulated"),
    [("# Simulated ECG", True), ("# not simulated", False), ("simulated: no", False)],
)
def test_a_file_may_say_that_it_is_simulated(read_text, title, simulated):
    assert read_text(f"{title}\n{CLEAN}").simulated == simulated
