"""Sound, archives and HDF5, written by their own libraries; and that no reader holds its file."""

import gzip
import io
import struct
import tarfile
import tempfile
import wave
import zipfile

import edfio
import h5py
import numpy as np
import psutil
import pytest
import scipy.io.wavfile
import soundfile

import bayeslope_kit as bk
from bayeslope_kit.io import AmbiguousChannelError, MissingRateError, open_upload, read_upload

ECG = bk.simulate(12, 80, seed=6)
UV = np.rint(ECG.signal)
NOISE = np.random.default_rng(0).normal(0, 50, len(UV)).round()
TEXT = "\n".join(["time (ms),ecg", *(f"{4 * i},{uv}" for i, uv in enumerate(UV))]).encode()


def saved(save, *args, **options):
    stream = io.BytesIO()
    save(stream, *args, **options)
    return stream.getvalue()


def read_bytes(name, content, **options):
    return read_upload([(name, content)], **options)


def hdf5(fill, **options):
    stream = io.BytesIO()
    with h5py.File(stream, "w", **options) as root:
        fill(root)
    return stream.getvalue()


def matlab(fill):
    """Version 7.3: HDF5 behind MATLAB's own 512 bytes."""
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + hdf5(fill, userblock_size=512)[128:]


def put(group, name, value):
    if isinstance(value, list):
        refs = group.file.require_group("#refs#")
        cells = [put(refs, f"cell{len(refs)}", cell).ref for cell in value]
        data, kind = np.array([cells], h5py.ref_dtype), "cell"
    elif isinstance(value, str):
        data, kind = np.array([list(map(ord, value))], "u2"), "char"
    else:
        data, kind = np.atleast_2d(value).astype(float), "double"
    dataset = group.create_dataset(name, data=data.T, compression=None if kind == "cell" else 1)
    dataset.attrs["MATLAB_class"] = np.bytes_(kind)
    return dataset


def variables(**values):
    return matlab(lambda root: [put(root, name, value) for name, value in values.items()])


def structure(root):
    group = root.create_group("rec")
    group.attrs["MATLAB_class"] = np.bytes_("struct")
    put(group, "signal", UV[:, None]), put(group, "Fs", 250), put(group, "about", "a" * 3000)


def device(root, address="00:07:80:3B:46:61", rate=250, sensors=("RAW", "RAW")):
    group = root.create_group(address)
    group.attrs["sampling rate"] = rate
    group["raw/nSeq"] = np.arange(len(UV))[:, None] % 16
    group["digital/digital_1"] = np.zeros((len(UV), 1))
    group["support/level_10/channel_2/mean"] = UV[::10, None]
    for n, (values, sensor) in enumerate(zip((NOISE, UV), sensors, strict=True), 1):
        group[f"raw/channel_{n}"] = values[:, None].astype("i2")
        group[f"raw/channel_{n}"].attrs["sensor"] = sensor


def two_devices(root):
    device(root, "00:07:80:00:00:01", 1000, ("EDA", "EMG"))
    device(root, "00:07:80:00:00:02", 250, ("RESP", "ECG"))


def plain(root):
    root["run/ecg"], root["run/flow"] = UV, NOISE
    root["run/ecg"].attrs["fs"] = "250 Hz"


def in_a_circle(root):
    plain(root)
    root["run/again"] = root["run"]


def edf():
    return saved(edfio.Edf([edfio.EdfSignal(UV, 250, label="ECG")]).write)


