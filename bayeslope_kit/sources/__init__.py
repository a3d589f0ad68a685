"""Where recordings come from, and the files that results go to."""

from ._builtin import real_recording
from ._exercise_test import (
    PHASE_START_S,
    REST_S,
    VO2MAX_S,
    VT2_S,
    pedal_power_w,
    simulated_cohort,
    simulated_test,
)
from ._folder import read_cohort
from ._read import read
from ._simulator import simulate

__all__ = [
    "PHASE_START_S",
    "REST_S",
    "VO2MAX_S",
    "VT2_S",
    "pedal_power_w",
    "read",
    "read_cohort",
    "real_recording",
    "simulate",
    "simulated_cohort",
    "simulated_test",
]
