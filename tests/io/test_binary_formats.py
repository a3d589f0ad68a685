"""Binary formats, written by their own libraries; and files that are damaged or lie."""

import io
import pickle
import struct
import zipfile
import zlib
from datetime import datetime, timedelta

import edfio
import numpy as np
import openpyxl
import pytest
import scipy.io
import wfdb
from hypothesis import given
from hypothesis import strategies as st

import bayeslope_kit as bk
from bayeslope_kit.io import AmbiguousChannelError, MissingRateError, read_upload

ECG = bk.simulate(6, 80, seed=6)
UV = np.rint(ECG.signal).astype(float)
SLOW = np.sin(ECG.time_s)


def saved(save, *args, **options):
    stream = io.BytesIO()
    save(stream, *args, **options)
    return stream.getvalue()


def edf(**options):
    signals = [
        edfio.EdfSignal(SLOW[::10], 25, label="Resp"),
        edfio.EdfSignal(UV, 250, label="EKG", physical_dimension="uV"),
    ]
    return saved(edfio.Edf(signals, **options).write)


def mat(variables, **options):
    return saved(scipy.io.savemat, variables, **options)


def xlsx(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def timed(time):
    return [("Time", "ECG (uV)"), *((time(t), uv) for t, uv in zip(ECG.time_s, UV, strict=True))]


def read_bytes(name, content, **options):
    return read_upload([(name, content)], **options)


FILES = {
    "plain.edf": edf,
    "annotated.EDF": lambda: edf(annotations=[edfio.EdfAnnotation(1, None, "start")]),
    "edf under another suffix.rec": edf,
    "wide.bdf": lambda: saved(edfio.Bdf([edfio.BdfSignal(UV, 250, label="ECG")]).write),
    "v4.mat": lambda: mat({"x": UV, "Fs": 250}, format="4"),
    "packed.mat": lambda: mat({"ecg": UV, "resp": SLOW, "fs": 250}, do_compression=True),
    "times.mat": lambda: mat({"t": ECG.time_s, "y": UV, "peaks": ECG.beats}),
    "struct.mat": lambda: mat({"rec": {"signal": UV[:, None], "info": {"samplingRate": 250}}}),
    "labelled.mat": lambda: mat(
        {"data": np.c_[-UV, UV], "labels": ["PPG", "ECG"], "isi": 4, "isi_units": "ms"}
    ),
    "end to end.mat": lambda: mat(
        {
            "data": np.r_[-UV, UV],
            "datastart": [1, 1501],
            "dataend": [1500, 3000],
            "titles": ["EMG", "ECG"],
            "samplerate": [500, 250],
        }
    ),
    "columns.npy": lambda: saved(np.save, np.c_[ECG.time_s, UV]),
    "rows.npy": lambda: saved(np.save, np.array([ECG.time_s, UV], ">f8")),
    "fields.npy": lambda: saved(np.save, np.rec.fromarrays([UV, ECG.time_s], names="ecg,t")),
    "second sheet.xlsx": lambda: xlsx(About=[("Group", 3)], Data=timed(float)),
    "dates.xlsx": lambda: xlsx(A=timed(lambda t: datetime(2024, 1, 2) + timedelta(seconds=t))),
    "durations.xlsx": lambda: xlsx(A=timed(lambda t: timedelta(seconds=t + 57))),
}


@pytest.mark.parametrize("name", FILES)
def test_format(name):
    recording = read_bytes(name, FILES[name]())
    assert recording.fs == 250
    np.testing.assert_allclose(recording.signal, UV, atol=0.05)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("share", [0.05, 0.4])
def test_a_truncated_file_is_refused(name, share):
    content = FILES[name]()
    with pytest.raises(bk.InputError, match=r"cut short|not delimited text|no column of numbers"):
        read_bytes(name, content[: int(share * len(content))])


@given(
    name=st.sampled_from(["annotated.EDF", "v4.mat", "struct.mat", "packed.mat", "rows.npy"]),
    changes=st.dictionaries(st.integers(0, 800), st.integers(0, 255), min_size=1, max_size=4),
)
def test_a_damaged_header_is_read_or_refused_in_one_line(name, changes):
    content = bytearray(FILES[name]())
    for at, byte in changes.items():
        content[at] = byte
    try:
        assert read_bytes(name, bytes(content), fs=250).signal.ndim == 1
    except bk.InputError as error:
        assert "\n" not in str(error)


def test_an_interrupted_edf_has_a_gap():
    content = edf(annotations=[]).replace(b"EDF+C", b"EDF+D")
    for second in (5, 4, 3):
        content = content.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 2))
    expected = np.insert(UV, 750, [np.nan] * 500)
    np.testing.assert_allclose(read_bytes("a.edf", content).signal, expected, atol=0.05)


def test_an_array_needs_a_rate_and_two_leads_a_channel():
    with pytest.raises(MissingRateError):
        read_bytes("a.npy", saved(np.save, UV.astype(np.int16)))
    content = saved(np.save, np.c_[UV, -UV])
    with pytest.raises(AmbiguousChannelError) as refusal:
        read_bytes("a.npy", content, fs=250)
    chosen = read_bytes("a.npy", content, fs=250, channel=refusal.value.choices[1])
    np.testing.assert_array_equal(chosen.signal, -UV)


