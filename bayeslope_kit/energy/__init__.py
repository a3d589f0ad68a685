"""A model of the pipeline on a chip, by default Mr.Wolf. Nothing here is measured on a chip."""

from bayeslope_kit.energy._chip import (
    CLUSTER_HZ,
    CLUSTER_SLOWDOWN,
    FC_HZ,
    FC_MW,
    L1_KIB,
    L2_KIB,
    MR_WOLF,
    PAPER_MAPPING,
    SLEEP_MW,
    Chip,
    Mapping,
    check_range,
    cluster_mw,
)
from bayeslope_kit.energy._cycles import (
    BAYESLOPE_MJ,
    CALIBRATION,
    FITTED,
    REWARD_MJ,
    SEGMENT_S,
    Cycles,
    calibrate,
)
from bayeslope_kit.energy._memory import Buffer, buffers
from bayeslope_kit.energy._model import Energy, Span, battery_days, end_to_end, estimate_energy
from bayeslope_kit.energy._stages import stages

__all__ = [
    "BAYESLOPE_MJ",
    "CALIBRATION",
    "CLUSTER_HZ",
    "CLUSTER_SLOWDOWN",
    "FC_HZ",
    "FC_MW",
    "FITTED",
    "L1_KIB",
    "L2_KIB",
    "MR_WOLF",
    "PAPER_MAPPING",
    "REWARD_MJ",
    "SEGMENT_S",
    "SLEEP_MW",
    "Buffer",
    "Chip",
    "Cycles",
    "Energy",
    "Mapping",
    "Span",
    "battery_days",
    "buffers",
    "calibrate",
    "check_range",
    "cluster_mw",
    "end_to_end",
    "estimate_energy",
    "stages",
]
