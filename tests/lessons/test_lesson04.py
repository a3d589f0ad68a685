import numpy as np
import pytest
from captions import number, reader
from course import caption_numbers, panel, verdict_on
from mutants import survivors
from scaffolds import verdict_with

import bayeslope_kit as bk
from bayeslope_kit.course.lesson04.alarms import (
    LABELS,
    Windows,
    alarms_with,
    flagged_windows,
    ratios_from,
    windows_of,
)
from bayeslope_kit.course.lesson04.faults import with_fault
from bayeslope_kit.detection import leave_one_out_tails, rr_ratios, tails
from bayeslope_kit.widgets import lesson04


@pytest.fixture(scope="module")
def comparison():
    return bk.compare(bk.simulated_cohort())


def outside(ratios):
    return (ratios < 0.65) | (ratios > 1.46)


def pooled(ratios):
    return np.concatenate(list(ratios.values()))


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("interval_ratios", lambda p: np.diff(p)[:-1] / np.diff(p)[1:], "Upside down"),
        ("interval_ratios", lambda p: p[1:] / p[:-1], "positions"),
        ("tails_without", lambda r, s: tails(pooled(r)), "leave them out"),
        ("tails_without", lambda r, s: leave_one_out_tails(r, 0.005)[s], "per cent"),
        ("window_in_error", lambda n, r: np.any((r < 0.65) | (r > 1.46)), "no peak"),
        ("window_in_error", lambda n, r: n == 0 or np.any(r > 1.46), "both tails"),
        ("window_in_error", lambda n, r: not len(r) or any(outside(r)), "`peak_count`"),
        ("window_in_error", lambda n, r: n < 2 or any(outside(r)), "`peak_count`"),
        ("window_in_error", lambda n, r: n == 0 or min(r) < 0.65 or max(r) > 1.46, "no ratio."),
        ("window_in_error", lambda n, r: n == 0 or any((r <= 0.65) | (r >= 1.46)), "beyond"),
        ("window_in_error", lambda n, r: n == 0 or any((r < 0.6) | (r > 1.5)), "both tails"),
        ("window_in_error", lambda n, r: n == 0 or any(r < 0.65 or r > 1.46), "not `or`"),
    ],
)
def test_a_usual_mistake_gets_its_own_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert not verdict.passed and hint in verdict.hint


@pytest.mark.parametrize("name", ["interval_ratios", "window_in_error"])
def test_no_small_change_to_a_solution_passes(name):
    assert survivors(name) == []


@pytest.mark.parametrize(
    ("old", "new", "hint"),
    [
        ("int(np.ceil(n_samples / 437))", "n_samples // 437", "Round the number"),
        ("int(np.ceil(n_samples / 437))", "n_samples // 437 + 1", "no ninth"),
        ("peaks // 437", "(peaks + 1) // 437", "i // 437"),
        ("window_of_peak[2:]", "window_of_peak[1:-1]", "third peak"),
        ("window_of_peak[2:]", "window_of_peak[:-2]", "not the first"),
        ("range(1, n_windows)", "range(n_windows)", "Window 0"),
        ("np.sum(window_of_peak == w)", "len(peaks)", "no peak"),
        ("peaks // 437", "peaks // 438", "i // 437"),
    ],
)
def test_a_slip_in_the_error_test_is_named(old, new, hint):
    verdict = verdict_with("my_error_test", old, new)
    assert verdict.status == "wrong" and hint in verdict.hint, verdict


@pytest.mark.parametrize(
    ("old", "hint"),
    [
        ("np.sum(window_of_peak == w)", "`peak_count = ...  # 5."),
        ("window_in_error(peak_count, ratios[window_of_ratio == w])", "`errors[w] = ...  # 6."),
        ("return rr[1:] / rr[:-1]", "It uses `interval_ratios`"),
    ],
)
def test_a_gap_that_is_left_is_pointed_out(old, hint):
    verdict = verdict_with("my_error_test", old, "...")
    assert verdict.status == "unfinished" and hint in verdict.hint


