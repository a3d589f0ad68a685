"""The panels of lesson 10."""

from bayeslope_kit.course.lesson10.panels import (
    lost_samples,
    rising_noise,
    stated_rate,
    your_recording,
)

__all__ = ["lost_samples", "rising_noise", "stated_rate", "your_recording"]
