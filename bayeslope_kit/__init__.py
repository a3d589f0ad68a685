"""Adaptive R-peak detection on wearable ECG, for learning and exploring.

The names in `__all__` are the public interface; docs/interface.md describes them. What the
subpackages export is for one another, and may change.
"""

from bayeslope_kit.datasets import real_recording, simulate, simulated_cohort, simulated_test
from bayeslope_kit.detection import PAPER, ROBUST, Parameters, Result, detect
from bayeslope_kit.energy import Energy, Mapping, battery_days, estimate_energy
from bayeslope_kit.evaluation import Comparison, Score, compare, score
from bayeslope_kit.io import AmbiguousChannelError, MissingRateError, read, read_cohort
from bayeslope_kit.recording import Cohort, InputError, Recording

__all__ = [
    "PAPER",
    "ROBUST",
    "AmbiguousChannelError",
    "Cohort",
    "Comparison",
    "Energy",
    "InputError",
    "Mapping",
    "MissingRateError",
    "Parameters",
    "Recording",
    "Result",
    "Score",
    "battery_days",
    "compare",
    "detect",
    "estimate_energy",
    "read",
    "read_cohort",
    "real_recording",
    "score",
    "simulate",
    "simulated_cohort",
    "simulated_test",
]