FILES = {
    "arrays.npz": lambda: saved(np.savez, x=UV, fs=250, beats=ECG.beats),
    "packed.npz": lambda: saved(np.savez_compressed, t=ECG.time_s, y=UV),
    "named.npz": lambda: saved(np.savez, a=[NOISE, UV], labels=[b"PPG", b"ECG"], rate=[250]),
    "with objects.npz": lambda: saved(np.savez, ecg=UV, fs=250.0, about={"a": 1}),
    "table.csv.gz": lambda: gzip.compress(TEXT),
    "packed in secret.csv": lambda: gzip.compress(TEXT),
    "record.edf.GZ": lambda: gzip.compress(edf()),
    "array.npy.gz": lambda: gzip.compress(saved(np.save, np.c_[ECG.time_s, UV])),
    "vector.mat": lambda: variables(ecg=UV, fs=250),
    "cells.mat": lambda: variables(data=np.c_[-UV, UV], labels=["PPG", "ECG"], dt=0.004),
    "structure.mat": lambda: matlab(structure),
    "opensignals.h5": lambda: hdf5(device),
    "two devices.h5": lambda: hdf5(two_devices),
    "plain.hdf5": lambda: hdf5(plain),
    "circle.h5": lambda: hdf5(in_a_circle),
    "rows.h5": lambda: hdf5(
        lambda root: root.create_dataset(
            "log", data=np.rec.fromarrays([ECG.time_s, UV], names="t,ecg")
        )
    ),
    "float.wav": lambda: saved(scipy.io.wavfile.write, 250, UV.astype("f4")),
    "stereo.wav": lambda: saved(scipy.io.wavfile.write, 250, np.c_[NOISE, UV].astype("f4")),
}


