"""Lesson 7's exercises, and what its prose says of its panels."""

import pytest
from captions import number, reader
from course import verdict_on

import bayeslope_kit as bk
from bayeslope_kit.widgets import lesson07


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("cluster_energy_uj", lambda t, n, p: (1.59 + 2.28 * n) * t / n, "Only the parallel"),
        ("cluster_energy_uj", lambda t, n, p: 2.28 * n * t * (1 - p + p / n), "1.59 mW"),
        ("as_fixed_point", lambda v: round(v * 2**16), "make it wrap"),
        ("as_fixed_point", lambda v: round(v * 2**16) % 2**32, "the sign"),
        ("as_fixed_point", lambda v: (int(v * 2**16) + 2**31) % 2**32 - 2**31, "nearest"),
        ("safe_centroid", lambda c, n, v: (c * n + v) // (n + 1), "overflowed"),
        ("safe_centroid", lambda c, n, v: c + (v - c) // n, "newcomer"),
        ("safe_centroid", lambda c, n, v: c + (v - c) / (n + 1), "float64"),
        ("safe_centroid", lambda c, n, v: (int(c) * int(n) + int(v)) // int(n + 1), "32-bit"),
    ],
)
def test_usual_mistakes_get_their_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert verdict.status == "wrong" and hint in verdict.hint + verdict.message


def test_most_power_is_not_most_energy():
    says = reader(lesson07.one_window)
    steps = [says(step=step) for step in range(1, 8)]
    assert "wakes" in max(steps, key=lambda step: number(step, "# mW"))
    assert "runs BayeSlope" in max(steps, key=lambda step: number(step, "# µJ"))
    assert sum(number(step, "# ms") for step in steps[1:-1]) == pytest.approx(60, abs=3)


def test_even_bayeslope_sleeps_98_percent_of_the_time():
    assert round(number(reader(lesson07.power_timeline)(design="bayeslope"), "awake # %")) == 2


def test_a_long_window_outgrows_one_bank():
    says = reader(lesson07.memory)
    assert number(says(), "# of the 128") < 16 < number(says(window_s=4), "# of the 128")


def test_other_mappings():
    says = reader(lesson07.move_the_stages)

    def ratio(**mapping):
        return number(says(**mapping), "#× the energy")

    assert ratio(cluster_cores=2) < 1 < ratio(cluster_cores=8)
    assert ratio(cluster_cores=8, parallel_share=1) < 1 < ratio(cluster_cores=2, parallel_share=0.5)
    assert ratio(bayeslope_on="fc", soft_float_factor=1) > 1
    assert "overruns" in says(bayeslope_on="fc", soft_float_factor=60)
    assert ratio(preprocessing_on="cluster") < 1
    assert "The paper reports" in says(preprocessing_on="cluster")


def test_fewer_fraction_bits_only_put_the_overflow_off():
    says, long = reader(lesson07.fixed_point), bk.real_recording()
    assert 5 < number(says(), "comes at # s") < 10
    assert "no overflow" in says(bits=14) and "first overflow" in says(bits=14, recording=long)
    assert number(says(bits=0), "# % of the labels") > 10
    assert "no overflow in 300 s" in says(update="step", recording=long)
