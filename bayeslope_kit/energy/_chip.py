"""Mr.Wolf at 0.8 V: its power in each state, and where each stage runs (lesson 7)."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real

from bayeslope_kit.recording import InputError

# Published by the paper.
FC_HZ, CLUSTER_HZ = 170e6, 110e6
FC_MW, FC_GATED_MW = 6.66, 0.98
CLUSTER_GATED_MW, CLUSTER_EIGHT_CORES_MW = 0.61, 18.87
POWER_GATED_MW, FULL_RETENTION_MW = 0.0036, 0.0126
L2_FITTED_KIB, L2_KIB, L1_KIB = 512, 128, 64
CLUSTER_SLOWDOWN = 1.23  # REWARD's time on a cluster core over its time on the fabric controller

# Our reading: retention costs in proportion to the banks kept, and cores in proportion to number.
SLEEP_MW = POWER_GATED_MW + (FULL_RETENTION_MW - POWER_GATED_MW) * L2_KIB / L2_FITTED_KIB


def cluster_mw(cores: int) -> float:
    """The chip's power with the fabric controller clock-gated and `cores` cluster cores running."""
    core_mw = (CLUSTER_EIGHT_CORES_MW - CLUSTER_GATED_MW) / 8
    return FC_GATED_MW + CLUSTER_GATED_MW + cores * core_mw


def check_range(name: str, value: object, low: float, high: float) -> None:
    if not (isinstance(value, Real) and low <= float(value) <= high):
        raise InputError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}.")


@dataclass(frozen=True, kw_only=True)
class Mapping:
    """Which core runs each stage: "fc" (the fabric controller) or "cluster".

    The defaults are the paper's. Anything else is a what-if that rests on the last two
    fields, which are assumptions.
    """

    preprocessing_on: str = "fc"
    reward_on: str = "fc"
    bayeslope_on: str = "cluster"
    cluster_cores: int = 1
    parallel_share: float = 0.9  #: of the cluster's work that divides among cores (Amdahl's law)
    soft_float_factor: float = 10.0  #: BayeSlope's cycles without a floating-point unit, over with

    def __post_init__(self) -> None:
        for name in ("preprocessing_on", "reward_on", "bayeslope_on"):
            if getattr(self, name) not in ("fc", "cluster"):
                raise InputError(f"{name} must be 'fc' or 'cluster', not {getattr(self, name)!r}.")
        if self.cluster_cores not in range(1, 9):
            raise InputError(f"cluster_cores must be 1 to 8, not {self.cluster_cores!r}.")
        check_range("parallel_share", self.parallel_share, 0, 1)
        check_range("soft_float_factor", self.soft_float_factor, 1, 1000)

    @property
    def speed_up(self) -> float:
        return 1 / (1 - self.parallel_share + self.parallel_share / self.cluster_cores)


PAPER_MAPPING = Mapping()
