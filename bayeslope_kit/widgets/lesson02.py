"""The panels of lesson 2."""

from bayeslope_kit.course.lesson02.panels import (
    band_pass,
    baseline_removal,
    both_stages,
    erode_and_dilate,
    noise_removal,
    rel_en,
    your_detector,
)

__all__ = [
    "band_pass",
    "baseline_removal",
    "both_stages",
    "erode_and_dilate",
    "noise_removal",
    "rel_en",
    "your_detector",
]
