"""The panels of lesson 5."""

from bayeslope_kit.course.lesson05.panels import (
    misleading_prior,
    one_small_beat,
    qrs_window,
    switching_off,
    two_clusters,
    your_detector,
)

__all__ = [
    "misleading_prior",
    "one_small_beat",
    "qrs_window",
    "switching_off",
    "two_clusters",
    "your_detector",
]
