"""The panels of lesson 8."""

from bayeslope_kit.course.lesson08.panels import (
    battery,
    calibrated_or_predicted,
    challenge,
    energy_accuracy,
    power_times_time,
    without_bayeslope,
)

__all__ = [
    "battery",
    "calibrated_or_predicted",
    "challenge",
    "energy_accuracy",
    "power_times_time",
    "without_bayeslope",
]
