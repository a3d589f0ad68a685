"""What each stage of a design costs on the core that it is given."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from bayeslope_kit.detection import FS_HZ, Parameters
from bayeslope_kit.energy._chip import CLUSTER_SLOWDOWN, MR_WOLF, Chip, Mapping
from bayeslope_kit.energy._cycles import FITTED, TRANSFER_CYCLES, Cycles

_REPAIRED_BAYESLOPE = 1.1  # assumed: the robust preset adds a few comparisons a sample
# Assumed, in cycles a sample, from the operations that they need. The second is mostly a filter.
_SPIKE_CYCLES, _WAVE_CYCLES, _REVIEW_CYCLES = 15, 200, 30


class Stage(NamedTuple):
    name: str
    state: str  #: "fc", "transfer" or "cluster"
    power_mw: float
    duty: float  #: seconds of work for each second of signal that it handles
    on_trigger: bool  #: it handles triggered windows only
    calibrated: bool  #: false where the cost is an assumption, neither fitted nor counted
    wake_s: float = 0.0  #: seconds that it takes each time, however long the window


def _duty(cycles: float, clock_mhz: float) -> float:
    return cycles * FS_HZ / (clock_mhz * 1e6)


def _on_cluster(stage: Stage, one_core_duty: float, m: Mapping, chip: Chip) -> list[Stage]:
    """The stage moved to the cluster, after its samples have been copied from L2 to L1."""
    copy_duty = _duty(TRANSFER_CYCLES, chip.cluster_mhz)
    return [
        Stage("transfer", "transfer", chip.cluster_mw(0), copy_duty, stage.on_trigger, False),
        stage._replace(
            state="cluster",
            power_mw=chip.cluster_mw(m.cluster_cores),
            duty=one_core_duty / m.speed_up,
            calibrated=stage.calibrated and m.cluster_cores == 1,
        ),
    ]


def _integer_stage(stage: Stage, core: str, m: Mapping, chip: Chip) -> list[Stage]:
    if core == "fc":
        return [stage]
    # The published slowdown is at Mr.Wolf's two clocks.
    clocks = (chip.fc_mhz / MR_WOLF.fc_mhz) / (chip.cluster_mhz / MR_WOLF.cluster_mhz)
    duty = stage.duty * CLUSTER_SLOWDOWN * clocks
    return _on_cluster(stage._replace(calibrated=False), duty, m, chip)


def _with_waking(run: list[Stage], chip: Chip) -> list[Stage]:
    """The fabric controller wakes for every window, and the cluster for each that needs it."""
    first = next((i for i, stage in enumerate(run) if stage.state == "transfer"), None)
    if first is not None and chip.cluster_wake_ms:
        waking = run[first]._replace(name="waking", duty=0.0, wake_s=chip.cluster_wake_ms / 1000)
        run = [*run[:first], waking, *run[first:]]
    if chip.fc_wake_ms:
        run = [Stage("waking", "fc", chip.fc_mw, 0.0, False, False, chip.fc_wake_ms / 1000), *run]
    return run


@lru_cache(maxsize=256)
def stages(
    design: str, p: Parameters, m: Mapping, chip: Chip = MR_WOLF, cycles: Cycles = FITTED
) -> tuple[Stage, ...]:
    """The stages in the order that they run in a window.

    Parameters
    ----------
    design : {"reward", "bayeslope", "adaptive"}
    p : Parameters
    m : Mapping
    chip : Chip, optional
    cycles : Cycles, optional

    Returns
    -------
    tuple of Stage

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit.energy import stages
    >>> [stage.name for stage in stages("adaptive", bk.PAPER, bk.Mapping())]
    ['preprocessing', 'REWARD', 'error test', 'transfer', 'BayeSlope']
    """

    def on_fc(name: str, cost: float, calibrated: bool, on_trigger: bool = False) -> Stage:
        return Stage(name, "fc", chip.fc_mw, _duty(cost, chip.fc_mhz), on_trigger, calibrated)

    # A band-pass is charged as the morphological filter. Counted, it costs more than a
    # well-written one (360 to 680 cycles a sample against 200), but less than is fitted here.
    preprocessing = on_fc("preprocessing", cycles.preprocessing, p.filter == "morphological")
    run = _integer_stage(preprocessing, m.preprocessing_on, m, chip)
    if p.remove_spikes:
        run.insert(0, on_fc("spike removal", _SPIKE_CYCLES, False))
    extra_pass = cycles.reward  # an added check is charged as a whole REWARD search
    if design != "bayeslope":
        run += _integer_stage(on_fc("REWARD", cycles.reward, True), m.reward_on, m, chip)
    if design == "adaptive":
        extended = p.blind_spot_check or p.tails_rule != "fixed"
        cost = cycles.error_test + (extra_pass if extended else 0)
        run.append(on_fc("error test", cost, cycles != FITTED and not extended))
    if design != "reward":
        repaired = any((p.forget, p.limit_pull, p.second_look, p.restart, p.blind_spot_check))
        cost = cycles.bayeslope * (_REPAIRED_BAYESLOPE if repaired else 1)
        bayeslope = on_fc("BayeSlope", cost, not repaired, on_trigger=True)
        if cycles.bayeslope_on == "fc":
            run.append(bayeslope)
        elif m.bayeslope_on == "fc":
            run.append(on_fc("BayeSlope", cost * m.soft_float_factor, False, on_trigger=True))
        else:
            run += _on_cluster(bayeslope, _duty(cost, chip.cluster_mhz), m, chip)
    if p.review or p.report_noise:
        cost = _WAVE_CYCLES + (_REVIEW_CYCLES if p.review else 0)
        run.append(on_fc("review", cost, False))
    if p.find_r_wave or p.require_heartbeat:
        run.append(on_fc("beat checks", extra_pass, False))
    return tuple(_with_waking(run, chip))
