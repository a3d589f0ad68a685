"""What each stage costs in cycles: counted, or fitted to the paper's two totals (lesson 8).

Fitted cycles reproduce REWARD's and BayeSlope's energy on Mr.Wolf by construction. Only the
adaptive design's is a prediction.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayeslope_kit.detection import FS_HZ
from bayeslope_kit.energy._chip import CLUSTER_HZ, FC_HZ, FC_MW, SLEEP_MW, check_range, cluster_mw
from bayeslope_kit.recording import InputError

# Published by the paper.
SEGMENT_S = 25.05
REWARD_MJ, BAYESLOPE_MJ = 0.477, 2.075
SEARCH_OVER_BAYESLOPE = 1 / 104

# Assumed, in cycles a sample. Together they are under 0.1 % of the adaptive design's energy.
TRANSFER_CYCLES = 1.0  # the DMA moves one 32-bit word a cycle
ERROR_TEST_CYCLES = 1.0  # a few integer divisions a window


@dataclass(frozen=True, kw_only=True)
class Cycles:
    """Counted cycles, for each sample that a stage handles.

    Parameters
    ----------
    preprocessing, reward, error_test : float
        On the fabric controller. The first is the filter and Rel-En; the last includes the
        hand-over.
    bayeslope : float
        For each sample of a triggered window.
    bayeslope_on : {"cluster", "fc"}
        Where those were counted. Code counted on "fc" stays there, whatever the `Mapping`.
    ram_bytes : int, optional
        The memory to keep through sleep. By default, the modelled buffers.
    label : str, optional
        What was counted, for captions.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> mine = bk.Cycles(preprocessing=300, reward=25, bayeslope=900, label="my board")
    >>> bk.estimate_energy(bk.detect(bk.simulate()), cycles=mine).cycles_origin
    'counted cycles (my board)'
    """

    preprocessing: float
    reward: float
    error_test: float = ERROR_TEST_CYCLES
    bayeslope: float
    bayeslope_on: str = "cluster"
    ram_bytes: int = 0
    label: str = ""

    def __post_init__(self) -> None:
        for name in ("preprocessing", "reward", "error_test", "bayeslope", "ram_bytes"):
            check_range(name, getattr(self, name), 0, 1e9)
        if self.bayeslope_on not in ("fc", "cluster"):
            raise InputError(f"bayeslope_on must be 'fc' or 'cluster', not {self.bayeslope_on!r}.")
        if not isinstance(self.label, str):
            raise InputError(f"label must be text, not {self.label!r}.")

    @property
    def origin(self) -> str:
        """Whether these are fitted or counted, in words for a caption."""
        if self == FITTED:
            return "cycles fitted to the paper's totals"
        return f"counted cycles ({self.label})" if self.label else "counted cycles"


@dataclass(frozen=True)
class Calibration:
    """The two unknowns of `calibrate`, in cycles a sample."""

    preprocessing_cycles: float  #: filter and Rel-En, on the fabric controller
    bayeslope_cycles: float  #: on one cluster core

    @property
    def search_cycles(self) -> float:
        """REWARD's peak search."""
        return self.bayeslope_cycles * SEARCH_OVER_BAYESLOPE


def calibrate(reward_mj: float = REWARD_MJ, bayeslope_mj: float = BAYESLOPE_MJ) -> Calibration:
    """Solve two energy balances on Mr.Wolf for two costs.

    Parameters
    ----------
    reward_mj, bayeslope_mj : float
        What each design spends on a segment. The defaults are the paper's.

    Returns
    -------
    Calibration

    Examples
    --------
    >>> from bayeslope_kit.energy import calibrate
    >>> round(calibrate().bayeslope_cycles)
    7337
    """

    def mj_per_cycle(power_mw: float, clock_hz: float) -> float:
        # One more cycle in every sample of a segment, less the sleep that it replaces.
        return (power_mw - SLEEP_MW) * SEGMENT_S * FS_HZ / clock_hz

    on_fc, on_cluster = mj_per_cycle(FC_MW, FC_HZ), mj_per_cycle(cluster_mw(1), CLUSTER_HZ)
    asleep_mj = SLEEP_MW * SEGMENT_S
    transfer_mj = TRANSFER_CYCLES * mj_per_cycle(cluster_mw(0), CLUSTER_HZ)
    costs = np.linalg.solve(
        [[on_fc, on_fc * SEARCH_OVER_BAYESLOPE], [on_fc, on_cluster]],
        [reward_mj - asleep_mj, bayeslope_mj - asleep_mj - transfer_mj],
    )
    return Calibration(*costs.tolist())


CALIBRATION = calibrate()
# Cycles belong to the code, so another Chip keeps these: it is not fitted afresh.
FITTED = Cycles(
    preprocessing=CALIBRATION.preprocessing_cycles,
    reward=CALIBRATION.search_cycles,
    bayeslope=CALIBRATION.bayeslope_cycles,
)
