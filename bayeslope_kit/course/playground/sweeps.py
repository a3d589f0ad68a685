"""The values that the playground sweeps."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from bayeslope_kit.course.shared.operating_points import Point, operating_point
from bayeslope_kit.detection import SPECS, Parameters
from bayeslope_kit.recording import Cohort, Floats, InputError


def sweep_values(name: str, steps: int) -> list[Any]:
    """Every choice of a parameter, or up to `steps` of its slider's stops from end to end."""
    spec = SPECS[name]
    if spec.choices:
        return list(spec.choices)
    stops = np.linspace(0, int((spec.high - spec.low) / spec.step + 1e-6), steps).round()
    return [round(spec.low + spec.step * int(stop), 6) for stop in np.unique(stops)]


def sweep(
    cohort: Cohort,
    p: Parameters,
    values: Mapping[str, Sequence[Any]],
    design: str = "adaptive",
    progress: Callable[[Sequence[Any]], Iterable[Any]] = iter,
) -> tuple[Floats, Floats]:
    """Energy and F1 with an axis per parameter; NaN where two settings contradict each other."""
    points = []
    for combination in progress(list(itertools.product(*values.values()))):
        try:
            changed = p.replace(**dict(zip(values, combination, strict=True)))
        except InputError:
            points.append(Point(math.nan, math.nan))
        else:
            points.append(operating_point(cohort, changed, design))
    energy_mj, f1 = np.array(points).T.reshape(2, *map(len, values.values()))
    return energy_mj, f1
