"""Mark handed-in notebooks with the lessons' own checks."""

from bayeslope_kit.course.grading._marking import Marks, exercises_of, find_hand_ins, grade

__all__ = ["Marks", "exercises_of", "find_hand_ins", "grade"]
