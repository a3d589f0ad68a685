import numpy as np
import pytest
from course import caption_numbers, panel, verdict_on

import bayeslope_kit as bk
from bayeslope_kit.course.lesson09.panels import _hard_cohort
from bayeslope_kit.course.lesson09.repairs import REPAIRS, repaired
from bayeslope_kit.course.shared.operating_points import operating_point


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("likeness", lambda a, b: a @ b, "depends on size"),
        ("likeness", lambda a, b: a @ b / (a @ a * (b @ b)), "square root"),
        ("likeness", lambda a, b: np.corrcoef(a, b)[0, 1], "means"),
        ("forgetful_mean", lambda c, n, x, m: c + (min(x, 3 * c) - c) / (n + 1), "never forgets"),
        ("forgetful_mean", lambda c, n, x, m: c + (x - c) / min(n + 1, m), "spike"),
    ],
)
def test_a_usual_mistake_gets_its_own_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert not verdict.passed and hint in verdict.hint


def test_the_twelve_repairs_lead_from_one_preset_to_the_other():
    assert (repaired([]), repaired(REPAIRS), len(REPAIRS)) == (bk.PAPER, bk.ROBUST, 12)
    assert len({repaired([name]) for name in REPAIRS} - {bk.PAPER}) == 12


@pytest.mark.parametrize(
    ("hardship", "bpm", "repair", "cheaper"),
    [
        ("Motion artefact", 100, "Band-pass", True),
        ("Every second beat small", 150, "Look between beats", False),
        ("Amplitude drops at 8 s", 150, "Restart", False),
        ("Blips before beats", 100, "Second look", False),
        ("Blips before beats", 100, "Band-pass", True),
    ],
)
def test_each_repair_mends_the_hardship_that_the_lesson_says(hardship, bpm, repair, cheaper):
    shown = panel("lesson09", "repair_it")
    before, _, mj_before, _, after, _, mj_after, _ = caption_numbers(
        shown, hardship=hardship, bpm=bpm, **{repair: True}
    )
    assert after > before + 4
    assert (mj_after < mj_before) == cheaper


def test_a_few_repairs_bring_most_and_the_blind_spot_costs_most():
    names = np.array(list(REPAIRS))
    steps = np.diff(
        [operating_point(_hard_cohort(), repaired(names[:n])) for n in range(13)], axis=0
    )
    assert names[steps[:, 1].argmax()] == "Band-pass"
    assert np.sort(steps[:, 1])[-3:].sum() > 0.75 * steps[:, 1].sum()
    assert names[steps[:, 0].argmax()] == "Look between beats"


def test_the_robust_presets_added_costs_are_marked_and_never_below_the_papers():
    signal = bk.simulate().signal
    for design in ("reward", "bayeslope"):
        paper, robust = (
            bk.estimate_energy(bk.detect(signal, 250, design, p)) for p in ("paper", "robust")
        )
        for stage in paper.by_stage_mj.keys() - {"sleep"}:
            assert robust.by_stage_mj[stage] >= paper.by_stage_mj[stage]
    assert {"preprocessing", "BayeSlope", "beat checks"} <= set(robust.assumed_stages)
