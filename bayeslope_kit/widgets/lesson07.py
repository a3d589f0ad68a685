"""The panels of lesson 7."""

from bayeslope_kit.course.lesson07.panels import (
    fixed_point,
    memory,
    move_the_stages,
    one_window,
    power_timeline,
    sleep_and_wake,
)

__all__ = [
    "fixed_point",
    "memory",
    "move_the_stages",
    "one_window",
    "power_timeline",
    "sleep_and_wake",
]
