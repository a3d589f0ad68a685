"""The morphological filter: baseline removal, then noise suppression (lesson 2).

Each kernel returns only the samples whose whole neighbourhood it was given.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from bayeslope_kit.detection._blocks import in_blocks
from bayeslope_kit.detection._jit import kernel
from bayeslope_kit.detection._parameters import Parameters, odd_samples
from bayeslope_kit.recording import Floats

_SMALLEST, _LARGEST = np.False_, np.True_  # plain False and True would each be compiled apart


@kernel
def _extreme(x: Floats, width: int, largest: np.bool_) -> Floats:
    """The largest or smallest of every `width` samples in a row.

    The extreme of 2k samples is that of two neighbouring runs of k, so doubling the run
    needs log2(width) passes rather than `width`.
    """
    run = 1
    while run < width:
        step = min(run, width - run)
        later = x[step:]
        out = np.empty(len(later), np.float32)
        if largest:
            for i in range(len(out)):
                out[i] = x[i] if x[i] > later[i] else later[i]
        else:
            for i in range(len(out)):
                out[i] = x[i] if x[i] < later[i] else later[i]
        x, run = out, run + step
    return x


@kernel
def _dilate_by(x: Floats, element: Floats, side: np.float32) -> Floats:
    """Add an element that is not flat, and take the maximum. With `side` −1 this erodes."""
    out = np.full(len(x) - len(element) + 1, -np.inf, np.float32)
    for k in range(len(element)):
        shifted, height = x[k:], element[k]
        for i in range(len(out)):
            raised = side * shifted[i] + height
            out[i] = raised if raised > out[i] else out[i]
    return out


@kernel
def _baseline(x: Floats, opening: int, closing: int) -> Floats:
    # An opening is erode, dilate; a closing is dilate, erode. The two dilations make one.
    eroded = _extreme(x, opening, _SMALLEST)
    return _extreme(_extreme(eroded, opening + closing - 1, _LARGEST), closing, _SMALLEST)


@kernel
def _filter(x: Floats, opening: int, closing: int, element: Floats) -> Floats:
    level, centred = _baseline(x, opening, closing), x[opening + closing - 2 :]
    for i in range(len(level)):
        level[i] = centred[i] - level[i]
    # Opening a signal is closing it upside down.
    closed = _extreme(_dilate_by(level, element, np.float32(1)), len(element), _SMALLEST)
    flipped = _extreme(_dilate_by(level, element, np.float32(-1)), len(element), _SMALLEST)
    for i in range(len(closed)):
        closed[i] = (closed[i] - flipped[i]) * np.float32(0.5)
    return closed


@lru_cache(maxsize=64)
def _element(width: int, height_uv: float) -> Floats:
    """The paper's (0, 1, 5, 1, 0) µV, stretched to any width and height."""
    shape = np.interp(np.linspace(0, 4, width), np.arange(5), (0.0, 0.2, 1.0, 0.2, 0.0))
    return (shape * height_uv).astype(np.float32)


def erode(signal: Floats, width: int) -> Floats:
    """The minimum of the `width` samples (an odd number) around each one."""
    return in_blocks(_extreme, signal, width // 2, width | 1, _SMALLEST)


def dilate(signal: Floats, width: int) -> Floats:
    """The maximum of the `width` samples (an odd number) around each one."""
    return in_blocks(_extreme, signal, width // 2, width | 1, _LARGEST)


def baseline(signal_uv: Floats, p: Parameters) -> Floats:
    """What is left when an opening has cut the peaks and a closing has filled the pits."""
    opening, closing = odd_samples(p.opening_s), odd_samples(p.closing_s)
    return in_blocks(_baseline, signal_uv, opening + closing - 2, opening, closing)


def morphological_filter(signal_uv: Floats, p: Parameters) -> Floats:
    """Subtract the baseline, then average a short closing and a short opening."""
    opening, closing = odd_samples(p.opening_s), odd_samples(p.closing_s)
    width = odd_samples(p.noise_element_s)
    element = _element(width, p.noise_element_uv)
    reach = opening + closing - 2 + width - 1
    return in_blocks(_filter, signal_uv, reach, opening, closing, element)
