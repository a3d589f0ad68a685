"""The Mr.Wolf model, against the paper's figures and sums worked by hand."""

import dataclasses
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import bayeslope_kit as bk
from bayeslope_kit import energy
from bayeslope_kit.course.lesson08 import budget

WINDOW_S = 437 / 250


@pytest.fixture(scope="module")
def results():
    ecg = bk.simulate(amplitude_swing=0.15)
    designs = ("reward", "bayeslope", "adaptive")
    return {design: bk.detect(ecg.signal, ecg.fs, design, "paper") for design in designs}


def with_errors(result, errors):
    """An adaptive result of whole windows, in error where `errors` says."""
    flagged = np.array(errors, bool)
    return dataclasses.replace(
        result,
        flagged=flagged,
        triggered=flagged | np.append(flagged[1:], False),
        window_edges_s=WINDOW_S * np.arange(len(flagged) + 1),
        duration_s=WINDOW_S * len(flagged),
    )


def test_power_states_by_hand():
    assert approx(0.00585) == energy.SLEEP_MW
    assert [energy.cluster_mw(n) for n in (0, 1, 8)] == approx([1.59, 3.8725, 19.85])


@pytest.mark.parametrize(("design", "published_mj"), [("reward", 0.477), ("bayeslope", 2.075)])
def test_calibration_reproduces_the_published_totals(results, design, published_mj):
    assert bk.estimate_energy(results[design]).per_segment_mj == approx(published_mj, rel=1e-6)


def test_fitted_cycles_by_hand():
    # REWARD: (0.477 − 0.00585 × 25.05) mJ / 6.654 mW = 49.66 ms, at 170 MHz, over 6,262.5 samples.
    # BayeSlope: (2.075 − 0.477 + 0.0174 for the search) mJ / 3.867 mW = 417.8 ms, at 110 MHz.
    fitted = energy.CALIBRATION
    assert fitted.preprocessing_cycles + fitted.search_cycles == approx(1348, abs=1)
    assert fitted.bayeslope_cycles == approx(7338, abs=2)
    assert fitted.bayeslope_cycles / fitted.search_cycles == approx(104)


def test_calibration_follows_the_totals_it_is_given():
    dearer = energy.calibrate(bayeslope_mj=3.0)
    assert dearer.bayeslope_cycles > 1.5 * energy.CALIBRATION.bayeslope_cycles
    assert dearer.preprocessing_cycles + dearer.search_cycles == approx(1348, abs=1)


def test_adaptive_energy_is_predicted_from_the_triggered_windows(results):
    none, half, every = (
        bk.estimate_energy(with_errors(results["adaptive"], errors)).per_segment_mj
        for errors in ([0, 0, 0, 0], [0, 0, 1, 0], [0, 1, 1, 1])
    )
    assert (none, every) == approx((0.477, 2.093), abs=1e-3)
    assert half == approx((none + every) / 2) == approx(budget.segment_mj(0.5))
    assert budget.implied_share(1.553) == approx(0.67, abs=0.005)


def test_the_window_before_an_error_waits_for_it(results):
    timeline = bk.estimate_energy(with_errors(results["adaptive"], [0, 0, 1, 1, 0])).timeline()
    double, single = (span for span in timeline if span.stage == "BayeSlope")
    assert single.duration_s == approx(7338 * 437 / 110e6, rel=1e-3)
    assert double.duration_s == approx(2 * single.duration_s)
    assert (double.start_s, single.start_s) == approx((3 * WINDOW_S, 4 * WINDOW_S), abs=0.004)


def test_a_last_window_triggered_without_an_error_is_not_charged_to_the_first(results):
    result = with_errors(results["adaptive"], [0, 0, 0])
    result.triggered[-1] = True
    (span,) = (s for s in bk.estimate_energy(result).timeline() if s.stage == "BayeSlope")
    assert span.start_s > 3 * WINDOW_S


