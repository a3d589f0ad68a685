"""The panels of lesson 6."""

from bayeslope_kit.course.lesson06.panels import (
    beside_the_paper,
    hand_over,
    other_volunteers,
    silent_miss,
    three_subjects,
    your_detector,
)

__all__ = [
    "beside_the_paper",
    "hand_over",
    "other_volunteers",
    "silent_miss",
    "three_subjects",
    "your_detector",
]
