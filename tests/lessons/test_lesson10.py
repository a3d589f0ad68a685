import course
import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit.course.lesson10.lost_samples import dropout
from bayeslope_kit.datasets import example_files
from bayeslope_kit.evaluation._study import study
from bayeslope_kit.widgets import lesson10


def example(name):
    (path,) = (path for path in example_files() if name in path.name)
    return study(bk.read(path), bk.ROBUST)


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("rate_from_timestamps", lambda t: 1000 / np.median(np.diff(t)), "333 Hz"),
        ("rate_from_timestamps", lambda t: 1000 * len(t) / (t[-1] - t[0]), "n − 1"),
        ("rate_from_timestamps", lambda t: 1 / np.diff(t).mean(), "milliseconds"),
        ("heart_rate_across_gaps", lambda rr: 60 / rr.mean(), "leave them out"),
        ("heart_rate_across_gaps", lambda rr: np.nanmean(60 / rr), "intervals first"),
        ("heart_rate_across_gaps", lambda rr: 60 / np.nan_to_num(rr).mean(), "not one of 0 s"),
    ],
)
def test_a_usual_mistake_gets_its_hint(name, answer, hint):
    assert hint in course.verdict_on(name, answer).hint


def test_a_wrong_rate_scales_the_heart_rate_and_warns_only_at_the_ends():
    panel = lesson10.stated_rate()
    for fs, says in ((500, "144 bpm. It gives no"), (360, "104 bpm. It gives no")):
        panel.controls["fs"].value = fs
        assert says in panel.caption.value
    for fs in (80, 1000):
        panel.controls["fs"].value = fs
        assert "may be wrong" in panel.caption.value


def test_only_marking_a_gap_keeps_both_the_rate_and_the_times():
    ecg = bk.simulate(20, 72, s_over_r=0.25)
    mark, count, delete = (dropout(ecg, 6.5, 3, way) for way in ("mark", "count", "delete"))
    assert count.heart_rate_bpm < 65 and mark.heart_rate_bpm == pytest.approx(72, abs=1)
    assert mark.result.peaks[-1] == pytest.approx(ecg.beats[-1], abs=3)
    assert delete.result.peaks[-1] == pytest.approx(ecg.beats[-1] - 3 * ecg.fs, abs=3)


def test_the_examples_show_what_the_lesson_says_of_them():
    ectopic, exercise, serial = map(example, ("ectopic", "exercise", "serial"))
    beats_s = [result.peaks / result.fs for result in ectopic.results.values()]
    counts = [{np.sum(abs(s - flag_s) < 1.5) for s in beats_s} for flag_s in ectopic.flagged_s]
    assert any(len(each) == 1 for each in counts)  # a flag at which all three designs agree
    assert len(exercise.scores["reward"].misses) > 5 >= exercise.scores["adaptive"].errors
    assert exercise.energies["adaptive"].total_mj > exercise.energies["bayeslope"].total_mj
    assert serial.results["adaptive"].inverted
    assert serial.energies["adaptive"].total_mj < 0.4 * serial.energies["bayeslope"].total_mj
    assert len(example("chest_strap").results["adaptive"].gaps) == 1
