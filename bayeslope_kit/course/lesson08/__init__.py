"""Lesson 8: The energy budget."""
