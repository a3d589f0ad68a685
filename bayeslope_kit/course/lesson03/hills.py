"""A toy signal for two thresholds."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.shared.signals import hiss
from bayeslope_kit.recording import Floats


def rough_hills(roughness: float) -> Floats:
    """One REWARD window at 250 Hz, with four hills.

    Its mean is 0 and its maximum 1, so that a threshold of 0.40 lies at 0.40.
    """
    time_s = np.arange(437) / 250
    hills = zip((0.2, 0.65, 1.1, 1.55), (1.0, 0.8, 0.62, 0.3), strict=True)
    signal = sum(height * np.exp(-0.5 * ((time_s - at_s) / 0.06) ** 2) for at_s, height in hills)
    rough = signal + hiss(len(time_s), roughness)
    return (rough - rough.mean()) / (rough.max() - rough.mean())
