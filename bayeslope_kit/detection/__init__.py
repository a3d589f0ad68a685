"""The paper's detectors, a file per stage. `_pipeline.py` shows them in order."""

from bayeslope_kit.detection._error_test import leave_one_out_tails, rr_ratios, tails
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._morphology import baseline, dilate, erode, morphological_filter
from bayeslope_kit.detection._normalisation import prior, sigmoid
from bayeslope_kit.detection._parameters import (
    DESIGNS,
    FS_HZ,
    PAPER,
    PRESETS,
    ROBUST,
    SPECS,
    Parameters,
    resolve,
    samples,
)
from bayeslope_kit.detection._pipeline import detect, detect_designs
from bayeslope_kit.detection._relen import energy_ratio, relative_energy
from bayeslope_kit.detection._result import Result, Trace

__all__ = [
    "DESIGNS",
    "FS_HZ",
    "PAPER",
    "PRESETS",
    "ROBUST",
    "SPECS",
    "Parameters",
    "Result",
    "Trace",
    "baseline",
    "detect",
    "detect_designs",
    "dilate",
    "energy_ratio",
    "erode",
    "kernel",
    "leave_one_out_tails",
    "morphological_filter",
    "prior",
    "relative_energy",
    "resolve",
    "rr_ratios",
    "samples",
    "sigmoid",
    "tails",
]
