"""Samples that come in packets, and rows that are garbled: none may be lost without a note."""

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit.io import WARNING, read_upload

FS = 130
UV = np.rint(bk.simulate(30, 80, fs=FS, seed=3).signal).astype(int)[: 50 * 73]


def read_lines(lines, name="ecg.csv", **options):
    return read_upload([(name, "\n".join(lines).encode())], **options)


def joined(values, separator=","):
    return separator.join(map(str, values))


def packets(size, signal=UV):
    """The time in seconds and the samples of each."""
    return [(at / FS, signal[at : at + size].tolist()) for at in range(0, len(signal), size)]


def ns(time_s):
    return 6 * 10**17 + round(time_s * 1e9)


def ms(time_s):
    return 17 * 10**11 + round(time_s * 1e3)


def clock(time_s):
    return f"10:00:{time_s:07.4f}"


#: For a packet size: the header, and the rows of one packet.
LAYOUTS = {
    "spread": lambda n: ([], lambda t, p: [joined([clock(t), ns(t), *p], "\t")]),
    "spread under a short header": lambda n: (["time,ecg"], lambda t, p: [joined([ms(t), *p])]),
    "numbered names": lambda n: (
        [joined(["timestamp", *(f"ecg_{i}" for i in range(n))], ";")],
        lambda t, p: [joined([ms(t), *p], ";")],
    ),
    "time last": lambda n: ([], lambda t, p: [joined([*p, ms(t)])]),
    "with a count": lambda n: ([], lambda t, p: [joined([ms(t), len(p), *p], " ")]),
    "quoted list": lambda n: (["time,samples"], lambda t, p: [f'{t:.4f},"{p}"']),
    "bare list": lambda n: (["time;ecg;hr"], lambda t, p: [f"{ms(t)};{joined(p, ' ')};80"]),
    "time on the first row": lambda n: (
        ["timestamp,ecg"],
        lambda t, p: [f"{'' if i else ns(t)},{uv}" for i, uv in enumerate(p)],
    ),
    "time after the first sample": lambda n: (
        [],
        lambda t, p: [f"{p[0]},{ms(t)}", *map(str, p[1:])],
    ),
    "no separator without a time": lambda n: (
        ["time,ecg"],
        lambda t, p: [f"{clock(t)},{p[0]}", *map(str, p[1:])],
    ),
    "time of day, then tabs": lambda n: (
        [],
        lambda t, p: [f"{'' if i else clock(t)}\t{uv}" for i, uv in enumerate(p)],
    ),
    "repeated time": lambda n: ([], lambda t, p: [f"{500 + t:.4f},{uv}" for uv in p]),
}


def written(layout, size, parts):
    header, rows = LAYOUTS[layout](size)
    return header + [row for time_s, packet in parts for row in rows(time_s, packet)]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("size", [10, 73])
def test_packets_are_joined_at_the_rate_of_their_times(layout, size):
    recording = read_lines(written(layout, size, packets(size)))
    assert recording.fs == pytest.approx(FS, abs=0.05)
    np.testing.assert_array_equal(recording.signal, UV)


@pytest.mark.parametrize("layout", ["spread", "quoted list", "time on the first row"])
def test_a_lost_packet_is_a_gap(layout):
    parts, expected = packets(73), UV.astype(float)
    del parts[20]
    expected[20 * 73 : 21 * 73] = np.nan
    np.testing.assert_array_equal(read_lines(written(layout, 73, parts), fs=FS).signal, expected)


@pytest.mark.parametrize("fs", [None, FS])
def test_times_that_step_back_leave_the_rows_in_order_with_a_warning(fs):
    late_s = np.repeat(np.random.default_rng(1).uniform(0, 0.2, 50), 73)
    rows = [f"{ns(i / FS + late_s[i])},{uv}" for i, uv in enumerate(UV)]
    recording = read_lines(["timestamp,ecg", *rows], fs=fs)
    assert recording.fs == pytest.approx(FS, rel=0.01)
    np.testing.assert_array_equal(recording.signal, UV)
    assert any(note.startswith(WARNING) and "step back" in note for note in recording.notes)


def test_a_short_list_is_not_one_number_in_thousands():
    counts = UV[:3000] // 8 + 512
    rows = [f'{ms(t)},"{joined(p)}"' for t, p in packets(4, counts)]
    np.testing.assert_array_equal(read_lines(rows).signal, counts)
    rows = [f'{ms(i / FS)},"{8_388_608 + 1000 * uv:,}"' for i, uv in enumerate(UV)]
    np.testing.assert_array_equal(read_lines(rows).signal, 8_388_608 + 1000 * UV)


@pytest.mark.parametrize("size", [25, 73])
def test_packets_without_times_are_joined_at_the_given_rate(size):
    rows = [joined(packet) for _, packet in packets(size)]
    np.testing.assert_array_equal(read_lines(rows, fs=FS).signal, UV)


