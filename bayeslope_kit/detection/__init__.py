"""The paper's detectors, a file per stage. `_pipeline.py` shows them in order."""

from bayeslope_kit.detection._conditioning import checked_recording, checked_signal, condition
from bayeslope_kit.detection._error_test import in_error, leave_one_out_tails, rr_ratios, tails
from bayeslope_kit.detection._jit import is_compiled, kernel
from bayeslope_kit.detection._morphology import baseline, dilate, erode, morphological_filter
from bayeslope_kit.detection._normalisation import prior, sigmoid
from bayeslope_kit.detection._parameters import (
    DESIGNS,
    FS_HZ,
    ORDERED_PAIRS,
    PAPER,
    PRESETS,
    ROBUST,
    SPECS,
    STAGES,
    Parameters,
    check_parameter,
    resolve,
    samples,
)
from bayeslope_kit.detection._pipeline import detect, detect_designs
from bayeslope_kit.detection._relen import energy_ratio, relative_energy
from bayeslope_kit.detection._result import Result, Trace
from bayeslope_kit.detection._reward import reward, thresholds

__all__ = [
    "DESIGNS",
    "FS_HZ",
    "ORDERED_PAIRS",
    "PAPER",
    "PRESETS",
    "ROBUST",
    "SPECS",
    "STAGES",
    "Parameters",
    "Result",
    "Trace",
    "baseline",
    "check_parameter",
    "checked_recording",
    "checked_signal",
    "condition",
    "detect",
    "detect_designs",
    "dilate",
    "energy_ratio",
    "erode",
    "in_error",
    "is_compiled",
    "kernel",
    "leave_one_out_tails",
    "morphological_filter",
    "prior",
    "relative_energy",
    "resolve",
    "reward",
    "rr_ratios",
    "samples",
    "sigmoid",
    "tails",
    "thresholds",
]