CORES = st.sampled_from(["fc", "cluster"])
MAPPINGS = st.builds(
    bk.Mapping,
    preprocessing_on=CORES,
    reward_on=CORES,
    bayeslope_on=CORES,
    cluster_cores=st.integers(1, 8),
    parallel_share=st.floats(0, 1),
    soft_float_factor=st.floats(1, 300),
)


WAKE_MS = st.sampled_from([0, 0.5, 20])
CHIPS = st.builds(
    bk.Chip, kept_banks=st.integers(0, 32), fc_wake_ms=WAKE_MS, cluster_wake_ms=WAKE_MS
)


@given(st.lists(st.booleans(), max_size=12), MAPPINGS, CHIPS)
def test_timeline_and_running_total_agree_with_the_total(results, errors, mapping, chip):
    result = with_errors(results["adaptive"], [False, *errors])
    modelled = bk.estimate_energy(result, mapping, chip=chip)
    timeline = modelled.timeline()
    assert timeline[0].start_s == 0
    for before, after in pairwise(timeline):
        assert before.duration_s > 0
        assert after.start_s == approx(before.start_s + before.duration_s)  # no overlap, no hole
    # The last window is processed after the recording ends; the total has no sleep for that time.
    overhang_s = timeline[-1].start_s + timeline[-1].duration_s - modelled.duration_s
    excess_mj = sum(span.power_mw * span.duration_s for span in timeline) - modelled.total_mj
    assert -1e-9 <= excess_mj <= modelled.chip.sleep_mw * overhang_s + 1e-9

    assert modelled.cumulative_mj[0] == 0
    assert np.all(np.diff(modelled.cumulative_mj) > 0)
    assert modelled.cumulative_mj[-1] == approx(modelled.total_mj)


def test_part_of_a_timeline_is_part_of_the_whole(results):
    modelled = bk.estimate_energy(results["adaptive"])
    whole, part = modelled.timeline(), modelled.timeline(8, 12)
    first = whole.index(part[0])
    assert whole[first : first + len(part)] == part
    assert part[0].start_s <= 8 and part[-1].start_s + part[-1].duration_s >= 12


@pytest.mark.parametrize(
    ("cores", "share", "ratio"),
    [(2, 0.9, 6.155 * 0.55 / 3.8725), (8, 1, 19.85 / 8 / 3.8725), (8, 0, 19.85 / 3.8725)],
)
def test_more_cores_follow_amdahls_law(results, cores, share, ratio):
    mapping = bk.Mapping(cluster_cores=cores, parallel_share=share)
    many, one = (bk.estimate_energy(results["bayeslope"], m) for m in (mapping, bk.Mapping()))
    assert many.by_stage_mj["BayeSlope"] / one.by_stage_mj["BayeSlope"] == approx(ratio)
    assert "BayeSlope" in many.assumed_stages and "BayeSlope" not in one.assumed_stages


def test_reward_on_the_cluster_follows_the_papers_powers_and_not_its_text(results):
    moved, home = (
        bk.estimate_energy(results["reward"], bk.Mapping(reward_on=core)).by_stage_mj["REWARD"]
        for core in ("cluster", "fc")
    )
    assert moved / home == approx(0.715, abs=0.001)


def test_real_time_margin(results):
    result = with_errors(results["adaptive"], [0, 0, 1, 0])
    # 3.47 ms on the fabric controller and twice 29.15 ms on the cluster, of 1,750 ms.
    assert bk.estimate_energy(result).real_time_margin == approx(1 - 61.8 / 1750, abs=1e-4)
    slow = bk.Mapping(bayeslope_on="fc", soft_float_factor=50)
    assert bk.estimate_energy(result, slow).real_time_margin < 0


