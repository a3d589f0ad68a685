"""The panels of lesson 4."""

from bayeslope_kit.course.lesson04.panels import (
    blind_spot,
    by_intensity,
    distribution,
    error_test,
    moving_tails,
    one_fault,
    your_detector,
)

__all__ = [
    "blind_spot",
    "by_intensity",
    "distribution",
    "error_test",
    "moving_tails",
    "one_fault",
    "your_detector",
]
