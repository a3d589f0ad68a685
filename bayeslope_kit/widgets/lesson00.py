"""The panels of the start notebook."""

from bayeslope_kit.course.lesson00.panels import course_map, first_look

__all__ = ["course_map", "first_look"]
