"""Recordings that need no file of the user's: simulated, built in, or downloaded."""

from bayeslope_kit.datasets._excerpt import real_recording
from bayeslope_kit.datasets._exercise_test import (
    PHASE_START_S,
    REST_S,
    VO2MAX_S,
    VT2_S,
    pedal_power_w,
    simulated_cohort,
    simulated_test,
)
from bayeslope_kit.datasets._paper import (
    PAPER_CREDIT,
    fetch_paper_dataset,
    find_paper_dataset,
    paper_dataset,
)
from bayeslope_kit.datasets._places import example_files
from bayeslope_kit.datasets._simulator import band_noise, simulate

__all__ = [
    "PAPER_CREDIT",
    "PHASE_START_S",
    "REST_S",
    "VO2MAX_S",
    "VT2_S",
    "band_noise",
    "example_files",
    "fetch_paper_dataset",
    "find_paper_dataset",
    "paper_dataset",
    "pedal_power_w",
    "real_recording",
    "simulate",
    "simulated_cohort",
    "simulated_test",
]
