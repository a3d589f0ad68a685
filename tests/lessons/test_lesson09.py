import numpy as np
import pytest
from captions import number, reader
from course import solution, verdict_on
from mutants import survivors

import bayeslope_kit as bk
from bayeslope_kit.course.lesson09 import odd_wave
from bayeslope_kit.course.lesson09.faults import HARDSHIPS, with_hardship
from bayeslope_kit.course.lesson09.panels import _hard_cohort, _healthy
from bayeslope_kit.course.lesson09.repairs import REPAIRS, SPECIAL_CASES, repaired
from bayeslope_kit.course.shared.operating_points import operating_point
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.energy import MR_WOLF, stages
from bayeslope_kit.widgets import lesson09

DESIGNS = ("reward", "adaptive", "bayeslope")


def chain(surprise):
    return lambda points, t, usual, weight: (
        points.sum() - weight * np.sum(surprise(np.diff(t) / usual))
    )


def errors(hardship, *repairs, bpm=100):
    return run(
        with_hardship(_healthy(bpm), hardship, 0.8), repaired(repairs), "adaptive"
    ).score.errors


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("likeness", lambda a, b: a @ b, "depends on size"),
        ("likeness", lambda a, b: a @ b / (a @ a * (b @ b)), "square root"),
        ("likeness", lambda a, b: np.corrcoef(a, b)[0, 1], "means"),
        ("forgetful_mean", lambda c, n, x, m: c + (min(x, 3 * c) - c) / (n + 1), "never forgets"),
        ("forgetful_mean", lambda c, n, x, m: c + (x - c) / min(n + 1, m), "spike"),
        ("chain_points", lambda p, t, u, w: p.sum(), "subtract"),
        ("chain_points", chain(lambda r: np.minimum(np.log(r), 0.7)), "absolute"),
        ("chain_points", chain(lambda r: np.minimum(abs(np.log10(r)), 0.7)), "natural"),
        ("chain_points", chain(lambda r: abs(np.log(r))), "Hold each"),
        ("chain_points", chain(lambda r: min(abs(np.log(r)).sum(), 0.7)), "before you add"),
    ],
)
def test_a_usual_mistake_gets_its_own_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert not verdict.passed and hint in verdict.hint


@pytest.mark.parametrize("name", ["likeness", "forgetful_mean", "chain_points"])
def test_no_small_change_to_a_solution_passes(name):
    assert not survivors(name)


def test_the_answer_to_the_question_on_chains():
    def gain(points, apart_s):
        total, times_s = solution("chain_points"), np.array([0, 0.5, 1]) * apart_s
        return total([9, points, 9], times_s, 0.8, 6) - total([9, 9], times_s[::2], 0.8, 6)

    assert gain(-4.2, 1.6) < 0 < gain(-4.1, 1.6) and gain(8.3, 0.8) < 0 < gain(8.4, 0.8)


def test_the_eight_repairs_lead_from_one_preset_to_the_other():
    assert (repaired([]), repaired(REPAIRS), len(REPAIRS)) == (bk.PAPER, bk.ROBUST, 8)
    assert len({repaired([name]) for name in REPAIRS | SPECIAL_CASES} - {bk.PAPER}) == 10


def test_the_papers_design_reports_the_heart_that_it_expects():
    says = reader(lesson09.break_it)
    halved = says(hardship="Every second beat small", bpm=150)
    assert "75 bpm, 0 % of windows" in halved and "No warning" in halved
    paused = says(hardship="A pause")
    assert number(paused, "# false") >= 4 and number(paused, "false, # bpm") == 100
    assert 4 <= number(says(hardship="Bigeminy"), "# missed") <= 7  # of 11 wide beats
    loose = says(hardship="Loose lead", preset="robust")
    assert "0 false, 100 bpm" in loose and "noise" in loose


def test_the_robust_preset_cures_all_but_three_hardships():
    weak_spots = ["Amplitude drops at 8 s", "A knock at the start"]
    assert len(HARDSHIPS) == 12
    assert [name for name in HARDSHIPS if errors(name, *REPAIRS)] == ["Loose lead", *weak_spots]
    says = reader(lesson09.break_it)
    for name in weak_spots:
        assert errors(name, *REPAIRS) <= 2 and "No warning" in says(hardship=name, preset="robust")


@pytest.mark.parametrize(
    ("hardship", "bpm", "helping"),
    [
        ("Every second beat small", 100, ["Look between beats"]),
        ("Blips before beats", 100, ["Second look"]),
        ("Amplitude drops at 8 s", 150, ["Restart"]),
        ("Bigeminy", 100, []),
    ],
)
def test_each_special_case_helps_with_its_own_hardship(hardship, bpm, helping):
    before = errors(hardship, bpm=bpm)
    cases = (*SPECIAL_CASES, "Restart")
    assert [name for name in cases if errors(hardship, name, bpm=bpm) < before] == helping


