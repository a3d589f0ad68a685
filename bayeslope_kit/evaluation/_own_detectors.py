"""Run a user's detector, and say whose fault it is when that goes wrong."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from bayeslope_kit.detection import FS_HZ
from bayeslope_kit.energy import SEGMENT_S, Chip, check_range
from bayeslope_kit.evaluation._outcome import METHOD_NAMES
from bayeslope_kit.evaluation._scoring import sample_numbers
from bayeslope_kit.recording import Floats, InputError, Ints, Recording, one_of

Detector: TypeAlias = Callable[[Floats, float], Any]


def checked_detectors(detectors: Any) -> Mapping[str, Detector]:
    if not isinstance(detectors, Mapping) or not all(
        isinstance(name, str) and name.strip() and callable(f) for name, f in detectors.items()
    ):
        raise InputError(
            "detectors must give each function a name, and not call it: "
            'detectors={"mine": my_detector}.'
        )
    for name in detectors.keys() & {*METHOD_NAMES, *METHOD_NAMES.values()}:
        raise InputError(f"{name!r} is the name of a built-in method: call yours 'my {name}'.")
    return detectors


def energies_mj(
    detectors: Mapping[str, Detector], cycles_per_sample: Any, chip: Chip
) -> dict[str, float]:
    """What each detector spends in 25.05 s on the fabric controller; NaN if its cost is unknown."""
    if not isinstance(cycles_per_sample, Mapping):
        raise InputError('cycles_per_sample must name the detector: for example {"mine": 200}.')
    found = dict.fromkeys(detectors, math.nan)
    for name, cycles in cycles_per_sample.items():
        one_of("detector", name, detectors)
        check_range(f"The cycles a sample of {name!r}", cycles, 0, 1e6 * chip.fc_mhz / FS_HZ)
        awake = cycles * FS_HZ / (1e6 * chip.fc_mhz)
        found[name] = SEGMENT_S * (awake * chip.fc_mw + (1 - awake) * chip.sleep_mw)
    return found


def own_peaks(name: str, detector: Detector, recording: Recording) -> Ints:
    who, length = f"The detector {name!r}", len(recording.signal)
    where = f"on {recording.name or 'a recording without a name'}"
    try:
        # A copy, so that a detector that works in place cannot spoil the recording for others.
        answer = detector(np.array(recording.signal, float), recording.fs)
    except Exception as error:
        raise InputError(
            f"{who} raised {type(error).__name__} {where} ({error}): call it yourself as "
            "f(recording.signal, recording.fs) to find out why."
        ) from error
    try:
        peaks = sample_numbers(answer, "peaks")
    except InputError:
        raise InputError(
            f"{who} returned {reprlib.repr(answer)} {where}: return one list of whole sample "
            "numbers. Times need multiplying by fs and rounding; of find_peaks, take [0]."
        ) from None
    if len(peaks) and not 0 <= peaks[0] <= peaks[-1] < length:
        raise InputError(
            f"{who} returned sample numbers from {peaks[0]} to {peaks[-1]} {where}, whose samples "
            f"run from 0 to {length - 1}: count them at the recording's own rate."
        )
    if len(peaks) >= length:
        raise InputError(
            f"{who} returned a value for every sample {where}: return where the beats are, "
            "as np.flatnonzero gives."
        )
    return peaks
