"""What notebooks import to check an exercise: ``check(rr_intervals_ms)``."""

from bayeslope_kit.course.checking import check

__all__ = ["check"]
