"""Try a student's stage by itself, before it goes into the firmware.

The firmware's buffers lie side by side, as on a chip, so there an index that is one too large
would spoil a neighbour unseen. By itself, each array has nothing around it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from bayeslope_kit.firmware._images import simulated_ecg_uv
from bayeslope_kit.firmware.cores import Image, Machine

_ENDLESS = 100_000_000  # instructions; a naive stage at its widest needs a tenth of that


def try_alone(image: Image, names: Sequence[str], settings: dict[str, Any]) -> None:
    """Call each named function once, as the firmware would. A slip raises its `Fault`."""
    n, opening, long_width = settings["window"], settings["opening"], settings["long_width"]
    reach = opening + settings["closing"] + settings["element_width"] - 3
    x, out, wide_out = simulated_ecg_uv(), np.zeros(n, np.int16), np.zeros(n, np.int32)
    sliding = (x[: n + opening - 1], out, n, opening)
    arguments = {
        "sliding_min": sliding,
        "sliding_max": sliding,
        "filter": (x[: n + 2 * reach], out, n, reach),
        "relative_energy": (
            x[: n + long_width - 1],
            wide_out,
            n,
            settings["short_width"],
            long_width,
        ),
        "centroid_add": (np.array([1 << 16, 1, 0], np.int32), 1 << 20),
    }
    machine = Machine(image)
    for name in names:
        machine.call(name, *arguments[name], max_instructions=_ENDLESS)
