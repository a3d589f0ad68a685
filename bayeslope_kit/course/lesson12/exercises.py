"""Exercises of lesson 12. Each answer is a function that returns C, or the choices for a run."""

from bayeslope_kit.course.lesson12 import check_centroid, check_design, check_minimum, check_relen
from bayeslope_kit.course.lesson12.c_checks import in_c

EXERCISES = [
    in_c("sliding_min_in_c", check_minimum.judge),
    in_c("relative_energy_in_c", check_relen.judge),
    in_c("centroid_add_in_c", check_centroid.judge),
    in_c("my_firmware", check_design.judge),
]
