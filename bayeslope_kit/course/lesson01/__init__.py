"""Lesson 1: The ECG under effort."""
