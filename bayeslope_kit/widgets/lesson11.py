"""The panels of lesson 11."""

from bayeslope_kit.course.lesson11.panels import (
    beside_the_paper,
    instructions,
    software_float,
    streaming,
    two_cores,
    when_it_pays,
    where_the_cycles_go,
)

__all__ = [
    "beside_the_paper",
    "instructions",
    "software_float",
    "streaming",
    "two_cores",
    "when_it_pays",
    "where_the_cycles_go",
]
