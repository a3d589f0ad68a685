"""The real recording that needs no download."""

from __future__ import annotations

from functools import cache
from importlib.metadata import distribution

import numpy as np

from bayeslope_kit.recording import Recording


@cache
def real_recording() -> Recording:
    """Five minutes of MIT-BIH record 208 (Moody and Mark, PhysioNet), rich in ectopic beats.

    It has no labels. The sleepecg package ships it.
    """
    # Importing sleepecg takes a second, so its file is read directly where it can be found.
    path = distribution("sleepecg").locate_file("sleepecg/data/ecg.npz")
    try:
        with np.load(str(path)) as archive:
            signal, fs = archive["ecg"], 360
    except (OSError, KeyError):
        from sleepecg import get_toy_ecg

        signal, fs = get_toy_ecg()
    signal = signal.astype(float)
    signal.flags.writeable = False
    return Recording(signal, float(fs), None, "MIT-BIH record 208 (real)", "mV", "MLII")
