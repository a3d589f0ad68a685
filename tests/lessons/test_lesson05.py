"""Lesson 5's exercises, and what its prose says of its panels."""

import numpy as np
import pytest
from captions import number, reader
from course import verdict_on

import bayeslope_kit as bk
from bayeslope_kit.course.lesson05.qrs_search import qrs_search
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
    ],
)
def test_usual_mistakes_get_their_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert verdict.status == "wrong" and hint in verdict.hint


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