@pytest.mark.parametrize("layout", ["spread under a short header", "quoted list"])
def test_two_samples_to_a_row_are_not_two_leads(layout):
    signal = np.rint(bk.real_recording().signal[:3600] * 1000).astype(int)
    parts = [(time_s * FS / 360, packet) for time_s, packet in packets(2, signal)]
    np.testing.assert_array_equal(read_lines(written(layout, 2, parts)).signal, signal)


def test_a_row_of_totals_is_no_packet():
    rows = [*written("numbered names", 10, packets(10)), joined(["Total", *[9999] * 10], ";")]
    recording = read_lines(rows)
    np.testing.assert_array_equal(recording.signal, UV)
    assert "Left out: 1 line without a packet of samples." in recording.notes


def test_many_leads_to_a_row_are_no_packet():
    leads = np.rint(np.outer(UV, np.linspace(0.5, 1.5, 12))).astype(int)
    rows = [joined([ms(i / FS), *row]) for i, row in enumerate(leads)]
    np.testing.assert_array_equal(read_lines(rows, channel=3).signal, leads[:, 2])


def test_a_marker_on_some_rows_is_no_packet():
    rows = [f"{i / FS:.4f}\t{uv}" + ("" if i % 99 else "\t#* cough") for i, uv in enumerate(UV)]
    np.testing.assert_array_equal(read_lines(rows).signal, UV)


@pytest.mark.parametrize("header", [[], ["time_s,ecg"]])
@pytest.mark.parametrize("at", [0, 1, 500, -1])
@pytest.mark.parametrize("garbled", ["about 0.000,5", "0.0#?", "\x7f\x7f", ",", "17"])
def test_a_garbled_row_keeps_its_place_or_gets_a_note(header, at, garbled):
    rows = [f"{i / FS:.4f},{uv}" for i, uv in enumerate(UV[:1000])]
    clean = read_lines(header + rows)
    rows[at] = garbled
    recording = read_lines(header + rows)
    new_notes = " ".join(note for note in recording.notes if note not in clean.notes).lower()
    assert len(recording.signal) == 1000 or "left out" in new_notes or "start on line" in new_notes
    assert len(recording.signal) >= 999


def test_a_recording_as_a_list_in_one_cell():
    rows = [f'2020-01-0{n},{FS},"{joined(sign * UV)}",' for n, sign in ((1, 1), (2, -1))]
    header = "date,frequency,signal,doctor"
    recording = read_lines([header, rows[0]])
    assert recording.fs == FS
    np.testing.assert_array_equal(recording.signal, UV)
    with pytest.raises(bk.io.AmbiguousChannelError) as refusal:
        read_lines([header, *rows])
    second = read_lines([header, *rows], channel=refusal.value.choices[1])
    np.testing.assert_array_equal(second.signal, -UV)


LABVIEW = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t{0}\n"
    "X_Columns\tNo\nTime_Pref\tRelative\nDate\t2020/01/02\nTime\t10:00:00{0}5\n"
    "***End_of_Header***\t\n\t\nChannels\t1\t\nSamples\t3650\t\nDate\t2020/01/02\t\n"
    "Time\t10:00:00{0}5\t\nY_Unit_Label\tVolts\t\nX_Dimension\tTime\t\n"
    "X0\t0{0}0000000000000000E+0\t\nDelta_X\t0{0}002778\t\n***End_of_Header***\t\t\n"
    "X_Value\tVoltage\tComment"
)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (LABVIEW.format("."), "\t{uv}.0"),
        (LABVIEW.format(","), "\t{uv},0"),
        ("X,CH1,Start,Increment,\nSequence,Volt,-1.0e+01,2.777778e-03", "{i},{uv},"),
        ("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,0,2.777778e-03", "{i},{uv},0,"),
        ('"X","CH1","Increment",""\n"Sequence","Volt","2.777778e-03"', '"{i}","{uv}",""'),
        ("Increment,2.777778e-03\nCH1", "{uv}"),
        ("delta t;2,7778 ms\nECG", "{uv}"),
    ],
    ids=["LabVIEW", "LabVIEW with commas", "scope", "two inputs", "quoted", "key", "with a unit"],
)
def test_the_rate_from_a_stated_step(header, row):
    recording = read_lines([header, *(row.format(i=i, uv=uv) for i, uv in enumerate(UV))])
    assert recording.fs == 360
    np.testing.assert_array_equal(recording.signal, UV)


@pytest.mark.parametrize("start", ['<?xml version="1.0"?>', "\ufeff\n<ecg>", '<ecg rate="130">'])
def test_xml_is_called_xml(start):
    with pytest.raises(bk.InputError, match="is XML"):
        read_lines([start, *(joined(p, " ") for _, p in packets(30)), "</ecg>"], "ecg.txt")
