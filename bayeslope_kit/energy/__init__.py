"""A model of the pipeline on Mr.Wolf. Nothing here is measured on a chip."""

from bayeslope_kit.energy._calibration import (
    BAYESLOPE_MJ,
    CALIBRATION,
    REWARD_MJ,
    SEGMENT_S,
    calibrate,
)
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
    check_range,
    cluster_mw,
)
from bayeslope_kit.energy._model import Energy, Span, battery_days, end_to_end, estimate_energy
from bayeslope_kit.energy._stages import stages

__all__ = [
    "BAYESLOPE_MJ",
    "CALIBRATION",
    "CLUSTER_HZ",
    "CLUSTER_SLOWDOWN",
    "FC_HZ",
    "FC_MW",
    "L1_KIB",
    "L2_KIB",
    "PAPER_MAPPING",
    "REWARD_MJ",
    "SEGMENT_S",
    "SLEEP_MW",
    "Energy",
    "Mapping",
    "Span",
    "battery_days",
    "calibrate",
    "check_range",
    "cluster_mw",
    "end_to_end",
    "estimate_energy",
    "stages",
]
