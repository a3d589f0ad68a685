"""Programs and lesson copies rely on these names for good: add to them with care, never remove."""

from importlib import import_module

import pytest

PUBLIC = {
    "bayeslope_kit": (
        "PAPER ROBUST AmbiguousChannelError Cohort Comparison Energy InputError Mapping "
        "MissingRateError Parameters Recording Result Score battery_days compare detect "
        "estimate_energy read read_cohort real_recording score simulate simulated_cohort "
        "simulated_test sweep dataset fetch Chip Cycles "
    ),
    "bayeslope_kit.paper": (
        "FS WINDOW Cluster bayeslope detect error_test hand_over locate morphological_filter "
        "relative_energy reward "
    ),
    "bayeslope_kit.exercises": "check my_stages our_code",
    "bayeslope_kit.firmware": "BUILDS Run board_files compile_c counted_cycles refusal run",
    "bayeslope_kit.widgets.dashboard": "page",
    "bayeslope_kit.widgets.lesson00": "course_map first_look",
    "bayeslope_kit.widgets.lesson01": (
        "ecg_paper exercise_test one_beat rest_and_effort scoring timing_and_height variability "
    ),
    "bayeslope_kit.widgets.lesson02": (
        "band_pass baseline_removal both_stages erode_and_dilate noise_removal rel_en "
        "your_detector "
    ),
    "bayeslope_kit.widgets.lesson03": (
        "failure_gallery hysteresis missed_peaks stress_test width_rule your_detector "
    ),
    "bayeslope_kit.widgets.lesson04": (
        "blind_spot by_intensity distribution error_test moving_tails one_fault your_detector "
    ),
    "bayeslope_kit.widgets.lesson05": (
        "misleading_prior one_small_beat qrs_window switching_off two_clusters your_detector "
    ),
    "bayeslope_kit.widgets.lesson06": (
        "beside_the_paper hand_over other_volunteers silent_miss three_subjects your_detector "
    ),
    "bayeslope_kit.widgets.lesson07": (
        "fixed_point memory move_the_stages one_window power_timeline sleep_and_wake "
    ),
    "bayeslope_kit.widgets.lesson08": (
        "battery calibrated_or_predicted challenge energy_accuracy power_times_time "
        "without_bayeslope "
    ),
    "bayeslope_kit.widgets.lesson09": (
        "ablation break_it moving_tails one_at_a_time one_odd_wave real_hearts repair_it"
    ),
    "bayeslope_kit.widgets.lesson10": "lost_samples rising_noise stated_rate your_recording",
    "bayeslope_kit.widgets.lesson11": (
        "beside_the_paper instructions software_float streaming two_cores when_it_pays "
        "where_the_cycles_go"
    ),
    "bayeslope_kit.widgets.lesson12": "centroid_updates sliding_minimum your_firmware",
    "bayeslope_kit.widgets.playground": "cohort_effect sweep workbench",
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_names_are_exactly_those_promised(name):
    module = import_module(name)
    assert sorted(module.__all__) == sorted(PUBLIC[name].split())
    assert all(hasattr(module, public) for public in module.__all__)
