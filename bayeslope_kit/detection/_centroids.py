"""Where BayeSlope's two centroids start."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.recording import Floats

#: What the array `centroids` holds: the two centroids, and how many slopes each stands for.
HIGH, LOW, HIGH_COUNT, LOW_COUNT = range(4)


@kernel
def start_centroids(relen: Floats, centroids: Floats, constants: Constants) -> None:
    """The high one is a high percentile of the slopes, so only the largest few need sorting."""
    rank = max(len(relen) - 2, 0) * (1 - constants.start_percentile / 100)
    largest = np.zeros(int(rank) + 2)
    for i in range(1, len(relen)):
        x = np.float64(abs(relen[i] - relen[i - 1]))
        for k in range(len(largest) if x > largest[-1] else 0):
            largest[k], x = max(x, largest[k]), min(x, largest[k])
    centroids[HIGH] = largest[-2] + (rank - int(rank)) * (largest[-1] - largest[-2])
    centroids[LOW], centroids[HIGH_COUNT], centroids[LOW_COUNT] = constants.start_low, 1.0, 1.0
