"""Lesson 6: The adaptive design."""
