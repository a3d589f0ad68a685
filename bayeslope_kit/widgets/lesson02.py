"""The panels of lesson 2."""

from bayeslope_kit.course.lesson02.panels import (
    baseline_removal,
    both_stages,
    erode_and_dilate,
    noise_removal,
    rel_en,
)

__all__ = ["baseline_removal", "both_stages", "erode_and_dilate", "noise_removal", "rel_en"]
