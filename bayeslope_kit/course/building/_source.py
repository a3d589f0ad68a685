"""A function's source, with all that it needs from the notebook or module around it."""

from __future__ import annotations

import ast
import inspect
import sys
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayeslope_kit import paper
from bayeslope_kit.recording import InputError, one_of

#: The stages of `paper.detect` in order, and what the course calls them.
STAGES = {
    "morphological_filter": "the filter",
    "relative_energy": "Rel-En",
    "reward": "REWARD",
    "error_test": "the error test",
    "bayeslope": "BayeSlope",
    "hand_over": "the hand-over",
}


def gathered(function: Callable[..., Any]) -> tuple[list[str], list[str]]:
    """The imports and constants that `function` uses, and its source after that of its helpers."""
    preamble: list[str] = []
    sources: list[str] = []
    seen = {function.__name__}

    def visit(each: Any) -> None:
        try:
            source = textwrap.dedent(inspect.getsource(each))
        except (OSError, TypeError):
            raise InputError("its source cannot be read: write it with a plain `def`.") from None
        for name in _outer_names(source):
            if name in each.__globals__ and name not in seen:
                seen.add(name)
                value = each.__globals__[name]
                if inspect.isfunction(value) and value.__globals__ is each.__globals__:
                    visit(value)
                else:
                    preamble.append(_remade(name, value))
        sources.append(source)

    visit(function)
    return sorted(preamble, key=lambda line: not line.startswith(("import", "from"))), sources


def _outer_names(source: str) -> list[str]:
    """The names that the code reads and never sets."""
    nodes = list(ast.walk(ast.parse(source)))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    own = {node.arg for node in nodes if isinstance(node, ast.arg)}
    own |= {name.id for name in names if not isinstance(name.ctx, ast.Load)}
    return list(dict.fromkeys(name.id for name in names if name.id not in own))


def _remade(name: str, value: Any) -> str:
    """A line that gives `name` this value again."""
    if inspect.ismodule(value):
        return f"import {value.__name__} as {name}".removesuffix(f" as {value.__name__}")
    home, own_name = getattr(value, "__module__", ""), getattr(value, "__name__", "")
    if home != "__main__" and getattr(sys.modules.get(home), own_name, None) is value is not None:
        return f"from {home} import {own_name} as {name}".removesuffix(f" as {own_name}")
    if isinstance(value, np.ndarray):
        return f"import numpy\n{name} = numpy.array({value.tolist()!r}, {value.dtype.name!r})"
    text = repr(value.item() if isinstance(value, np.generic) else value)
    try:
        ast.literal_eval(text)
    except (ValueError, SyntaxError):
        raise InputError(
            f"it uses `{name}` from outside: define that inside the function."
        ) from None
    return f"{name} = {text}"


@dataclass(frozen=True, repr=False)
class Listing:
    title: str
    code: str

    def __repr__(self) -> str:
        return self.code

    def _repr_html_(self) -> str:
        from pygments import highlight
        from pygments.formatters import HtmlFormatter
        from pygments.lexers import PythonLexer

        # JupyterLab colours the class `highlight` to suit its theme.
        code = highlight(self.code, PythonLexer(), HtmlFormatter())
        return (
            '<details class="tex2jax_ignore mathjax_ignore">'
            f'<summary style="cursor:pointer">{self.title}</summary>{code}</details>'
        )


def our_code(stage: str) -> Listing:
    """The kit's own code for a stage, folded up until you click on it.

    Parameters
    ----------
    stage : str
        The name of a stage in `bayeslope_kit.paper`, such as "reward".

    Returns
    -------
    Listing
        Leave it as the last line of a cell to show it.

    Examples
    --------
    >>> from bayeslope_kit.exercises import our_code
    >>> "def hysteresis" in repr(our_code("reward"))
    True
    """
    function = getattr(paper, one_of("stage", stage, STAGES))
    title = f"Our code for {STAGES[stage]}, from bayeslope_kit.paper (try it yourself first)"
    tree, helpers = ast.parse(inspect.getsource(paper)), {stage}
    helpers |= set(_outer_names(inspect.getsource(function))) - STAGES.keys()
    names = [n.name for n in tree.body if isinstance(n, ast.FunctionDef) and n.name in helpers]
    return Listing(title, "\n\n".join(inspect.getsource(getattr(paper, name)) for name in names))
