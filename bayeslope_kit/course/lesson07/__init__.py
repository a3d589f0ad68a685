"""Lesson 7: The PULP mapping."""
