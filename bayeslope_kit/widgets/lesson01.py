"""The panels of lesson 1."""

from bayeslope_kit.course.lesson01.panels import (
    ecg_paper,
    exercise_test,
    one_beat,
    rest_and_effort,
    scoring,
    timing_and_height,
    variability,
)

__all__ = [
    "ecg_paper",
    "exercise_test",
    "one_beat",
    "rest_and_effort",
    "scoring",
    "timing_and_height",
    "variability",
]
