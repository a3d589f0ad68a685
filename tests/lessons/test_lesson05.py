"""Lesson 5's exercises, and what its prose says of its panels."""

import numpy as np
import pytest
from captions import number, reader
from course import verdict_on
from mutants import survivors
from scaffolds import verdict_with

import bayeslope_kit as bk
from bayeslope_kit import paper
from bayeslope_kit.course.lesson05.qrs_search import qrs_search
from bayeslope_kit.ui import compared
from bayeslope_kit.widgets import lesson05


def uncounted(x, high, low, n_high, n_low):
    if x > (high + low) / 2:
        return high + (x - high) / n_high, low, n_high + 1, n_low
    return high, low + (x - low) / n_low, n_high, n_low + 1


def bell(t, mu, sigma):
    return np.exp(-0.5 * ((t - mu) / sigma) ** 2)


def held(sigma_s):
    return np.clip(sigma_s, 0.04, 0.2)


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("join_nearer_centroid", uncounted, "newcomer"),
        ("normalised_slope", lambda x, b, *when: b * bell(*when), "never lower"),
        ("normalised_slope", lambda x, b, *when: max(x, b * bell(*when) ** 2), "2 is missing"),
        (
            "normalised_slope",
            lambda x, b, *w: max(x, b * bell(*w) / w[2] / np.sqrt(2 * np.pi)),
            "density",
        ),
        ("next_prior", lambda rr: (rr[-4:].mean(), held(rr[-4:].std())), "not a mean"),
        ("next_prior", lambda rr: (rr[-1], rr[-4:].std()), "np.clip"),
        ("next_prior", lambda rr: (rr[-1], held(rr.std())), "last four"),
        ("next_prior", lambda rr: (rr[-1], np.clip(rr[-4:].std(), 40, 200)), "in seconds"),
        ("next_prior", lambda rr: (1000 * rr[-1], 1000 * held(rr[-4:].std())), "in seconds"),
    ],
)
def test_usual_mistakes_get_their_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert verdict.status == "wrong" and hint in verdict.hint


def test_no_small_change_to_a_solution_passes():
    assert (
        survivors("normalised_slope") == survivors("next_prior") == survivors("soft_switch") == []
    )
    (tie,) = survivors("join_nearer_centroid")  # a slope on the boundary may join either
    assert "x >= (high + low) / 2" in tie


@pytest.mark.parametrize(
    ("name", "old", "new", "hint"),
    [
        ("soft_switch", "np.log2(high", "np.log(high", "base 2"),
        ("soft_switch", "/ (2 * low)", "/ 2 * low", "brackets"),
        ("soft_switch", "high - low <= 2 or low <= 0", "False", "unchanged"),
        ("my_bayeslope", "abs(change)", "change", "no sign"),
        ("my_bayeslope", "since / 250", "since", "divide it by 250"),
        ("my_bayeslope", "centroid(v,", "centroid(x,", "given `v`"),
        ("my_bayeslope", "is_high = v", "is_high = x", "compared with the boundary"),
        ("my_bayeslope", "return 0.8, 0.1", "return 800, 100", "0.8 s"),
        ("my_bayeslope", "rr_s[0], 0.1", "0.8, 0.1", "already that interval"),
        ("my_bayeslope", "rr_s[0], 0.1", "rr_s[0], 0.04", "0.1 s"),
        ("my_bayeslope", "since > 60", "since > 0.24", "over 60 samples"),
        ("my_bayeslope", "since > 60", "since >= 60", "exactly 60"),
        ("my_bayeslope", "last_high >= 30", "last_high > 30", "not a sample later"),
        ("my_bayeslope", "last_high >= 30", "last_high >= 120", "also closes"),
        ("my_bayeslope", "opened > 35", "opened >= 35", "exactly 35"),
        ("my_bayeslope", "opened > 35", "opened > 140", "also closes"),
    ],
)
def test_a_slip_in_the_build_is_named(name, old, new, hint):
    verdict = verdict_with(name, old, new)
    assert not verdict.passed and hint in verdict.hint, verdict


def test_the_worked_examples():
    b = [paper.sigmoid(x, 160, 6) for x in (3, 6, 12, 30)]
    assert b == pytest.approx([0.2, 6, 96, 160], rel=0.005, abs=0.05)
    relen = np.array([0.0, 90, 290, 420, 450, 300, 20, -160, -60])
    signed = list(np.diff(relen))
    assert signed == [90, 200, 130, 30, -150, -280, -180, 100]
    assert relen[paper.locate(relen, 1, signed)] == 450
    caption = reader(lesson05.one_small_beat)(offset_ms=-16)
    assert "x = 32.0, sigmoid b = 164.6, prior g = 0.92, so v = 151.9" in caption


