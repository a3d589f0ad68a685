"""Every exercise of the course, gathered from the `_lessonNN` modules."""

from __future__ import annotations

import pkgutil
import re
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path

from ._exercise import Exercise


@cache
def all_exercises() -> dict[str, Exercise]:
    """The exercises by function name, in the order of the course."""
    found: dict[str, Exercise] = {}
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if match := re.fullmatch(r"_lesson(\d\d)", module.name):
            for exercise in import_module(f"{__package__}.{module.name}").EXERCISES:
                if exercise.name in found:
                    raise ValueError(f"Two exercises are called {exercise.name}.")
                found[exercise.name] = replace(exercise, lesson=int(match[1]))
    return found
