"""Find what a student has still to fill in. Python itself takes `...` for a true value."""

from __future__ import annotations

import ast
import inspect
import textwrap
from collections.abc import Callable
from typing import Any

from bayeslope_kit.course.checking._causes import helpers_of


def next_gap(function: Callable[..., Any], callers: tuple[object, ...] = ()) -> str:
    """A sentence on the first gap in a function or in those that it calls, or "" if none."""
    code = getattr(function, "__code__", None)
    if code is None or code.co_name == "<lambda>":  # whose source is the whole line around it
        return ""
    try:
        source = textwrap.dedent(inspect.getsource(function))
        nodes = list(ast.walk(ast.parse(source)))
    except (OSError, TypeError, SyntaxError):  # no source, as when `grade` runs it
        return "A `...` is left." if ... in code.co_consts else ""
    dots = {node for node in nodes if isinstance(node, ast.Constant) and node.value is ...}
    if callers and dots and not any(isinstance(node, ast.Return) for node in nodes):
        return f"It uses `{function.__name__}`, so finish that exercise first."
    # A line of only `...` does no harm, and NumPy's `x[..., 0]` is meant.
    dots -= {node.value for node in nodes if isinstance(node, ast.Expr)}
    dots -= {part for n in nodes if isinstance(n, ast.Subscript) for part in _index_parts(n)}
    if dots:
        line = source.splitlines()[min(node.lineno for node in dots) - 1].strip()
        return f"Next in `{function.__name__}`: `{line}`"
    callers = (*callers, function)
    for helper in helpers_of(function):
        if helper not in callers and (gap := next_gap(helper, callers)):
            return gap
    return ""


def _index_parts(node: ast.Subscript) -> list[ast.expr]:
    return node.slice.elts if isinstance(node.slice, ast.Tuple) else []
