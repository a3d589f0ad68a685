"""What the lab's checks and panels feed to a stage, in whole microvolts."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayeslope_kit.datasets import real_recording
from bayeslope_kit.detection import condition

SAMPLES = 2048


@cache
def signals() -> dict[str, NDArray[Any]]:
    """A real ECG, and the two signals that are hardest and easiest for some methods."""
    ramp = np.arange(SAMPLES, dtype=np.int16)
    real = real_recording()
    ecg_uv = condition(real.signal, real.fs, turn_upright=False).signal_uv
    ecg = np.rint(ecg_uv[:SAMPLES]).astype(np.int16)
    return {"an ECG": ecg, "a rising baseline": ramp, "a falling baseline": -ramp}
