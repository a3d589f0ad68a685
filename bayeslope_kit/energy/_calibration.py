"""Fit the two costs that the paper leaves out to the two totals that it gives (lesson 8).

The model therefore reproduces REWARD's and BayeSlope's energy by construction. Only the
adaptive design's is a prediction.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayeslope_kit.detection import FS_HZ
from bayeslope_kit.energy._chip import CLUSTER_HZ, FC_HZ, FC_MW, SLEEP_MW, cluster_mw

# Published by the paper.
SEGMENT_S = 25.05
REWARD_MJ, BAYESLOPE_MJ = 0.477, 2.075
SEARCH_OVER_BAYESLOPE = 1 / 104

# Assumed, in cycles a sample. Together they are under 0.1 % of the adaptive design's energy.
TRANSFER_CYCLES = 1.0  # the DMA moves one 32-bit word a cycle
ERROR_TEST_CYCLES = 1.0  # a few integer divisions a window


@dataclass(frozen=True)
class Calibration:
    """Cycles a sample."""

    preprocessing_cycles: float  #: filter and Rel-En, on the fabric controller
    bayeslope_cycles: float  #: on one cluster core

    @property
    def search_cycles(self) -> float:
        """REWARD's peak search."""
        return self.bayeslope_cycles * SEARCH_OVER_BAYESLOPE


def calibrate(reward_mj: float = REWARD_MJ, bayeslope_mj: float = BAYESLOPE_MJ) -> Calibration:
    """Solve two energy balances for two costs."""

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
