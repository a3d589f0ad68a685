"""Every exercise of the course, gathered from each lesson's `exercises.py`."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path

from bayeslope_kit.course.checking._exercise import Exercise


@cache
def all_exercises() -> dict[str, Exercise]:
    """The exercises by function name, in the order of the course."""
    found: dict[str, Exercise] = {}
    for file in sorted(Path(__file__).parents[1].glob("lesson??/exercises.py")):
        lesson = file.parent.name
        for exercise in import_module(f"bayeslope_kit.course.{lesson}.exercises").EXERCISES:
            if exercise.name in found:
                raise ValueError(f"Two exercises are called {exercise.name}.")
            found[exercise.name] = replace(exercise, lesson=int(lesson[-2:]))
    return found
