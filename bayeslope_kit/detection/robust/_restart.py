"""Start BayeSlope's centroids again when the beats have grown or shrunk past them."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.detection._centroids import HIGH, HIGH_COUNT, LOW, LOW_COUNT
from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._jit import lean_kernel
from bayeslope_kit.recording import Floats

# The high centroid, as a share of a beat's steepest slope: its usual place, and its limits.
_USUAL, _TOO_LOW, _TOO_HIGH = 0.6, 0.15, 1.5
_FLAT_UV = 1e-3
_QUIET = 1 / 40  # between beats, Rel-En's slope is under this share; noise rarely is


@lean_kernel
def steepest(relen: Floats) -> float:
    top = 0.0
    for i in range(len(relen) - 1):
        top = max(top, abs(relen[i + 1] - relen[i]))
    return top


@lean_kernel
def _is_quiet(window: Floats, beat_slope: float) -> bool:
    """Shrunken beats still have quiet between them. A pause has only noise."""
    quiet = 0
    for i in range(len(window) - 1):
        quiet += abs(window[i + 1] - window[i]) < _QUIET * beat_slope
    return 2 * quiet > len(window)


@lean_kernel
def keep_centroids_on_beats(
    relen: Floats, w: int, slopes: Floats, centroids: Floats, constants: Constants
) -> None:
    """Start the centroids at window `w`, or again if the beats have grown or shrunk past them.

    `slopes` remembers each window's steepest slope. The second largest of a few windows is a
    beat's, even if one holds a spike and another no beat.
    """
    starting = centroids[HIGH_COUNT] == 0
    first = max(w - 1 - starting, 0)
    stop = min(max(w + 2, first + 3), len(slopes))
    largest, beat_slope, least = 0.0, 0.0, np.inf
    for k in range(first, stop):
        if slopes[k] == 0:
            slopes[k] = steepest(relen[k * constants.window : (k + 1) * constants.window])
        beat_slope = max(beat_slope, min(largest, slopes[k]))
        largest, least = max(largest, slopes[k]), min(least, slopes[k])
    if starting:
        if len(relen) < 3 * constants.window:  # too short to have a second opinion
            beat_slope = largest
    elif (w + 2) * constants.window > len(relen):
        return
    elif centroids[HIGH] > _TOO_HIGH * beat_slope:
        window = relen[w * constants.window : (w + 1) * constants.window]
        if least < _FLAT_UV or not _is_quiet(window, beat_slope):  # a gap, or a pause
            return
    elif centroids[HIGH] > _TOO_LOW * least:  # every window must agree: a spike can straddle two
        return
    centroids[HIGH], centroids[LOW] = _USUAL * beat_slope, _QUIET * beat_slope
    centroids[HIGH_COUNT], centroids[LOW_COUNT] = (
        10.0,
        50.0,
    )  # about one beat's worth, so they move quickly
