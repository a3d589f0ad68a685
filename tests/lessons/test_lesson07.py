"""Lesson 7's exercises, and what its prose says of its panels."""

import numpy as np
import pytest
from captions import number, reader
from course import verdict_on
from mutants import survivors

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.widgets import lesson07


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("cluster_energy_uj", lambda t, n, p: (1.59 + 2.28 * n) * t / n, "Only the parallel"),
        ("cluster_energy_uj", lambda t, n, p: 2.28 * n * t * (1 - p + p / n), "1.59 mW"),
        ("as_fixed_point", lambda v: round(v * 2**16), "make it wrap"),
        ("as_fixed_point", lambda v: round(v * 2**16) % 2**32, "the sign"),
        ("as_fixed_point", lambda v: (int(v * 2**16) + 2**31) % 2**32 - 2**31, "nearest"),
        ("as_fixed_point", lambda v: min(max(round(v * 2**16), -(2**31)), 2**31 - 1), "saturates"),
        ("as_fixed_point", lambda v: (s := round(v * 2**16)) - 2**32 * (s >= 2**31), "direction"),
        ("as_fixed_point", lambda v: (np.ceil(v * 2**16) + 2**31) % 2**32 - 2**31, "nearest"),
        ("safe_centroid", lambda c, n, v: np.int32(c + (v - c) / (n + 1)), "float64"),
        ("safe_centroid", lambda c, n, v: np.int32((float(c) * n + v) / (n + 1)), "Python float"),
        ("safe_centroid", lambda c, n, v: np.int32((np.int64(c) * n + v) // (n + 1)), "int64"),
        ("safe_centroid", lambda c, n, v: np.int32((c * np.int64(n) + v) // (n + 1)), "int64"),
        ("safe_centroid", lambda c, n, v: np.int32((c.astype(int) * n + v) // (n + 1)), "int64"),
        (
            "safe_centroid",
            lambda c, n, v: np.int32((int(c) * int(n) + int(v)) // int(n + 1)),
            "Python int",
        ),
        (
            "safe_centroid",
            lambda c, n, v: np.int32((c.item() * n.item() + v.item()) // int(n + 1)),
            "Python int",
        ),
        ("safe_centroid", lambda c, n, v: (c * n + v) // (n + 1), "overflowed"),
        ("safe_centroid", lambda c, n, v: c + (v - c) // n, "newcomer"),
        ("safe_centroid", lambda c, n, v: c + (v - c) / (n + 1), "float64"),
        ("safe_centroid", lambda c, n, v: (int(c) * int(n) + int(v)) // int(n + 1), "32-bit"),
    ],
)
def test_usual_mistakes_get_their_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert verdict.status == "wrong" and hint in verdict.hint + verdict.message


def in_place(centroid, count, slope):
    count += 1
    print(f"{centroid:d}", slope)
    centroid += (slope - centroid) // count
    return centroid


@pytest.mark.parametrize(
    "answer",
    [
        in_place,
        lambda c, n, v: np.int32(c + (v - c) // (n + np.int32(1))),
        lambda c, n, v: np.int32(c) + np.floor_divide(np.int32(v) - c, int(n) + 1),
        lambda c, n, v: (c + divmod(v - c, n + 1)[0]).astype(np.int32),
        lambda c, n, v: c + (v - c) // (n + 1) if v > c else c - abs(v - c) // (n + 1),
        lambda c, n, v: c + np.sign(v - c) * (np.abs(v - c) // (n + 1)),
        lambda c, n, v: c - c // (n + 1) + v // (n + 1),
    ],
)
def test_other_updates_in_32_bits_pass(answer):
    assert verdict_on("safe_centroid", answer).passed


@pytest.mark.parametrize("name", ["cluster_energy_uj", "as_fixed_point", "safe_centroid"])
def test_no_small_change_to_a_solution_passes(name):
    # Adding 2**31 and subtracting it are the same, modulo 2**32.
    assert [source for source in survivors(name) if "(steps - 2 ** 31) %" not in source] == []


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


def test_memory_waking_and_the_window_move_the_energy():
    says = reader(lesson07.sleep_and_wake)
    saved_mj = number(says(), "# mJ in all") - number(says(banks=1), "# mJ in all")
    assert saved_mj == pytest.approx(0.049, abs=0.002)
    short, usual, best, over, long = (
        says(banks=1, wake_ms=0.5, window_s=window_s) for window_s in (1, 1.75, 3.25, 3.5, 4)
    )
    totals_mj = [number(said, "# mJ in all") for said in (short, usual, long)]
    assert totals_mj == pytest.approx((1.13, 1.49, 2.01), abs=0.01)
    assert number(long, "waking # mJ") < number(usual, "waking # mJ") / 2
    assert "16 KiB" in best and "32 KiB" in over


def test_software_float_is_counted_at_about_18_times():
    hard, soft = (
        firmware.run(bk.simulate(8), design="bayeslope", build="plain", soft_float=soft_float)
        for soft_float in (False, True)
    )
    ratio = soft.cycles_per_sample["BayeSlope"] / hard.cycles_per_sample["BayeSlope"]
    assert ratio == pytest.approx(18, abs=1.5)


def test_other_mappings():
    says = reader(lesson07.move_the_stages)

    def ratio(**mapping):
        return number(says(**mapping), "#× the energy")

    assert ratio(cluster_cores=2) < 1 < ratio(cluster_cores=8)
    assert ratio(cluster_cores=8, parallel_share=1) < 1 < ratio(cluster_cores=2, parallel_share=0.5)
    assert ratio(bayeslope_on="fc", soft_float_factor=1) > 1
    assert "overruns" in says(bayeslope_on="fc", soft_float_factor=60)
    assert ratio(preprocessing_on="cluster") < 1
    assert [ratio(cluster_cores=8, one_core_mw=mw) for mw in (3.87, 4.22, 7.3)] == [1.07, 1, 0.64]
    assert ratio(preprocessing_on="cluster", one_core_mw=7.3) > 1
    assert "The paper reports" in says(preprocessing_on="cluster")


def test_fewer_fraction_bits_only_put_the_overflow_off():
    says, long = reader(lesson07.fixed_point), bk.real_recording()
    assert "no overflow" in says() and "15 s" not in says()  # the prediction is not given away
    assert number(says(bits=16), "comes at # s") == 8.4
    assert "no overflow" in says(bits=14) and "first overflow" in says(bits=14, recording=long)
    assert number(says(bits=0), "# % of the labels") > 10
    assert "no overflow in 300 s" in says(bits=16, update="step", recording=long)
