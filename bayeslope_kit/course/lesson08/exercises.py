"""Lesson 8: the energy budget, and the design challenge."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from bayeslope_kit.course.checking import Case, Exercise
from bayeslope_kit.course.lesson08 import challenge as brief
from bayeslope_kit.course.shared.operating_points import Point
from bayeslope_kit.detection import Parameters
from bayeslope_kit.energy import SEGMENT_S, battery_days


def _device(segment_mj: float, other_mw: float, mah: float, about: str) -> Case:
    want = battery_days(segment_mj / SEGMENT_S + other_mw, mah)
    return Case(segment_mj, other_mw, mah, want=want, about=about)


def _designs(energy_mj: list[float], f1: list[float], front: str, about: str) -> Case:
    want = np.array([mark == "x" for mark in front])
    return Case(np.array(energy_mj), np.array(f1), want=want, about=about)


def _beaten(energy_mj: np.ndarray, f1: np.ndarray, *, or_equal: bool) -> np.ndarray:
    """The two usual slips: demanding a strict win on both counts, and on neither."""
    better = np.less_equal if or_equal else np.less
    return (better(energy_mj, energy_mj[:, None]) & better(f1[:, None], f1)).any(axis=1)


def _verdict(point: Point, cohort: str) -> str:
    faults = []
    if point.energy_mj > brief.BUDGET_MJ:
        faults.append(f"over the budget of {brief.BUDGET_MJ} mJ")
    if not point.f1 >= brief.LEAST_F1:
        faults.append(f"short of the {brief.LEAST_F1} % required")
    figures = f"On {cohort}: F1 {point.f1:.2f} % for a modelled {point.energy_mj:.3f} mJ"
    return f"{figures}, {' and '.join(faults)}." if faults else f"{figures}."


def _judge_design(my_design: Callable[..., Any]) -> tuple[bool, str]:
    p = my_design()
    if not isinstance(p, Parameters):
        return False, "Return parameters, such as `bk.PAPER.replace(tail_high=1.3)`."
    if foreign := brief.beyond_the_paper(p):
        names = ", ".join(f"`{name}`" for name in foreign)
        return (
            False,
            f"The brief allows only the paper's own stages. Leave {names} as in `bk.PAPER`.",
        )
    practice = brief.practice_point(p)
    said = _verdict(practice, "the simulated cohort")
    if not brief.meets_brief(practice):
        return False, said
    unseen = brief.unseen_point(p)
    said += f" {_verdict(unseen, '20 unseen simulated subjects')}"
    if brief.meets_brief(alone := brief.practice_point(p, "reward")):
        said += f" With BayeSlope never running, the first cohort would still get {alone.f1:.2f} %."
    return brief.meets_brief(unseen), said


EXERCISES = [
    Exercise(
        "segment_energy_mj",
        [
            Case(np.array([6.0]), np.array([0.5]), 0.0, 25.0, want=3.0, about="no sleep power"),
            Case(
                np.array([6.0, 4.0]),
                np.array([1.0, 4.0]),
                10.0,
                25.0,
                want=22.2,
                about="two states",
            ),
            Case(
                np.array([]), np.array([]), 5.85, 20.0, want=0.117, about="a chip that never wakes"
            ),
            Case(
                np.array([2.0]), np.array([10.0]), 50.0, 10.0, want=20.0, about="no time for sleep"
            ),
        ],
        mistakes={
            "Sleep is small but long: add its energy too.": lambda a: a.gave(a.args[0] @ a.args[1]),
            "The chip sleeps only for the time that it is not awake.": lambda a: a.gave(
                a.args[0] @ a.args[1] + a.args[2] * a.args[3] / 1000
            ),
            "`sleep_uw` is in µW: divide it by 1000 to get mW.": lambda a: a.gave(
                a.args[0] @ a.args[1] + a.args[2] * (a.args[3] - a.args[1].sum())
            ),
        },
        hint="mW × s is mJ. Sum that over the states, and sleep for what is left of the duration.",
        praise="That sum is the whole energy model. The hard part is knowing the times.",
    ),
    Exercise(
        "days_between_charges",
        [
            _device(2.075, 0.0, 100, "BayeSlope and nothing else"),
            _device(1.553, 0.2, 100, "a front end of 0.2 mW"),
            _device(0.477, 1.0, 30, "a small battery"),
        ],
        mistakes={
            "Those are hours: divide by 24.": lambda a: a.gave(24 * a.want),
            "mAh is charge, not energy: multiply by the 3.7 V.": lambda a: a.gave(a.want / 3.7),
            "Add `other_mw` to the processor's mean power.": lambda a: a.gave(
                battery_days(a.args[0] / SEGMENT_S, a.args[2])
            ),
            "`segment_mj` is an energy: divide by 25.05 s to get a power.": lambda a: a.gave(
                battery_days(a.args[0] + a.args[1], a.args[2])
            ),
        },
        hint="mAh × V is mWh, and mWh divided by mW is hours.",
        praise="Now you can tell a customer what a millijoule is worth.",
        rtol=3e-3,
    ),
    Exercise(
        "on_the_front",
        [
            _designs([0.477, 1.553, 2.075], [86.7, 97.9, 98.8], "xxx", "the paper's three designs"),
            _designs([1.5, 0.5, 1.0, 2.0], [95, 87, 97, 99], ".xxx", "one design beaten on both"),
            _designs([1.0, 1.6, 1.0], [98, 98, 90], "x..", "ties on one of the two counts"),
            _designs([0.8, 0.8], [99, 99], "xx", "two equal designs"),
        ],
        mistakes={
            "Those are the beaten designs: return the opposite.": lambda a: a.gave(~a.want),
            "A rival that ties on one count and wins on the other also beats a design.": lambda a: (
                a.gave(~_beaten(*a.args, or_equal=False))
            ),
            "Each design is beating itself: a rival must be strictly better on one count.": (
                lambda a: a.gave(~_beaten(*a.args, or_equal=True))
            ),
        },
        hint="For each design, ask whether any other is no worse on both counts and better on one.",
        praise="Choosing along the front takes a requirement, which the challenge supplies.",
    ),
    Exercise(
        "my_design",
        judge=_judge_design,
        hint=(
            "Wider tails save energy only by ignoring errors. Make REWARD err less instead: what "
            "cost it beats in lessons 2 and 3? Leave some margin for subjects you have not seen."
        ),
        praise="The brief is met, on simulated data.",
    ),
]
