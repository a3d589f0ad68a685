"""Let a better claim replace the last beat."""

from __future__ import annotations

from bayeslope_kit.detection._constants import Constants
from bayeslope_kit.detection._jit import lean_kernel
from bayeslope_kit.detection._normalisation import expectation, prior
from bayeslope_kit.detection.robust._restart import steepest
from bayeslope_kit.recording import Floats, Ints

_UNEXPECTED = 0.1  # what a slope counts for where the prior is 0
_MARGIN = 1.3  # a challenger must be clearly better


@lean_kernel
def outbids(
    relen: Floats, i: int, high: float, beats: Ints, count: int, constants: Constants
) -> bool:
    """Whether the slope at `i`, too soon after the last beat, is the better claim to be it.

    Without this second look, a P wave or a blip of noise hides the QRS that follows it.
    """
    around = constants.qrs_max // 2
    if count < 2 or i - beats[count - 1] <= around:
        return False
    last, before = beats[count - 1], beats[count - 2]
    mu, sigma = expectation(beats, count - 1, constants)
    # Beyond the high centroid, steeper is no more like a beat: it may well be a spike.
    held = min(steepest(relen[max(last - around, 0) : last + around]), high)
    claimed = min(abs(relen[i] - relen[i - 1]), high)
    held *= _UNEXPECTED + prior(float(last - before), mu, sigma)
    claimed *= _UNEXPECTED + prior(float(i - before), mu, sigma)
    return claimed > _MARGIN * held
