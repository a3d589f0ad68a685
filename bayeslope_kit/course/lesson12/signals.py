"""What the lab's checks and panels feed to a stage, in whole microvolts."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayeslope_kit.datasets import simulate

SAMPLES = 2048


@cache
def signals() -> dict[str, NDArray[Any]]:
    """An ECG, and the two signals that are hardest and easiest for some methods."""
    ramp = np.arange(SAMPLES, dtype=np.int16)
    ecg = np.rint(simulate(10, 120, seed=1).signal[:SAMPLES]).astype(np.int16)
    return {"an ECG": ecg, "a rising baseline": ramp, "a falling baseline": -ramp}
