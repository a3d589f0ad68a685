"""Adaptive R-peak detection on wearable ECG, for learning and exploring.

Get a recording with `simulate`, `real_recording`, `dataset` or `read`; find its beats with
`detect`; judge them with `score`, `compare` and `sweep`; and price them with `estimate_energy`.
Recordings, results, comparisons and energies have `.plot()`. To read the method itself, or to swap
one of its stages for your own, see `bayeslope_kit.paper`.

The names in `__all__` are the public interface. What the subpackages export is for one another,
and may change.

Examples
--------
>>> import bayeslope_kit as bk
>>> ecg = bk.simulate(heart_rate_bpm=170)
>>> bk.score(bk.detect(ecg).peaks, ecg.beats, ecg.fs).f1 > 99
True
"""

from bayeslope_kit.datasets import (
    dataset,
    fetch,
    real_recording,
    simulate,
    simulated_cohort,
    simulated_test,
)
from bayeslope_kit.detection import PAPER, ROBUST, Parameters, Result, detect
from bayeslope_kit.energy import Chip, Cycles, Energy, Mapping, battery_days, estimate_energy
from bayeslope_kit.evaluation import Comparison, Score, compare, score, sweep
from bayeslope_kit.io import AmbiguousChannelError, MissingRateError, read, read_cohort
from bayeslope_kit.recording import Cohort, InputError, Recording

__all__ = [
    "PAPER",
    "ROBUST",
    "AmbiguousChannelError",
    "Chip",
    "Cohort",
    "Comparison",
    "Cycles",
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
    "dataset",
    "detect",
    "estimate_energy",
    "fetch",
    "read",
    "read_cohort",
    "real_recording",
    "score",
    "simulate",
    "simulated_cohort",
    "simulated_test",
    "sweep",
]
