"""The panels of lesson 9."""

from bayeslope_kit.course.lesson09.panels import break_it, moving_tails, one_at_a_time, repair_it

__all__ = ["break_it", "moving_tails", "one_at_a_time", "repair_it"]
