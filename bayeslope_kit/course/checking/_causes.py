"""Causes of failure that any exercise can have. They come before its own hints."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any

_PLAIN_WORDS = {
    "interpreted as an integer|a single integer|indices must be integers|only integers, slices": (
        "A count or an index must be a whole number: use `int(...)`, or `//` for `/`."
    ),
    "boolean index did not match|could not be broadcast|boolean array indexing assignment": (
        "Two arrays in that line differ in length: `print` the `len` of each. If you index one "
        "side of an assignment with a mask, index the arrays on the other side with it too."
    ),
    "'Cluster'": "A cluster is not a number: its level is `.centroid`.",
    "truth value of an array": (
        "An array cannot be tested with `if`, `and` or `or`: use `&`, `|`, `np.any` or `np.all`."
    ),
    "^name '.*' is not defined": "Check that name's spelling, or run the cell that defines it.",
}


def in_plain_words(error: BaseException | None) -> str:
    """What one of the usual errors means, or ""."""
    found = (words for pattern, words in _PLAIN_WORDS.items() if re.search(pattern, str(error)))
    return next(found, "")


def helpers_of(function: Callable[..., Any]) -> Iterator[Callable[..., Any]]:
    """The other functions of the same notebook that `function` names."""
    names = getattr(function, "__globals__", {})
    codes = [function.__code__] if names else []
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        for helper in map(names.get, code.co_names):
            if inspect.isfunction(helper) and helper.__globals__ is names and helper != function:
                yield helper
