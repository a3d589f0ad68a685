"""Where a design stands on the energy–accuracy plot, for any settings."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from bayeslope_kit.detection import Parameters
from bayeslope_kit.evaluation import Comparison, compare
from bayeslope_kit.recording import Cohort


class Point(NamedTuple):
    """Where a design stands on the energy–accuracy plot."""

    energy_mj: float  #: modelled, per 25.05 s
    f1: float


def point_of(comparison: Comparison, design: str = "adaptive") -> Point:
    return Point(comparison.value("energy_mj", design), comparison.value("f1", design))


@lru_cache(maxsize=4096)
def operating_point(cohort: Cohort, p: Parameters, design: str = "adaptive") -> Point:
    return point_of(compare(cohort, p, designs=(design,)), design)
