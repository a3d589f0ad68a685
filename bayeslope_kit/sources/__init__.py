"""Where recordings come from, and the files that results go to."""

from ._folder import read_cohort
from ._read import read

__all__ = [
    "read",
    "read_cohort",
]