def test_buffers_fit_the_chip():
    sizes = {buffer.name: 1024 * buffer.kib for buffer in energy.buffers("adaptive", bk.PAPER)}
    assert sizes["two windows of Rel-En"] == 2 * 437 * 4
    assert {buffer.memory for buffer in energy.buffers("reward", bk.PAPER)} == {"L2"}
    for p in (bk.PAPER, bk.ROBUST, bk.PAPER.replace(window_s=4.0, long_window_s=3.0)):
        for memory, limit_kib in (("L2", 128), ("L1", 64)):
            needed = [b.kib for b in energy.buffers("adaptive", p) if b.memory == memory]
            assert 1 < sum(needed) < limit_kib


def test_the_default_chip_and_cycles_give_the_released_figures(results):
    result = with_errors(results["adaptive"], [0, 0, 1, 0])
    modelled = bk.estimate_energy(result, chip=bk.Chip(), cycles=None)
    assert modelled.by_stage_mj == bk.estimate_energy(result).by_stage_mj
    assert "waking" not in modelled.by_stage_mj and "fitted" in modelled.cycles_origin
    assert (modelled.chip.sleep_mw, modelled.chip.kept_kib) == (0.00585, 128)
    assert bk.Chip(kept_banks=32).sleep_mw == approx(0.0126)  # the paper's full retention


def test_a_datasheet_and_counted_cycles_by_hand(results):
    chip = bk.Chip(
        fc_mhz=10, fc_mw=2, cluster_mhz=20, one_core_mw=5, deep_sleep_uw=8, bank_kib=4, bank_uw=1,
        kept_banks=0, fc_wake_ms=1, cluster_wake_ms=2,
    )  # fmt: skip
    cycles = bk.Cycles(
        preprocessing=400, reward=40, error_test=4, bayeslope=800, ram_bytes=8193, label="mine"
    )
    # Five windows of 437 samples. BayeSlope gets three of them, in two runs.
    result = with_errors(results["adaptive"], [0, 0, 1, 1, 0])
    modelled = bk.estimate_energy(result, chip=chip, cycles=cycles)
    on_fc_s, copy_s = 444 * 5 * 437 / 10e6 + 5 * 0.001, 3 * 437 / 20e6 + 2 * 0.002
    on_cluster_s = 800 * 3 * 437 / 20e6
    asleep_s = 5 * WINDOW_S - on_fc_s - copy_s - on_cluster_s
    total_mj = 2 * on_fc_s + 1.59 * copy_s + 5 * on_cluster_s + 0.011 * asleep_s  # three banks
    assert modelled.total_mj == approx(total_mj) == modelled.cumulative_mj[-1]
    assert modelled.by_stage_mj["waking"] == approx(5 * 0.001 * 2 + 2 * 0.002 * 1.59)
    assert modelled.cycles_origin == "counted cycles (mine)" and "counted" in repr(modelled)
    assert set(modelled.assumed_stages) == {"waking", "transfer"}


def test_cycles_counted_on_the_fabric_controller_stay_there(results):
    cycles = bk.Cycles(preprocessing=0, reward=0, bayeslope=170, bayeslope_on="fc")
    for mapping in (bk.Mapping(), bk.Mapping(bayeslope_on="fc", soft_float_factor=50)):
        modelled = bk.estimate_energy(results["bayeslope"], mapping, cycles=cycles)
        assert modelled.by_stage_mj["BayeSlope"] == approx(6.66 * 25 * 250 / 1e6)
        assert "transfer" not in modelled.by_stage_mj


def test_another_chip_keeps_the_fitted_cycles(results):
    def spent_mj(stage, mapping=energy.PAPER_MAPPING, **figures):
        modelled = bk.estimate_energy(results["adaptive"], mapping, chip=bk.Chip(**figures))
        return modelled.by_stage_mj[stage]

    assert spent_mj("BayeSlope", one_core_mw=7.745) == approx(2 * spent_mj("BayeSlope"))
    assert spent_mj("REWARD", fc_mhz=85) == approx(2 * spent_mj("REWARD"))
    moved = bk.Mapping(reward_on="cluster")
    assert spent_mj("REWARD", moved, fc_mhz=85) == approx(spent_mj("REWARD", moved))
    assert spent_mj("REWARD", moved, cluster_mhz=55) == approx(2 * spent_mj("REWARD", moved))
    # The paper's own ratio for REWARD's search is where 7.3 mW comes from.
    assert spent_mj("REWARD", moved, one_core_mw=7.3) / spent_mj("REWARD") == approx(1.35, abs=0.01)


