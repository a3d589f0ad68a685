"""The lists of recordings and cohorts, and lessons 1 to 6 on sets unlike the simulated cohort.

test_every_panel.py also drives every such list to the excerpt: one recording, with no phases.
"""

import html
import re

import course
import numpy as np
import pytest
from captions import unrendered
from mirror import ZIP, mirror, paper_files, segment, zipped

import bayeslope_kit as bk
from bayeslope_kit.course.shared.cohorts import with_intensities, with_subjects
from bayeslope_kit.datasets import DATASETS
from bayeslope_kit.ui import cohort_choice, recording_choice

__all__ = ["mirror"]
pytestmark = pytest.mark.usefixtures("mirror")


def pick(control, start):
    """Pick from the list as the page does."""
    control.list.value = next(text for text, _ in control.list.options if text.startswith(start))


@pytest.mark.parametrize("make", [cohort_choice, recording_choice])
def test_a_missing_set_is_offered_and_downloads_only_on_a_click(make, mirror):
    control = make()
    first, label = control.value, control.list.value
    listed = " ".join(text for text, _ in control.list.options)
    assert all(source.title in listed for source in DATASETS.values())

    pick(control, "MIT-BIH ST Change")
    assert "ODC-By" in control.message.value and "45 MB" in control.button.description
    assert mirror.requests == []

    mirror.fail("stdb/301.dat", 429)
    control.button.click()
    assert "is busy" in control.message.value
    assert (control.value, control.list.value) == (first, label)

    mirror.fail("stdb/301.dat", None)
    control.button.click()
    assert not control.value.simulated and control.list.value.startswith("MIT-BIH ST Change")
    assert (control.message.value, control.bar.value) == ("", 1)
    control.value = first  # as Reset does
    assert control.list.value == label


def test_a_set_fetched_in_a_cell_needs_no_restart():
    control = cohort_choice()
    bk.fetch("wrist")
    pick(control, "Walk, run and cycle (download")
    assert control.value.subjects == ("s1_walk", "s3_run")


def test_a_list_says_what_was_left_out_and_survives_a_damaged_default(mirror):
    files = paper_files({"sub1_seg1": segment(1, 1), "sub1_seg2": segment(1, 2)})
    files["manual_annotations/ecg_sub1_seg2_labels.csv"] = "<b>,0,Rpeak\n"
    mirror.publish("exercise", {ZIP: zipped(files)})
    with pytest.warns(UserWarning, match="left out"):
        bk.fetch()
    assert "sub1_seg2 is left out" in cohort_choice().message.value
    with DATASETS["exercise"].place.open("ab") as stream:
        stream.write(b"!")
    control = cohort_choice()
    assert control.value.simulated and "checksum" in control.message.value


def test_a_cohort_of_the_users_is_not_mistaken_for_the_set_of_its_name():
    mine = bk.Cohort("Real excerpt", (bk.simulate(),), "measured on simulated data")
    control = cohort_choice(mine)
    assert control.value is mine
    control.choose("Real excerpt")
    assert not control.value.simulated


@pytest.mark.parametrize(
    ("lesson", "name", "slider", "last"),
    [
        ("lesson05", "two_clusters", "now_s", 329.9),
        ("lesson06", "hand_over", "window", 189),
    ],
)
def test_a_view_reaches_the_end_of_a_long_record_and_comes_back(lesson, name, slider, last):
    bk.fetch("nstdb")
    panel = course.panel(lesson, name)
    first = panel.values
    with panel.one_redraw():
        pick(panel.controls["recording"], "MIT-BIH Noise Stress: 118e12")
        panel.controls[slider].value = 10**6
    assert panel.values[slider] == pytest.approx(last)
    assert "Measured on real data" in panel.caption.value
    panel.reset()
    assert panel.values == first and panel.controls[slider].max < 26


@pytest.mark.parametrize(
    ("lesson", "name"),
    [
        ("lesson01", "ecg_paper"),
        ("lesson02", "both_stages"),
        ("lesson02", "band_pass"),
        ("lesson03", "missed_peaks"),
        ("lesson03", "your_detector"),
        ("lesson04", "error_test"),
        ("lesson05", "two_clusters"),
        ("lesson05", "qrs_window"),
        ("lesson06", "hand_over"),
    ],
)
def test_the_lessons_drag_and_zoom_over_a_long_record(lesson, name):
    bk.fetch("nstdb")
    with unrendered():
        panel = course.panel(lesson, name)
        pick(panel.controls["recording"], "MIT-BIH Noise Stress: 118e12")
        for asked, shown in (((10**6, 5), (325, 330)), ((0, 10**6), (0, 330))):
            panel.view.move(*asked)
            panel.refresh()
            assert shown in [ax.get_xlim() for ax in panel.picture.canvas.axes.values()]
            assert re.search("Measured on real data|ECG below is real", panel.caption.value)


@pytest.mark.parametrize(
    ("lesson", "name"),
    [
        ("lesson01", "timing_and_height"),
        ("lesson03", "failure_gallery"),
        ("lesson04", "distribution"),
        ("lesson04", "by_intensity"),
        ("lesson05", "switching_off"),
        ("lesson06", "three_subjects"),
        ("lesson06", "beside_the_paper"),
    ],
)
def test_a_cohort_without_phases_is_drawn_and_the_papers_has_its_caveat(lesson, name):
    bk.fetch("stdb"), bk.fetch("exercise")
    panel = course.panel(lesson, name)
    if name in ("distribution", "beside_the_paper"):
        texts = (getattr(child, "value", "") for child in panel.children)
        shown = html.unescape(" ".join(text for text in texts if isinstance(text, str)))
        assert DATASETS["exercise"].caveat in shown
    pick(panel.controls["cohort"], "MIT-BIH ST Change")
    assert "ST Change Database" in panel.caption.value and "bk-error" not in panel.caption.value


def test_leave_one_out_on_one_person_says_what_stands_in_for_subjects():
    panel = course.panel("lesson06", "beside_the_paper")
    course.caption_numbers(panel, cohort=bk.dataset("excerpt"), learnt=True)
    assert "each fifth stands in for a subject" in panel.caption.value


def test_stand_ins_keep_every_beat_and_group_by_heart_rate():
    parts = with_subjects(bk.dataset("excerpt"))
    beats = np.concatenate([part.beats + 60 * 360 * n for n, part in enumerate(parts)])
    np.testing.assert_array_equal(beats, bk.real_recording(labelled=True).beats)
    steady = tuple(bk.simulate(40, bpm, rr_variability=0) for bpm in (150, 60, 100))
    grouped, names = with_intensities(bk.Cohort("", steady, ""))
    assert names == {1: "60–60 bpm", 2: "100–100 bpm", 3: "150–150 bpm"}
    assert [part.phase for part in grouped] == [1, 1, 2, 2, 3, 3]
