"""Where BayeSlope's two centroids start.

`centroids` holds the high one, the low one, and how many slopes each stands for.
"""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.recording import Floats


@kernel
def start_centroids(relen: Floats, centroids: Floats, c: Constants) -> None:
    """The high one is a high percentile of the slopes, so only the largest few need sorting."""
    rank = max(len(relen) - 2, 0) * (1 - c.start_percentile / 100)
    largest = np.zeros(int(rank) + 2)
    for i in range(1, len(relen)):
        x = np.float64(abs(relen[i] - relen[i - 1]))
        for k in range(len(largest) if x > largest[-1] else 0):
            largest[k], x = max(x, largest[k]), min(x, largest[k])
    centroids[0] = largest[-2] + (rank - int(rank)) * (largest[-1] - largest[-2])
    centroids[1], centroids[2], centroids[3] = c.start_low, 1.0, 1.0
