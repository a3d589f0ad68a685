"""The panels of lesson 9."""

from bayeslope_kit.course.lesson09.panels import (
    ablation,
    break_it,
    moving_tails,
    one_at_a_time,
    one_odd_wave,
    real_hearts,
    repair_it,
)

__all__ = [
    "ablation",
    "break_it",
    "moving_tails",
    "one_at_a_time",
    "one_odd_wave",
    "real_hearts",
    "repair_it",
]
