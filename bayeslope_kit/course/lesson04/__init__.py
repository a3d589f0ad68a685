"""Lesson 4: RR-ratio tails."""
