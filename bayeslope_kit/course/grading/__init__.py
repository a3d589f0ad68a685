"""Mark handed-in notebooks with the lessons' own checks."""

from bayeslope_kit.course.grading._hand_ins import opened_hand_ins
from bayeslope_kit.course.grading._marking import Marks, exercises_of, grade
from bayeslope_kit.course.grading._reports import answers_page, feedback_page, marks_csv, page_names
from bayeslope_kit.course.grading._words import Questions

__all__ = [
    "Marks",
    "Questions",
    "answers_page",
    "exercises_of",
    "feedback_page",
    "grade",
    "marks_csv",
    "opened_hand_ins",
    "page_names",
]
