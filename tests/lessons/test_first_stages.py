"""The stages that students build in lessons 2 and 3."""

import course
import pytest
from scaffolds import verdict_with
from test_every_notebook import run

import bayeslope_kit as bk
from bayeslope_kit.exercises import my_stages

SLIPS = [
    ("my_filter", "-erode(-x, width)", "erode(-x, width)", "two minus signs"),
    ("my_filter", "dilate(no_peaks,", "dilate(ecg_uv,", "result of the opening"),
    ("my_filter", "ecg_uv - baseline", "ecg_uv", "Step 3"),
    ("my_filter", "ndimage.grey_erosion(level, structure=BUMP_UV)", "erode(level, 5)", "bump"),
    ("my_filter", "(closed + opened) / 2", "closed + opened", "halve"),
    ("my_relen", "filtered_uv**2", "abs(filtered_uv)", "sum of squares"),
    ("my_relen", "np.ones(width)", "np.ones(width) / width", "do not average"),
    ("my_relen", 'mode="same")', 'mode="full")[: len(filtered_uv)]', "centre the windows"),
    ("my_relen", "long > 0", "long >= 0", "no energy"),
    ("my_reward", "relen[i : i + WINDOW]", "relen", "this window alone"),
    ("my_reward", " and value > 0", "", "flat line"),
    ("my_reward", "opened + np.argmax", "np.argmax", "add `opened`"),
    ("my_reward", "= i - opened", "= i - opened + 1", "the width is"),
    ("my_reward", "(top - last_top) / FS", "top - last_top", "seconds"),
    ("my_reward", "last_width, width)", "width, last_width)", "earlier width first"),
    ("my_reward", "kept[-1] = (top, width)", "kept.append((top, width))", "replaces"),
]


@pytest.mark.parametrize(("name", "old", "new", "hint"), SLIPS)
def test_a_slip_in_the_scaffold_gets_its_own_hint(name, old, new, hint):
    verdict = verdict_with(name, old, new)
    assert verdict.status == "wrong" and hint in verdict.hint


def test_the_solutions_carry_over_and_score_as_ours():
    for path in course.SOLUTIONS[1:3]:
        run(path)
    stages = my_stages()
    assert stages.yours == ("morphological_filter", "relative_energy", "reward")
    for data in (bk.simulated_cohort().recordings[::5], bk.real_recording(labelled=True)):
        found = bk.compare(data, designs="reward", detectors={"mine": stages.detector("reward")})
        assert found.value("f1", "mine") == pytest.approx(found.value("f1", "reward"), abs=0.15)
