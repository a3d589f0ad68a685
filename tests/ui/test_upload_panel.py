import io

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit.ui._files import MAX_UPLOAD_BYTES
from bayeslope_kit.ui._upload import UploadPanel


@pytest.fixture(scope="module")
def panel():
    return UploadPanel()


def upload(panel, name, content):
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    panel.opener.drop._received([file])


def is_shown(widget):
    return "bk-hidden" not in widget._dom_classes


def test_it_asks_for_the_rate_and_forgets_it_with_the_next_file(panel, bare_csv):
    upload(panel, "a & b.csv", bare_csv)
    asked = panel.opener.message.value
    assert "a &amp; b.csv" in asked and "rate" in asked and "--fs" not in asked
    assert not is_shown(panel.figures)  # nothing of the last file stays in view
    with pytest.raises(bk.InputError, match="No recording is open"):
        _ = panel.result
    for typed, cause in (("fast", "must be a number"), ("5", "outside")):
        panel.opener.rate.value = typed
        assert cause in panel.opener.message.value
    panel.opener.rate.value = "360,0 Hz"
    assert panel.opener.message.value == "" and is_shown(panel.figures)
    assert panel.result.preset == "robust"
    assert panel.result.heart_rate_bpm == pytest.approx(75, abs=1)
    assert "F1" not in panel.designs.value
    upload(panel, "another.csv", bare_csv)
    assert not panel.is_open


def test_it_asks_for_the_column(panel):
    slow, fast = (bk.simulate(20, bpm) for bpm in (70, 120))
    text = io.BytesIO()
    columns = np.column_stack([slow.time_s, slow.signal, fast.signal])
    np.savetxt(text, columns, "%.3f", ",", header="time (s),<left>,<right>", comments="")
    upload(panel, "two.csv", text.getvalue())
    assert is_shown(panel.opener.channel) and "&lt;right&gt;" in panel.opener.message.value
    for name, bpm in (("<right>", 120), ("<left>", 70)):
        panel.opener.channel.value = name
        assert panel.result.heart_rate_bpm == pytest.approx(bpm, abs=1)
    assert "&lt;left&gt;" in panel.understood.value


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("empty.csv", lambda: b"", "is empty"),
        ("scan.csv", lambda: b"%PDF-1.7", "document or picture"),
        ("large.csv", lambda: bytes(MAX_UPLOAD_BYTES + 1), "more than the 50 MB"),
        ("short.csv", lambda: b"time (s),ecg\n0,1\n0.004,5\n0.008,2\n0.012,0\n", "bk-"),
    ],
    ids=["empty", "pdf", "large", "short"],
)
def test_a_bad_file_gets_a_sentence_and_the_panel_goes_on(panel, name, content, cause):
    upload(panel, name, content())
    assert cause in panel.opener.message.value
    panel.opener.example.index = 0
    panel.opener.example.label = "simulated_exercise.csv"
    assert panel.opener.message.value == "" and "F1" in panel.designs.value


def test_noise_gets_a_warning_and_no_heart_rate(panel):
    text = io.BytesIO()
    np.save(text, np.random.default_rng(0).normal(size=5000))
    upload(panel, "noise.npy", text.getvalue())
    panel.opener.rate.value = "250"
    assert "No heartbeat" in panel.understood.value and "no heartbeat" in panel.figures.value
    assert panel.navigator.forward.disabled or panel.result.flagged.any()


def test_the_lead_that_the_reader_picked_can_be_changed(panel, bare_csv):
    slow, fast = (bk.simulate(20, bpm) for bpm in (70, 120))
    text = io.BytesIO()
    columns = np.column_stack([slow.time_s, slow.signal, fast.signal])
    np.savetxt(text, columns, "%.3f", ",", header="time (s),V5,II", comments="")
    upload(panel, "two.csv", text.getvalue())
    lead = panel.opener.channel
    assert is_shown(lead) and [name for name, _ in lead.options] == ["V5", "II"]
    assert (lead.value, round(panel.result.heart_rate_bpm)) == ("II", 120)
    lead.value = "V5"
    panel.opener.rate.value = "250"
    assert (panel.recording.channel, round(panel.result.heart_rate_bpm)) == ("V5", 70)
    upload(panel, "two again.csv", text.getvalue())
    assert panel.recording.channel == "II"
    upload(panel, "one.csv", bare_csv)
    assert not is_shown(lead)


def test_an_offered_recording_opens_until_the_user_chooses():
    panel = UploadPanel()
    first, second, third = (bk.Recording(bk.simulate(10).signal, 250, name=n) for n in "abc")
    for recording in (first, second):
        panel.offer(recording)
        assert panel.recording is recording
    panel.opener.example.label = "simulated_exercise.csv"
    panel.offer(third)
    assert panel.opener.example.label == panel.recording.name + ".csv" == "simulated_exercise.csv"
    assert [name for name, _ in panel.opener.example.options if len(name) == 1] == ["c"]
