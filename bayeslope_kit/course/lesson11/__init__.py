"""Lesson 11: Counting cycles."""
