"""A cohort under other settings, or with other volunteers (lessons 6 and 8, the playground)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from bayeslope_kit.detection import SPECS, Parameters
from bayeslope_kit.evaluation._comparison import Comparison, compare
from bayeslope_kit.evaluation._scoring import pool
from bayeslope_kit.recording import Cohort, Floats, InputError


class Point(NamedTuple):
    """Where a design stands on the energy–accuracy plot."""

    energy_mj: float  #: modelled, per 25.05 s
    f1: float


#: `compare`, remembered: several panels ask for the same one.
compared = lru_cache(maxsize=16)(compare)


def point_of(comparison: Comparison, design: str = "adaptive") -> Point:
    return Point(comparison.value("energy_mj", design), comparison.value("f1", design))


@lru_cache(maxsize=4096)
def operating_point(cohort: Cohort, p: Parameters, design: str = "adaptive") -> Point:
    return point_of(compare(cohort, p, designs=(design,)), design)


def with_high_tail(p: Parameters, high: float) -> Parameters:
    """Both tails from one number: a ratio and its inverse are equally far from 1."""
    return p.replace(tail_low=min(1 / high, SPECS["tail_low"].high), tail_high=high)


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


def repeated_studies(
    comparison: Comparison, volunteers: int, studies: int = 400
) -> dict[str, Floats]:
    """Each method's pooled F1 in studies whose subjects are drawn, with replacement, from these.

    This is the bootstrap. Every method meets the same subjects, so differences are paired.
    """
    subjects = comparison.cohort.subjects
    drawn = np.random.default_rng(0).integers(len(subjects), size=(volunteers, studies))
    f1 = {}
    for method in comparison.methods:
        scores = [pool(o.score for o in comparison.select(method, subject=s)) for s in subjects]
        hits, errors = np.array([(len(s.hits), s.errors) for s in scores]).T[:, drawn].sum(axis=1)
        f1[method] = 100 * hits / (hits + errors / 2)
    return f1
