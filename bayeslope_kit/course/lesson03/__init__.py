"""Lesson 3: REWARD and its failures."""
