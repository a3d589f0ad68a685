"""Lesson 9: Beyond the paper."""