def test_cores_between_one_and_eight_lie_on_a_line():
    powers_mw = [bk.Chip(one_core_mw=7.3).cluster_mw(n) for n in range(9)]
    assert powers_mw == approx([1.59, *np.linspace(7.3, 19.85, 8)])


def test_a_longer_window_wakes_less_often_and_needs_more_memory():
    ecg, chip = bk.simulate(56), bk.Chip(kept_banks=0, bank_kib=4, fc_wake_ms=1)
    short, long = (
        bk.estimate_energy(
            bk.detect(ecg, design="reward", preset=bk.PAPER.replace(window_s=window_s)), chip=chip
        )
        for window_s in (1.0, 4.0)
    )
    assert (short.by_stage_mj["waking"], long.by_stage_mj["waking"]) == approx((0.373, 0.093), 0.01)
    assert (short.chip.kept_banks, long.chip.kept_banks) == (2, 3)
    assert long.by_stage_mj["sleep"] > 1.05 * short.by_stage_mj["sleep"]


def test_a_chip_is_a_value_that_shows_itself():
    chip = bk.Chip(fc_mhz=np.float32(64), kept_banks=2.0)
    assert {chip, bk.Chip().replace(fc_mhz=64, kept_banks=2)} == {chip}
    assert "fc_mhz=64,  # fabric controller's clock (MHz); default 170" in repr(chip)
    assert eval(repr(chip), {"Chip": bk.Chip}).sleep_mw == chip.sleep_mw


def test_battery_and_radio_by_hand():
    assert bk.battery_days(1.0, 240, 3.0) == approx(30)
    assert bk.battery_days(0.37) == approx(1000 / 24)
    assert budget.radio_mw(4000, 100) == approx(0.4)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: bk.Mapping(reward_on="gpu"), "reward_on"),
        (lambda: bk.Mapping(cluster_cores=0), "cluster_cores"),
        (lambda: bk.Mapping(cluster_cores=2.5), "cluster_cores"),
        (lambda: bk.Mapping(parallel_share=np.nan), "parallel_share"),
        (lambda: bk.Mapping(soft_float_factor="ten"), "soft_float_factor"),
        (lambda: bk.Chip(fc_mhz=170e6), "fc_mhz"),
        (lambda: bk.Chip(fc_mw="6.66"), "fc_mw"),
        (lambda: bk.Chip(bank_uw=np.nan), "bank_uw"),
        (lambda: bk.Chip(kept_banks=1.5), "whole number"),
        (lambda: bk.Chip(one_core_mw=30), "eight_cores_mw"),
        (lambda: bk.Chip().replace(clock=3), "fc_mhz"),
        (lambda: bk.Cycles(preprocessing=-1, reward=1, bayeslope=1), "preprocessing"),
        (lambda: bk.Cycles(preprocessing=1, reward=1, bayeslope=1, bayeslope_on=0), "bayeslope_on"),
        (lambda: bk.estimate_energy(bk.detect(bk.simulate(3)), chip={}), "Chip"),
        (lambda: bk.estimate_energy(bk.detect(bk.simulate(3)), cycles=900), "Cycles"),
        (lambda: bk.estimate_energy(bk.detect(bk.simulate(3)), bk.Chip()), "chip="),
        (lambda: bk.battery_days(0), "power_mw"),
        (lambda: bk.battery_days(1, -5), "capacity_mah"),
        (lambda: bk.battery_days(1, 100, None), "voltage_v"),
        (lambda: bk.estimate_energy([1, 2, 3]), "detect"),
        (lambda: budget.segment_mj(67), "triggered_share"),
    ],
)
def test_bad_input_is_named(call, named):
    with pytest.raises(bk.InputError, match=named):
        call()
