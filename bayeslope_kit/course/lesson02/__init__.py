"""Lesson 2: Preprocessing."""
