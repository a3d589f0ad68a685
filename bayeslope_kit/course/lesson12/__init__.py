"""Lesson 12: The firmware lab."""