@pytest.mark.parametrize("bpm", range(60, 181, 30))
@pytest.mark.parametrize(
    ("fault", "signature"),
    [
        ("None", []),
        ("Missed beat", [2, 0.5]),
        ("False beat halfway", [0.5, 2]),
        ("Ectopic beat", [0.7, 1.86, 0.77]),
    ],
)
def test_each_fault_has_its_signature_at_any_rate(fault, signature, bpm):
    ratios = rr_ratios(with_fault(fault, bpm)[1])
    assert ratios[np.abs(ratios - 1) > 0.08] == pytest.approx(signature, abs=0.05)


def test_the_windows_flagged_here_are_the_detectors(comparison):
    for cheap, adaptive in zip(*map(comparison.select, ("reward", "adaptive")), strict=True):
        edges = 250 * cheap.result.window_edges_s
        assert np.array_equal(
            flagged_windows(cheap.result.peaks, edges, 0.65, 1.46), adaptive.result.flagged
        )


def test_alarms_by_hand():
    wrong, clean, flagged = (
        np.array([[0, 1, 0, 0, 0, 1], [0, 0, 0, 1, 1, 0], [0, 0, 1, 1, 0, 0]]) > 0
    )
    alarms = Windows((), wrong, clean).alarms(flagged)
    assert alarms == (2, 1, 2, 1) and alarms.caught_percent == alarms.needless_percent == 50


def test_the_tails_reflect_the_detector_that_they_are_learnt_from(comparison):
    sources = (LABELS, "bayeslope", "reward")
    true, careful, cheap = (tails(pooled(ratios_from(comparison, s))) for s in sources)
    assert cheap[0] < 0.5 < careful[0] < 0.8 < 0.95 < true[0]
    assert true[1] < 1.05 < 1.2 < careful[1] < 2 < cheap[1]


def test_a_very_noisy_subject_gets_the_strictest_test(comparison):
    learnt = leave_one_out_tails(ratios_from(comparison, "bayeslope"))
    hardest = sorted(
        learnt, key=lambda subject: comparison.value("f1", "bayeslope", subject=subject)
    )
    assert min(learnt, key=lambda subject: np.ptp(learnt[subject])) in hardest[:2]


def test_a_plateau_lies_between_two_cliffs(comparison):
    at = {h: alarms_with(windows_of(comparison), 1 / h, h) for h in (1.02, 1.2, 1.9, 2.1)}
    assert at[1.2].caught_percent - at[1.9].caught_percent < 5
    assert at[2.1].caught_percent < 50 < at[1.02].needless_percent
    assert at[1.2].needless_percent < 1


def test_missing_every_second_beat_goes_unnoticed():
    shown = panel("lesson04", "blind_spot")
    _, by_reward, by_adaptive, _, _ = caption_numbers(shown, every=3)
    assert by_reward > 10 and by_adaptive == 0
    _, by_reward, by_adaptive, fired, _ = caption_numbers(shown, every=2)
    assert fired == 1 and by_adaptive >= by_reward - 2 > 15


def test_two_panels_keep_their_answer_until_asked():
    sweep, phases = lesson04.moving_tails(), lesson04.by_intensity()
    assert max(len(line.get_xdata()) for line in sweep.picture.canvas.axes["a"].lines) <= 2
    assert not phases.picture.canvas.axes["t"].collections and "own" not in phases.caption.value


def test_the_figures_in_the_answers():
    says = reader(lesson04.distribution)
    assert "0.61 and 1.32" in says() and "0.68 and 1.05" in says(left_out="7")
    real = bk.real_recording(labelled=True)
    assert "72 of 172" in reader(lesson04.error_test)(recording=real)
    edges = real.fs * bk.detect(real, preset="paper").window_edges_s
    assert flagged_windows(real.beats, edges, 0.65, 1.46).sum() == 19
    says = reader(lesson04.moving_tails)
    assert [number(says(tail_high=h), "(# %") for h in (1.46, 1.2, 2.1)] == [97.3, 98.2, 35.8]


def test_tails_per_phase_do_worse_on_the_simulated_cohort():
    shown = panel("lesson04", "by_intensity")
    caught, needless, own_caught, own_needless = caption_numbers(
        shown, cohort=bk.simulated_cohort(), apart=True
    )
    assert own_caught < caught and own_needless > needless
