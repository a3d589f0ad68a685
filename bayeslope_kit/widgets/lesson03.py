"""The panels of lesson 3."""

from bayeslope_kit.course.lesson03.panels import (
    failure_gallery,
    hysteresis,
    missed_peaks,
    stress_test,
    width_rule,
    your_detector,
)

__all__ = [
    "failure_gallery",
    "hysteresis",
    "missed_peaks",
    "stress_test",
    "width_rule",
    "your_detector",
]
