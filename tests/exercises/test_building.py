"""Checking a student's stage, and carrying it to the next lesson."""

import inspect
import linecache
import re
from pathlib import Path

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit import paper
from bayeslope_kit.course.building import stage_exercise
from bayeslope_kit.course.building._judge import slipped
from bayeslope_kit.course.building._source import STAGES
from bayeslope_kit.course.checking import _check, assess
from bayeslope_kit.exercises import check, my_stages, our_code

# Small slips in each stage, as edits of paper.py. Every one must be caught.
SLIPS = {
    "morphological_filter": [
        ("(x, 51), 75)", "(x, 75), 51)"),
        ("[0.0, 1, 5, 1, 0]", "[0.0, 0, 0, 0, 0]"),
        ("(closed + opened) / 2", "closed"),
    ],
    "relative_energy": [("(35, 237)", "(35, 239)"), ("x**2.0", "abs(x)"), ("x * np.d", "np.d")],
    "reward": [
        ("value <= lower", "value <= upper"),
        ("mean + 0.40 * (top - mean)", "0.40 * top"),
        ("0.15 * (top", "0.10 * (top"),
        ("ratio >= 1.54", "False"),
        ("ratio <= 0.65 or", "False or"),
        ("top - kept[-1][0] < 0.25 * FS", "False"),
        ("kept[-1][1] / width", "width / kept[-1][1]"),
        ("< 0.5 * FS", "< 0.4 * FS"),
    ],
    "error_test": [
        ("errors[0] = False", "pass"),
        (") == 0  # no", ") < 0  # no"),
        ("window_of[2:]", "window_of[1:-1]"),
        ("ratios < 0.65", "ratios < 0"),
        ("ratios > 1.46", "ratios > 9"),
        ("rr[1:] / rr[:-1]", "rr[:-1] / rr[1:]"),
    ],
    "bayeslope": [
        ("rr.std()", "rr.std(ddof=1)"),
        ("beats[-5:]", "beats[-4:]"),
        ("(2 * sigma**2)", "(sigma**2)"),
        ("else 0.8 * FS", "else 800"),
        ("t > MIN_RR:", "t > 0:"),
        ("i >= stop and opened is None", "i >= stop"),
        ("i - opened > MAX_QRS", "False"),
        ("last_high = i\n", "last_high = i if opened is None else last_high\n"),
        ("v if slope > 0 else -v", "v"),
    ],
    "hand_over": [
        ("errors | np.append(errors[1:], False)", "errors"),
        ("if clusters is None:", "if True:"),
        ("max(start, resume)", "start"),
        (" & (peaks > last_costly + MIN_RR)", ""),
        ("start - MAX_QRS + 1 if", "start if"),
    ],
}
EXERCISES = {
    f"my_{stage}": stage_exercise(
        f"my_{stage}", stage, slips={old: (old, new) for old, new in edits}, hint="?", praise=""
    )
    for stage, edits in SLIPS.items()
}


@pytest.fixture(autouse=True)
def course(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_check, "all_exercises", lambda: EXERCISES)


def cell(source):
    """The names that a notebook has after running `source`."""
    name, names = f"cell {hash(source)}", {"__name__": "__main__"}
    linecache.cache[name] = (len(source), None, source.splitlines(True), name)
    exec(compile(source, name, "exec"), names)
    return names


RELEN = """
import numpy as np
from scipy.ndimage import convolve1d as slide
WIDTHS, ONES = (35, 237), np.ones(300)
x = "a leftover from another cell"
def energy(x, n):
    return slide(x * x, ONES[:n], mode="nearest")
def my_relative_energy(x, widths=WIDTHS):
    return x * energy(x, widths[0]) / np.maximum(energy(x, widths[1]), 1e-300)
"""


@pytest.mark.parametrize("stage", STAGES)
def test_ours_passes_and_every_slip_is_caught(stage, monkeypatch):
    monkeypatch.setattr("bayeslope_kit.course.building._judge.picture", lambda *_: b"drawn")
    exercise = EXERCISES[f"my_{stage}"]
    assert assess(exercise, getattr(paper, stage)).passed
    verdicts = {new: assess(exercise, slipped(stage, old, new)) for old, new in SLIPS[stage]}
    assert [new for new, verdict in verdicts.items() if verdict.png != b"drawn"] == []
    assert "?" not in [verdict.hint for verdict in verdicts.values()]