@pytest.fixture
def record(tmp_path):
    signals = np.c_[UV, -UV] / 1000
    wfdb.wrsamp("rec", 250, ["mV"] * 2, ["V5", "MLII"], signals, fmt=["16"] * 2, write_dir=tmp_path)
    marks = np.r_[1, ECG.beats]
    wfdb.wrann("rec", "atr", marks, ["+"] + ["N"] * len(ECG.beats), write_dir=str(tmp_path))
    return tmp_path / "rec"


@pytest.mark.parametrize("suffix", ["", ".hea", ".dat", ".atr"])
def test_any_part_of_a_wfdb_record_gives_its_first_lead_and_only_its_beats(record, suffix):
    recording = bk.read(record.with_suffix(suffix))
    assert (recording.fs, recording.channel, recording.unit) == (250, "V5", "mV")
    np.testing.assert_allclose(recording.signal, UV / 1000, atol=1e-4)
    np.testing.assert_array_equal(recording.beats, ECG.beats)


def test_a_wfdb_record_in_segments(record):
    header = record.with_name("whole.hea")
    header.write_text("whole/2 2 250 3000\nrec 1500\nrec 1500\n", encoding="ascii")
    signal = bk.read(header, channel="MLII").signal
    np.testing.assert_allclose(signal, np.tile(-UV / 1000, 2), atol=1e-4)


def test_a_wfdb_record_is_uploaded_in_its_parts(record):
    dat, hea = ((f"rec{s}", record.with_suffix(s).read_bytes()) for s in (".dat", ".hea"))
    assert len(read_upload([dat, hea]).signal) == len(UV)
    for files, message in (
        ([dat], r"needs rec\.hea"),
        ([hea], r"needs rec\.dat"),
        ([hea, (dat[0], dat[1][:1000])], "cut short"),
        ([dat, ("other.csv", b"1")], "Several"),
        ([], "No recording"),
    ):
        with pytest.raises(bk.InputError, match=message):
            read_upload(files)


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("../../up.edf", "up"),
        ("C:\\lab\\a:b*.edf", "a_b_"),
        ("nul.edf", "_nul"),
        ("..", "recording"),
        ("\x1b[2J\n.edf", "_[2J_"),
        ("é" * 500 + ".edf", "é" * 73),
    ],
)
def test_an_upload_s_name_is_only_a_name(name, kept):
    assert read_bytes(name, edf()).name == kept


def npy_claiming(samples):
    header = {"descr": "<f8", "fortran_order": False, "shape": (samples,)}
    return saved(np.lib.format.write_array_header_1_0, header) + bytes(80)


def packed_mat(element):
    packed = zlib.compress(element)
    return mat({})[:128] + struct.pack("<II", 15, len(packed)) + packed


def zipped(name, content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return stream.getvalue()


def mat_claiming(samples):
    element = mat({"x": UV})[128:]
    return packed_mat(element[:36] + struct.pack("<i", samples) + element[40:])


REFUSED = {
    "claims.npy": (lambda: npy_claiming(10**9), "limit of 200,000,000"),
    "claims less.npy": (lambda: npy_claiming(10**8), "cut short"),
    "claims.edf": (lambda: edf()[:236] + b"99999999" + edf()[244:], "limit of 200,000,000"),
    "claims.hea": (lambda: b"claims 1 250 900000000\nclaims.dat 16\n", "limit of 200,000,000"),
    "claims.mat": (lambda: mat_claiming(10**9), "limit of 200,000,000"),
    "claims less.mat": (lambda: mat_claiming(10**8), "cut short"),
    "hides.mat": (lambda: packed_mat(struct.pack("<II", 14, 4 * 10**9) + bytes(64)), "unpacks"),
    "hides.xlsx": (lambda: zipped("xl/sharedStrings.xml", bytes(11 * 10**6)), "unpacks"),
    "v73.mat": (lambda: b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400), "cut short"),
    "objects.npy": (lambda: saved(np.save, np.array([{}]), allow_pickle=True), "pickled"),
    "pickle.npy": (lambda: pickle.dumps(UV), "not a NumPy array"),
    "complex.npy": (lambda: saved(np.save, UV + 1j), "real numbers"),
    "archive.csv": (lambda: zipped("ecg.csv", "1"), "unpack it"),
    "picture.csv": (lambda: b"\x89PNG\r\n" + bytes(50), "picture"),
    "binary.csv": (lambda: np.random.default_rng(0).bytes(5000), "not delimited text"),
    "text.acq": (lambda: b"1\n2\n" * 500, "not a BIOPAC file"),
    "words.txt": (lambda: b"Dear diary\n", "no column of numbers"),
    "empty.csv": (bytes, "empty"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusal_names_the_file_and_the_cause(name, capfd):
    content, message = REFUSED[name]
    with pytest.raises(bk.InputError, match=message) as refusal:
        read_bytes(name, content(), fs=250)
    assert name in str(refusal.value)
    assert capfd.readouterr().err == ""


def test_too_many_lines_are_refused_before_any_is_parsed(monkeypatch):
    for module in ("_errors", "text._text"):
        monkeypatch.setattr(f"bayeslope_kit.io.{module}.MAX_SAMPLES", 5000)
    monkeypatch.delattr("pandas.read_csv")
    with pytest.raises(bk.InputError, match="limit of 5,000"):
        read_bytes("long.csv", b"1\n" * 7000, fs=250)


def test_a_path_must_be_a_local_file(tmp_path):
    for path, message in (
        (tmp_path, "folder"),
        (tmp_path / "absent.csv", "no file"),
        ((tmp_path / "a.hea").as_uri(), "address"),
        (None, "path is needed"),
    ):
        with pytest.raises(bk.InputError, match=message):
            bk.read(path)