@pytest.mark.parametrize("name", FILES)
def test_format(name):
    content = FILES[name]()
    recording = read_bytes(name, content)
    assert recording.fs == 250 and "." not in recording.name
    np.testing.assert_allclose(recording.signal, UV, atol=0.05)
    with pytest.raises(bk.InputError, match="cut short") as refusal:
        read_bytes(name, content[: len(content) // 2])
    assert name in str(refusal.value)


def test_a_matrix_has_the_names_that_it_has_in_matlab():
    _, choices = open_upload([("a.mat", variables(v=np.c_[NOISE, UV], fs=250))])
    assert choices == ("v[:,0]", "v[:,1]")


def test_an_opensignals_channel_is_asked_for_by_name_position_or_path():
    for channel in ("channel_1", 0, "00:07:80:3B:46:61/raw/channel_1"):
        np.testing.assert_array_equal(
            read_bytes("a.h5", hdf5(device), channel=channel).signal, NOISE
        )


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32"])
def test_sound_of_any_depth(subtype):
    content = saved(soundfile.write, UV / 4000, 250, subtype, format="WAV")
    np.testing.assert_allclose(read_bytes("a.wav", content).signal, UV / 4000, atol=0.01)


def test_sound_whose_recorder_never_wrote_its_size():
    content = bytearray(saved(scipy.io.wavfile.write, 250, UV.astype("i2")))
    content[4:8] = content[40:44] = b"\xff" * 4
    assert len(read_bytes("a.wav", content).signal) == len(UV)


@pytest.mark.parametrize(("rate", "brought_to"), [(11025, 1225), (44100, 1050), (96000, 1000)])
def test_a_sound_cards_rate_is_brought_down_without_delay_or_aliasing(rate, brought_to, tmp_path):
    def slow(time_s):
        return 0.2 + 0.3 * np.sin(2 * np.pi * 7 * time_s)

    time_s = np.arange(10 * rate) / rate
    whistle = 0.4 * np.sin(2 * np.pi * (3 * brought_to + 10) * time_s)
    with wave.open(str(tmp_path / "a.wav"), "wb") as sound:
        sound.setparams((1, 2, rate, 0, "NONE", ""))
        sound.writeframes(np.rint(32768 * (slow(time_s) + whistle)).astype("<i2").tobytes())
    (tmp_path / "a.beats.csv").write_text(f"{rate}\n{9 * rate}\n", encoding="ascii")
    for fs in (None, rate):
        recording = bk.read(tmp_path / "a.wav", fs)
        assert (recording.fs, recording.duration_s) == (brought_to, 10)
        np.testing.assert_allclose(recording.signal[9:-9], slow(recording.time_s)[9:-9], atol=2e-3)
        assert recording.beats.tolist() == [brought_to, 9 * brought_to]
        assert any(f"{rate} Hz" in note and "resampled" in note for note in recording.notes)


def test_arrays_need_a_rate_and_two_leads_a_channel():
    with pytest.raises(MissingRateError):
        read_bytes("a.npz", saved(np.savez, x=UV))
    with pytest.raises(AmbiguousChannelError) as refusal:
        read_bytes("a.wav", saved(scipy.io.wavfile.write, 250, np.c_[UV, -UV].astype("i2")))
    assert refusal.value.choices == ("left", "right")


def npz_holding(samples, content):
    header = {"descr": "<f8", "fortran_order": False, "shape": (samples,)}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("x.npy", saved(np.lib.format.write_array_header_1_0, header) + content)
    return stream.getvalue()


def unwritten(samples):
    return hdf5(lambda root: root.create_dataset("ecg", (samples,), "f8", chunks=(1000,)))


def wav_claiming(size):
    content = FILES["float.wav"]()
    return content[:4] + struct.pack("<I", size) + content[8:]


REFUSED = {
    "hides.csv.gz": (lambda: gzip.compress(b"1\n" * 10**6) * 26, "unpacks to more than the limit"),
    "twice.csv.gz": (lambda: gzip.compress(gzip.compress(TEXT)), "unpack it"),
    "many.tar.gz": (lambda: gzip.compress(tarfile.TarInfo("a.csv").tobuf()), "unpack it"),
    "nothing.csv.gz": (lambda: gzip.compress(b""), "empty"),
    "hides.npz": (lambda: npz_holding(7 * 10**6, bytes(56 * 10**6)), "unpacks"),
    "claims.npz": (lambda: npz_holding(10**9, b""), "limit of 200,000,000"),
    "claims less.npz": (lambda: npz_holding(10**8, b""), "cut short"),
    "objects.npz": (lambda: saved(np.savez, ecg=np.array([{}]), fs=250), "pickled"),
    "claims.h5": (lambda: unwritten(10**9), "limit of 200,000,000"),
    "hides.h5": (lambda: unwritten(10**8), "unpacks"),
    "claims.wav": (lambda: wav_claiming(10**9), "cut short"),
    "radio.wav": (lambda: saved(scipy.io.wavfile.write, 10**6, UV), "outside"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusal_names_the_file_and_the_cause(name, capfd):
    content, message = REFUSED[name]
    with pytest.raises(bk.InputError, match=message) as refusal:
        read_bytes(name, content())
    assert name in str(refusal.value)
    assert capfd.readouterr().err == ""


def test_hdf5_draws_on_no_other_file(tmp_path):
    (tmp_path / "other.h5").write_bytes(hdf5(plain))
    UV.tofile(tmp_path / "other.bin")

    def fill(root):
        root["linked"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "run/ecg")
        root.create_dataset("kept", UV.shape, "f8", external=str(tmp_path / "other.bin"))

    with pytest.raises(bk.InputError, match="no vector"):
        read_bytes("a.h5", hdf5(fill), fs=250)


def test_a_packed_file_has_labels_and_a_place_in_a_cohort(tmp_path):
    (tmp_path / "run.csv.gz").write_bytes(gzip.compress(TEXT))
    np.savetxt(tmp_path / "run.beats.csv", ECG.beats, "%d")
    (recording,) = bk.read_cohort(tmp_path)
    assert (recording.name, recording.beats.tolist()) == ("run", ECG.beats.tolist())


HELD = {
    "a.npy": lambda: saved(np.save, np.c_[ECG.time_s, UV]),
    "a.edf": edf,
    "a.bdf": lambda: saved(edfio.Bdf([edfio.BdfSignal(UV, 250, label="ECG")]).write),
    "a.csv": lambda: TEXT,
    **{n: FILES[n] for n in ("arrays.npz", "vector.mat", "float.wav", "array.npy.gz")},
}


@pytest.mark.parametrize("name", HELD)
@pytest.mark.parametrize("channel", [None, "no such"])
def test_no_file_is_open_or_mapped_when_its_folder_is_removed(name, channel, monkeypatch):
    """Windows would keep the folder, and with it the user's recording."""
    process, held = psutil.Process(), []
    remove = tempfile.TemporaryDirectory.cleanup

    def cleanup(folder):
        maps = process.memory_maps() if hasattr(process, "memory_maps") else []
        held.append([f.path for f in (*process.open_files(), *maps) if folder.name in f.path])
        remove(folder)

    monkeypatch.setattr(tempfile.TemporaryDirectory, "cleanup", cleanup)
    if channel:
        with pytest.raises(AmbiguousChannelError):
            read_bytes(name, HELD[name](), channel=channel)
    else:
        read_bytes(name, HELD[name]())
    assert held and not any(held)
