"""What each stage of a design costs on the core that it is given."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from bayeslope_kit.detection import FS_HZ, Parameters
from bayeslope_kit.energy._calibration import CALIBRATION, ERROR_TEST_CYCLES, TRANSFER_CYCLES
from bayeslope_kit.energy._chip import (
    CLUSTER_HZ,
    CLUSTER_SLOWDOWN,
    FC_HZ,
    FC_MW,
    Mapping,
    cluster_mw,
)

_REPAIRED_BAYESLOPE = 1.1  # assumed: the robust preset adds a few comparisons a sample


class Stage(NamedTuple):
    name: str
    state: str  #: "fc", "transfer" or "cluster"
    power_mw: float
    duty: float  #: seconds of work for each second of signal that it handles
    on_trigger: bool  #: it handles triggered windows only
    calibrated: bool  #: false where the cost is an assumption


def _on_fc(name: str, cycles: float, calibrated: bool, on_trigger: bool = False) -> Stage:
    return Stage(name, "fc", FC_MW, cycles * FS_HZ / FC_HZ, on_trigger, calibrated)


def _on_cluster(stage: Stage, one_core_duty: float, m: Mapping) -> list[Stage]:
    """The stage moved to the cluster, after its samples have been copied from L2 to L1."""
    copy_duty = TRANSFER_CYCLES * FS_HZ / CLUSTER_HZ
    return [
        Stage("transfer", "transfer", cluster_mw(0), copy_duty, stage.on_trigger, False),
        stage._replace(
            state="cluster",
            power_mw=cluster_mw(m.cluster_cores),
            duty=one_core_duty / m.speed_up,
            calibrated=stage.calibrated and m.cluster_cores == 1,
        ),
    ]


def _integer_stage(stage: Stage, core: str, m: Mapping) -> list[Stage]:
    if core == "fc":
        return [stage]
    return _on_cluster(stage._replace(calibrated=False), stage.duty * CLUSTER_SLOWDOWN, m)


@lru_cache(maxsize=256)
def stages(design: str, p: Parameters, m: Mapping) -> tuple[Stage, ...]:
    """The stages in the order that they run in a window."""
    # A band-pass needs fewer operations than the morphological filter, but nobody has
    # measured it on this chip, so it is charged the same.
    preprocessing = _on_fc(
        "preprocessing", CALIBRATION.preprocessing_cycles, p.filter == "morphological"
    )
    run = _integer_stage(preprocessing, m.preprocessing_on, m)
    extra_pass = CALIBRATION.search_cycles  # an added check is charged as a whole REWARD search
    if design != "bayeslope":
        run += _integer_stage(_on_fc("REWARD", CALIBRATION.search_cycles, True), m.reward_on, m)
    if design == "adaptive":
        extended = p.blind_spot_check or p.tails_rule != "fixed"
        run.append(_on_fc("error test", ERROR_TEST_CYCLES + extended * extra_pass, False))
    if design != "reward":
        repaired = any((p.forget, p.limit_pull, p.second_look, p.restart, p.blind_spot_check))
        cycles = CALIBRATION.bayeslope_cycles * (_REPAIRED_BAYESLOPE if repaired else 1)
        emulated = _on_fc("BayeSlope", cycles * m.soft_float_factor, False, on_trigger=True)
        if m.bayeslope_on == "fc":
            run.append(emulated)
        else:
            native = emulated._replace(calibrated=not repaired)
            run += _on_cluster(native, cycles * FS_HZ / CLUSTER_HZ, m)
    if p.find_r_wave or p.require_heartbeat:
        run.append(_on_fc("beat checks", extra_pass, False))
    return tuple(run)
