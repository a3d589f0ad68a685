"""The brief of lesson 8's design challenge."""

from __future__ import annotations

from functools import cache

from bayeslope_kit.course.shared.operating_points import Point, operating_point
from bayeslope_kit.datasets import simulated_cohort
from bayeslope_kit.detection import PAPER, SPECS, Parameters
from bayeslope_kit.recording import Cohort

BUDGET_MJ, LEAST_F1 = 0.8, 99.0
_PAPER_SWITCHES = ("mirror", "use_prior", "use_sigmoid")
#: Found on the simulated cohort. With these, REWARD alone meets the brief.
SHORTCUT = PAPER.replace(
    opening_s=0.1, long_window_s=0.5, upper_threshold=0.25, t_wave_within_s=0.25
)


@cache
def unseen_cohort() -> Cohort:
    """Twenty other simulated subjects, whom no panel shows."""
    return simulated_cohort(seed=1)


def meets_brief(point: Point) -> bool:
    return point.energy_mj <= BUDGET_MJ and point.f1 >= LEAST_F1


def beyond_the_paper(p: Parameters) -> list[str]:
    """The changed settings that belong to stages which the paper does not have."""
    return [
        name
        for name, spec in SPECS.items()
        if getattr(p, name) != getattr(PAPER, name)
        and (not spec.in_paper or (spec.choices and name not in _PAPER_SWITCHES))
    ]


def practice_point(p: Parameters, design: str = "adaptive") -> Point:
    return operating_point(simulated_cohort(), p, design)


def unseen_point(p: Parameters) -> Point:
    return operating_point(unseen_cohort(), p)


def with_high_tail(p: Parameters, high: float) -> Parameters:
    """Both tails from one number: a ratio and its inverse are equally far from 1."""
    return p.replace(tail_low=min(1 / high, SPECS["tail_low"].high), tail_high=high)
