"""The panels of lesson 12."""

from bayeslope_kit.course.lesson12.panels import centroid_updates, sliding_minimum, your_firmware

__all__ = ["centroid_updates", "sliding_minimum", "your_firmware"]
