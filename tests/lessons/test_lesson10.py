import course
import numpy as np
import pytest
from captions import number, reader
from mutants import survivors

import bayeslope_kit as bk
from bayeslope_kit.course.lesson10.lost_samples import dropout
from bayeslope_kit.datasets import example_files
from bayeslope_kit.evaluation._study import study
from bayeslope_kit.widgets import lesson10


def example(name, preset=bk.ROBUST):
    (path,) = (path for path in example_files() if name in path.name)
    return study(bk.read(path), preset)


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("rate_from_timestamps", lambda t: 1000 / np.median(np.diff(t)), "333 Hz"),
        ("rate_from_timestamps", lambda t: 1000 * len(t) / (t[-1] - t[0]), "n − 1"),
        ("rate_from_timestamps", lambda t: 1 / np.diff(t).mean(), "milliseconds"),
        ("heart_rate_across_gaps", lambda rr: 60 / rr.mean(), "leave them out"),
        ("heart_rate_across_gaps", lambda rr: np.nanmean(60 / rr), "intervals first"),
        ("heart_rate_across_gaps", lambda rr: 60 / np.nan_to_num(rr).mean(), "not one of 0 s"),
        ("trusted_peaks", lambda p, s: p[(p >= s[0, 0]) & (p < s[0, 1])], "the others"),
        ("trusted_peaks", lambda p, s: (p < s[0, 0]) | (p >= s[0, 1]), "index"),
        ("trusted_peaks", lambda p, s: p[(p < s[0, 0]) | (p >= s[0, 1])], "no stretch"),
        (
            "trusted_peaks",
            lambda p, s: [k for k in p if not any(a <= k <= b for a, b in s)],
            "not its",
        ),
    ],
)
def test_a_usual_mistake_gets_its_hint(name, answer, hint):
    assert hint in course.verdict_on(name, answer).hint


@pytest.mark.parametrize(
    "name", ["rate_from_timestamps", "heart_rate_across_gaps", "trusted_peaks"]
)
def test_no_small_change_to_a_solution_passes(name):
    assert survivors(name, fewest=4) == []


def test_a_wrong_rate_scales_the_heart_rate_and_warns_only_at_the_ends():
    says = reader(lesson10.stated_rate)
    for fs, bpm in ((100, 29), (360, 104), (500, 144)):
        assert f"{bpm} bpm. It gives no" in says(fs=fs)
    assert "may be wrong" in says(fs=80) and "may be wrong" in says(fs=1000)


def test_rising_noise_is_first_doubtful_and_counted_and_then_a_gap_and_left_out():
    says = reader(lesson10.rising_noise)
    true_bpm = number(says(), "a true #")
    assert "0 beats missed and 1 false; 0.0 s doubtful, 0.0 s left out" in says()
    assert "0 beats missed and 0 false" in (mild := says(rms_mv=0.3))
    assert number(mild, "# s doubtful") > 10
    assert "0.0 s left out" in (worse := says(rms_mv=0.5))
    assert number(worse, "rate # bpm") <= true_bpm - 3
    assert number(worst := says(rms_mv=1.0), "# s left out") == pytest.approx(12, abs=0.5)
    assert number(worse, "rate # bpm") <= number(worst, "rate # bpm") <= true_bpm
    assert number(says(rms_mv=1.0, preset="paper"), "rate # bpm") >= true_bpm + 15


def test_only_marking_a_gap_keeps_both_the_rate_and_the_times():
    ecg = bk.simulate(20, 72, s_over_r=0.25)
    mark, count, delete = (dropout(ecg, 6.5, 3, way) for way in ("mark", "count", "delete"))
    assert count.heart_rate_bpm < 65 and mark.heart_rate_bpm == pytest.approx(72, abs=1)
    assert mark.result.peaks[-1] == pytest.approx(ecg.beats[-1], abs=3)
    assert delete.result.peaks[-1] == pytest.approx(ecg.beats[-1] - 3 * ecg.fs, abs=3)


def test_the_examples_show_what_the_lesson_says_of_them():
    ectopic, exercise, serial = map(example, ("ectopic", "exercise", "serial"))
    for at_s, marks in ((2.45, [1, 1, 1]), (7.5, [0, 1, 1])):
        results = example("ectopic", bk.PAPER).results.values()
        assert [np.sum(abs(r.peaks / r.fs - at_s) < 0.15) for r in results] == marks
    assert len({len(result.peaks) for result in ectopic.results.values()}) == 1
    assert ectopic.results["adaptive"].from_review.any()
    studies = example("exercise", bk.PAPER), exercise
    assert [round(each.results["reward"].heart_rate_bpm) for each in studies] == [99, 182]
    assert exercise.results["adaptive"].triggered.all()
    assert exercise.energies["adaptive"].total_mj > exercise.energies["bayeslope"].total_mj
    assert serial.results["adaptive"].inverted
    share = serial.energies["adaptive"].total_mj / serial.energies["bayeslope"].total_mj
    assert share == pytest.approx(0.25, abs=0.05)
    assert example("chest_strap").results["adaptive"].gaps.tolist() == [[14 * 130, 16 * 130]]
    assert bk.detect(bk.real_recording()).heart_rate_bpm == pytest.approx(101, abs=1)


def test_the_cell_on_packets_reads_them_as_the_lesson_says(capsys):
    (path,) = (path for path in course.LESSONS if path.stem.startswith("10"))
    imports, *cells = course.cells(path, "code")
    exec(f"{imports}\n{next(cell for cell in cells if 'packets' in cell)}", {})
    said = capsys.readouterr().out
    assert "250 Hz" in said and "1 gap of 500 samples" in said and "it is simulated" in said
