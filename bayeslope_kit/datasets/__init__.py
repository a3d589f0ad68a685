"""Recordings that need no file of the user's: simulated, built in, or downloaded."""

from bayeslope_kit.datasets._by_name import dataset, default_cohort, open_cohort
from bayeslope_kit.datasets._catalogue import DATASETS, Dataset, source_named, source_of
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
from bayeslope_kit.datasets._fetch import description, fetch, is_whole
from bayeslope_kit.datasets._places import example_files
from bayeslope_kit.datasets._simulator import band_noise, simulate

__all__ = [
    "DATASETS",
    "PHASE_START_S",
    "REST_S",
    "VO2MAX_S",
    "VT2_S",
    "Dataset",
    "band_noise",
    "dataset",
    "default_cohort",
    "description",
    "example_files",
    "fetch",
    "is_whole",
    "open_cohort",
    "pedal_power_w",
    "real_recording",
    "simulate",
    "simulated_cohort",
    "simulated_test",
    "source_named",
    "source_of",
]
