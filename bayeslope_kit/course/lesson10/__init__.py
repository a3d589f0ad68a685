"""Lesson 10: Your own recording."""