@pytest.mark.parametrize("stage", STAGES)
def test_a_wrong_answer_is_drawn_and_nonsense_is_described(stage):
    exercise = EXERCISES[f"my_{stage}"]
    wrong = assess(exercise, slipped(stage, *SLIPS[stage][0]))
    assert wrong.png.startswith(b"\x89PNG") and "<img" in wrong._repr_html_()
    for nonsense in ("beats", 3.5, [[1, 2], [3]], np.zeros((2, 2)), [np.nan], []):
        assert assess(exercise, lambda *_, value=nonsense: value).status == "wrong"
    assert assess(exercise, lambda *_: ...).status == "unfinished"
    assert assess(exercise, lambda *_: [][0]).status == "crashed"


def test_a_wrong_centroid_is_shown_where_it_begins():
    def late(relen, start, stop, beats, high, low):
        resume = paper.bayeslope(relen, start, stop, beats, high, low)
        low.centroid += resume > 1000
        return resume

    message = assess(EXERCISES["my_bayeslope"], late).message
    # A search cannot be stopped inside a QRS, so it can be that much late.
    assert 1000 <= int(re.search(r"By sample (\d+): Your clusters", message)[1]) <= 1036


def test_a_stage_that_passes_is_there_in_the_next_notebook(capsys):
    assert my_stages().yours == () and "none yet" in capsys.readouterr().out
    assert "my_detector/relative_energy.py" in check(cell(RELEN)["my_relative_energy"]).message
    wrong = check(cell(RELEN.replace("x * x", "x"))["my_relative_energy"])
    assert not wrong and "your last version that passed" in wrong.hint
    stages = my_stages()
    assert "Yours: Rel-En." in capsys.readouterr().out
    assert stages["relative_energy"].__name__ == "my_relative_energy"
    assert stages["reward"] is paper.reward
    ecg = bk.real_recording(labelled=True)
    found = bk.compare(ecg, designs="reward", detectors={"mine": stages.detector("reward")})
    assert found.value("f1", "mine") == pytest.approx(found.value("f1", "reward"), abs=0.2)


def test_edits_to_a_kept_stage_are_never_lost(capsys):
    function, file = cell(RELEN)["my_relative_energy"], Path("my_detector/relative_energy.py")
    check(function), check(function)
    assert list(file.parent.iterdir()) == [file]
    file.write_text(file.read_text("utf-8") + "my own (", "utf-8")
    assert my_stages().yours == () and "cannot be used" in capsys.readouterr().out
    assert "relative_energy_edited_1.py" in check(function).message
    assert file.with_name("relative_energy_edited_1.py").read_text("utf-8").endswith("my own (")
    assert my_stages().yours == ("relative_energy",)


def test_a_stage_that_cannot_be_kept_still_passes_and_says_why():
    source = RELEN.replace("ONES[:n]", "box.ones[:n]") + "class box: ones = ONES\n"
    verdict = check(cell(source)["my_relative_energy"])
    assert verdict.passed and "`box`" in verdict.message
    Path("my_detector").write_text("in the way", "utf-8")
    assert "could not be kept" in check(cell(RELEN)["my_relative_energy"]).message


def test_print_in_place_of_return_is_named():
    printing = cell("def my_reward(relen):\n    print([1, 2])\n")["my_reward"]
    assert "`return`" in check(printing).hint
    for stub in ("...", "pass", "peaks = ...\n    print(peaks)", "raise NotImplementedError()"):
        assert (
            check(cell(f"def my_reward(relen):\n    {stub}\n")["my_reward"]).status == "unfinished"
        )


def test_our_code_is_the_librarys_own():
    listing = our_code("bayeslope")
    for function in (paper.prior, paper.locate, paper.bayeslope):
        assert inspect.getsource(function) in listing.code
    assert listing._repr_html_().startswith("<details") and "def reward" not in listing.code
    with pytest.raises(bk.InputError, match="'reward'"):
        our_code("REWARD")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("np.zeros(np.ceil(n / 437), bool)", "whole number"),
        ("np.diff(peaks)[peaks > 9]", "differ in length"),
        ("paper.Cluster(1.0) * 2", ".centroid"),
        ("peaks > 9 and peaks < 99", "np.any"),
        ("peeks", "spelling"),
    ],
)
def test_the_usual_errors_are_put_in_plain_words(body, words):
    imports = "import numpy as np\nfrom bayeslope_kit import paper\n"
    names = cell(f"{imports}def my_error_test(peaks, n):\n    return {body}\n")
    assert words in check(names["my_error_test"]).hint
