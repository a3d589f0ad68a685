"""What notebooks import to check an exercise, and to put the student's own detector together."""

from bayeslope_kit.course.building import my_stages, our_code
from bayeslope_kit.course.checking import check

__all__ = ["check", "my_stages", "our_code"]