def test_the_review_cures_four_hardships_but_learns_from_the_marks():
    for name in ("Every second beat small", "Blips before beats", "Bigeminy", "A pause"):
        assert errors(name, "Review") == 0 < errors(name)
    for name, cure in (("Tall T waves", "Band-pass"), ("Pacing spikes", "Remove spikes")):
        assert errors(name, "Review") > 40 and errors(name, cure) == 0


def test_the_band_pass_saves_energy_too():
    before, after, _ = reader(lesson09.repair_it)(**{"Band-pass": True}).split("<br>")
    assert "1.28 mJ" in before and "0 missed, 0 false" in after and "0.48 mJ" in after


def test_looks_decide_a_clear_wave_and_rhythm_a_doubtful_one():
    says = reader(lesson09.one_odd_wave)
    assert "paper preset marks it. The robust preset ignores it" in says(size=0)
    assert "paper preset ignores it. The robust preset marks it" in says(size=60, early=50)
    noisy, quiet = (10 * odd_wave.verdicts(uv, bk.ROBUST).argmax(axis=0) for uv in (100, 10))
    assert (noisy[0], noisy[-1], set(quiet)) == (30, 50, {10, 20})


def test_with_the_review_the_design_matters_little_on_the_real_heart():
    ecg = bk.real_recording(labelled=True)
    paper, robust = ([run(ecg, p, d) for d in DESIGNS] for p in (bk.PAPER, bk.ROBUST))
    assert paper[0].score.errors == pytest.approx(10 * paper[1].score.errors, rel=0.1)
    assert {each.score.errors for each in robust} == {paper[1].score.errors + 2}
    alone, adaptive, _ = (bk.estimate_energy(each.result).total_mj for each in robust)
    assert alone / adaptive == pytest.approx(1 / 3, abs=0.03)
    ((start_s, stop_s),) = robust[1].result.gaps / ecg.fs
    assert start_s < 210 < stop_s and not len(paper[1].result.gaps)


def test_three_repairs_bring_the_accuracy_and_one_saves_energy():
    names = np.array(list(REPAIRS))
    points = [operating_point(_hard_cohort(), repaired(names[:n])) for n in range(9)]
    energy_mj, f1 = np.diff(points, axis=0).T
    assert list(names[f1 > 2]) == ["Band-pass", "Remove spikes", "Review"]
    assert round(f1[0]) == 12 and list(names[energy_mj < -0.005]) == ["Band-pass"]
    assert energy_mj.sum() < 0
    paper, robust = (operating_point(bk.simulated_cohort(), p) for p in (bk.PAPER, bk.ROBUST))
    assert (round(paper.f1, 1), round(robust.f1, 1)) == (99.1, 99.9)
    assert robust.energy_mj / paper.energy_mj == pytest.approx(0.8, abs=0.03)


def test_what_the_ablation_shows():
    def change(cohort, switched):
        other = operating_point(cohort, repaired({*REPAIRS} ^ {*switched}))
        return np.subtract(other, operating_point(cohort, bk.ROBUST))

    f1 = {name: change(_hard_cohort(), [name])[1] for name in REPAIRS}
    assert f1["Remove spikes"] < f1["Band-pass"] == pytest.approx(-4, abs=0.7)
    energy_mj, gain = change(_hard_cohort(), SPECIAL_CASES)
    assert energy_mj > 0.05 and abs(gain) < 0.05 and f1["Restart"] < -1
    assert change(bk.simulated_cohort(), ["Band-pass"]) == pytest.approx([0.5, 0], abs=0.05)
    for cohort in (bk.simulated_cohort(), bk.dataset("excerpt")):
        assert abs(change(cohort, ["Restart"])[1]) < 0.02
    assert [name for name in REPAIRS if change(cohort, [name])[1] > 0.05] == ["Report noise"]


def test_moving_tails_mend_few_errors_and_none_under_the_robust_preset():
    says = reader(lesson09.moving_tails)
    paper, robust = (
        [number(says(rule=r, preset=p), "# missed") for r in ("fixed", "intensity", "online")]
        for p in ("paper", "robust")
    )
    assert all(0.85 < left / paper[0] < 0.95 for left in paper[1:]) and len(set(robust)) == 1


def test_the_review_is_charged_what_the_lesson_says():
    by_name = {stage.name: stage for stage in stages("reward", bk.ROBUST, bk.Mapping())}
    review = by_name["review"]
    assert review.state == "fc" and not review.calibrated
    assert review.duty * MR_WOLF.fc_mhz * 1e6 / 250 == pytest.approx(230)


def test_the_robust_presets_added_costs_are_marked_and_never_below_the_papers():
    signal = bk.simulate().signal
    for design in ("reward", "bayeslope"):
        paper, robust = (
            bk.estimate_energy(bk.detect(signal, 250, design, p)) for p in ("paper", "robust")
        )
        for stage in paper.by_stage_mj.keys() - {"sleep"}:
            assert robust.by_stage_mj[stage] >= paper.by_stage_mj[stage]
    assert {"preprocessing", "review", "beat checks"} <= set(robust.assumed_stages)