@pytest.mark.parametrize("use_sigmoid", [True, False])
def test_the_trace_adds_up_on_both_sides_of_the_low_centroid(use_sigmoid):
    p = bk.PAPER.replace(use_sigmoid=use_sigmoid)
    t = bk.detect(bk.simulate(), design="bayeslope", preset=p, trace=True).trace
    lifted = np.maximum(t.slope, t.sigmoid * t.prior)
    np.testing.assert_allclose(t.normalised[500:], lifted[500:], rtol=0.04, atol=0.3)


def test_the_dotted_curve_and_the_caption_show_the_step():
    panel = lesson05.one_small_beat()
    with panel.one_redraw():
        panel.controls["use_sigmoid"].value, panel.controls["offset_ms"].value = False, -40
    assert "x = 3.0, step at l = 4.7 gives b = 3.0" in panel.caption.value
    x, b = panel.picture.canvas.axes["b"].lines[1].get_data()
    assert np.all(b[x < 4.6] == x[x < 4.6]) and np.all(b[x > 4.8] > 140)


def test_clustering_brings_most_of_the_gain():
    cohort = bk.simulated_cohort()
    both, bare = compared(cohort), compared(cohort, bk.PAPER.replace(use_prior=False))
    f1 = both.value("f1", "reward"), bare.value("f1", "bayeslope"), both.value("f1", "bayeslope")
    assert f1 == pytest.approx((86.6, 96.7, 99.3), abs=0.05)


def test_the_step_beats_the_sigmoid_on_real_exercise(real_data):
    real = bk.read_cohort(real_data / "exercise", fs=250)
    settings = (bk.PAPER.replace(use_sigmoid=False), bk.PAPER)
    f1 = [bk.compare(real, p, designs="bayeslope").value("f1", "bayeslope") for p in settings]
    assert f1 == pytest.approx([97.8, 96.5], abs=0.05)


def test_a_poor_first_guess_is_outvoted_but_small_beats_are_lost():
    says = reader(lesson05.two_clusters)
    good, poor = says(now_s=8), says(now_s=8, start_percentile=80)
    assert number(poor, "h = #") == pytest.approx(number(good, "h = #"), rel=0.1)
    assert number(good, "missed so far: #") > 0


def test_the_prior_finds_a_third_where_clustering_needs_two_thirds():
    says = reader(lesson05.one_small_beat)
    assert "is found" in says(size=35) and "is missed" in says(size=20)
    assert "is found" in says(size=75, use_prior=False)
    assert "is missed" in says(size=60, use_prior=False)
    assert ": low." in says(offset_ms=0) and ": high." in says(offset_ms=-12)


def test_the_prior_matters_more_than_the_sigmoid():
    says = reader(lesson05.switching_off)
    both, no_prior, no_sigmoid = says(), says(use_prior=False), says(use_sigmoid=False)
    assert number(no_prior, "# missed") > 3 * number(both, "# missed")
    assert number(no_sigmoid, "# false") > number(both, "# false")
    assert number(no_sigmoid, "F1 #") == pytest.approx(number(both, "F1 #"), abs=0.3)


@pytest.mark.parametrize(
    ("settings", "missed", "false"),
    [
        ({"early_ms": 48}, 0, 0),
        ({"early_ms": 96}, 1, 0),
        ({"early_ms": 96, "sigma_min_s": 0.1}, 0, 0),
        ({"twitch_uv": 500}, 0, 1),
        ({"twitch_uv": 500, "use_prior": False}, 1, 0),
    ],
)
def test_the_prior_misleads_both_ways(settings, missed, false):
    caption = reader(lesson05.misleading_prior)(**settings)
    assert f"Missed beats: {missed}. False beats: {false}." in caption


def test_a_long_rest_swallows_every_second_beat():
    says = reader(lesson05.qrs_window)
    beats = number(says(), "# beats")
    assert beats / 25.05 * 60 == pytest.approx(190, abs=5)
    assert number(says(refractory_s=0.35), "# beats") == pytest.approx(beats / 2, abs=4)
    assert "longest" in says() and "fell quiet" in says(qrs_quiet_s=0.04)


@pytest.mark.parametrize("quiet_s", [0.04, 0.12])
def test_every_search_is_shown_as_the_detector_ran_it(quiet_s):
    p = bk.PAPER.replace(qrs_quiet_s=quiet_s)
    for ecg in bk.simulated_cohort().recordings[30:35]:
        result = bk.detect(ecg.signal, ecg.fs, "bayeslope", p, trace=True)
        trace = result.trace
        for peak in result.peaks[1:-1]:
            search = qrs_search(result, peak / ecg.fs)
            assert abs(search.peak - peak) <= 3  # the result's mark is moved onto the raw R wave
            assert trace.label[search.opened] == trace.label[search.last_high] == 1
            assert not trace.label[search.last_high + 1 : search.closed + 1].any()
            assert search.opened - search.previous > 60
            assert not trace.label[search.previous + 61 : search.opened].any()
            quiet, length = search.closed - search.last_high, search.closed - search.opened
            assert quiet == round(250 * quiet_s) or length == 36
