"""Run a sliding filter over a long signal in blocks that fit the processor's cache."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from bayeslope_kit.recording import Floats

_BLOCK = 8192


def in_blocks(
    stage: Callable[..., Floats],
    signal: Floats,
    reach: int,
    *settings: Any,
    hold: bool = True,
    length: int = _BLOCK,
) -> Floats:
    """Apply `stage`, which uses up `reach` samples at each end of what it is given.

    The output lines up with the input, so the stage's delay of `reach` samples is removed.
    Beyond its ends the signal holds its last value, or is 0 if `hold` is false.
    """
    n = len(signal)
    signal = np.ascontiguousarray(signal, dtype=np.float32)
    out = np.empty(n, np.float32)
    for start in range(0, n, length):
        stop = min(start + length, n)
        block = signal[max(start - reach, 0) : stop + reach]
        if start < reach or stop + reach > n:
            known, block = block, np.empty(stop - start + 2 * reach, np.float32)
            lead = max(reach - start, 0)
            block[:lead] = signal[0] if hold else 0
            block[lead : lead + len(known)] = known
            block[lead + len(known) :] = signal[-1] if hold else 0
        out[start:stop] = stage(block, *settings)
    return out
