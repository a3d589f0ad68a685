"""A model of the pipeline on Mr.Wolf. Nothing here is measured on a chip."""

from bayeslope_kit.energy._calibration import CALIBRATION, SEGMENT_S, calibrate
from bayeslope_kit.energy._chip import (
    CLUSTER_HZ,
    CLUSTER_SLOWDOWN,
    FC_HZ,
    FC_MW,
    L1_KIB,
    L2_KIB,
    PAPER_MAPPING,
    SLEEP_MW,
    Mapping,
    cluster_mw,
)
from bayeslope_kit.energy._memory import buffers
from bayeslope_kit.energy._model import Energy, Span, battery_days, estimate_energy

__all__ = [
    "CALIBRATION",
    "CLUSTER_HZ",
    "CLUSTER_SLOWDOWN",
    "FC_HZ",
    "FC_MW",
    "L1_KIB",
    "L2_KIB",
    "PAPER_MAPPING",
    "SEGMENT_S",
    "SLEEP_MW",
    "Energy",
    "Mapping",
    "Span",
    "battery_days",
    "buffers",
    "calibrate",
    "cluster_mw",
    "estimate_energy",
]
