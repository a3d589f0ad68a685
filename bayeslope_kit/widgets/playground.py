"""The panels of the playground."""

from bayeslope_kit.course.playground.panels import cohort_effect, sweep, workbench

__all__ = ["cohort_effect", "sweep", "workbench"]
