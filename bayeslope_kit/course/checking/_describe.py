"""Put a call, a value or an error into a few words for the student."""

from __future__ import annotations

import inspect
import traceback
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from bayeslope_kit.course.checking._exercise import Attempt

_MAX_ITEMS = 12
_MAX_CHARACTERS = 200


def show(value: Any) -> str:
    """A value as a student would type it, shortened if it is long."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
        value = value.item()
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, Mapping):
        return _clip("{" + ", ".join(f"{key!r}: {show(value[key])}" for key in value) + "}")
    if isinstance(value, list | tuple | np.ndarray):
        long = len(value) > _MAX_ITEMS
        items = ", ".join(map(show, value[: _MAX_ITEMS // 2 if long else None]))
        items += f", … {len(value)} values" if long else ""
        return f"({items})" if isinstance(value, tuple) else f"[{items}]"
    return _clip(" ".join(repr(value).split()))


def show_call(function: Callable[..., Any], attempt: Attempt) -> str:
    """The call, with the student's own names for the arguments where they fit."""
    try:
        bound = inspect.signature(function).bind(*attempt.args).arguments
        arguments = [f"{name}={show(value)}" for name, value in bound.items()]
    except (TypeError, ValueError):
        arguments = [show(value) for value in attempt.args]
    return f"{attempt.exercise.name}({', '.join(arguments)})"


def error_rows(function: Callable[..., Any], error: BaseException) -> list[tuple[str, str]]:
    """The error, and the line of the student's own code that led to it."""
    rows = [("Error", _clip(f"{type(error).__name__}: {error}"))]
    cell = getattr(getattr(function, "__code__", None), "co_filename", None)
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.line for frame in frames if frame.filename == cell and frame.line]
    return rows + [("At", _clip(line)) for line in lines[-1:]]


def difference(attempt: Attempt) -> str:
    """Where a returned array first departs from the expected one, if that is hard to see."""
    want = attempt.want
    if not isinstance(want, np.ndarray) or want.ndim != 1:
        return ""
    got = attempt.got
    if not isinstance(got, list | tuple | np.ndarray) or getattr(got, "ndim", 1) != 1:
        return "a one-dimensional array is expected"
    if len(got) != len(want):
        return f"length {len(got)} instead of {len(want)}"
    for index, (mine, right) in enumerate(zip(got, want, strict=True)):
        if not attempt.exercise.same(mine, right):
            return f"first at index {index}: {show(mine)} instead of {show(right)}"
    return ""


def _clip(text: str) -> str:
    return text if len(text) <= _MAX_CHARACTERS else text[:_MAX_CHARACTERS] + "…"
