"""Find the course's notebooks and panels, and load the functions that notebooks define.

assert check(solution("rr_intervals_ms")).passed
assert check(stub("rr_intervals_ms")).status == "unfinished"
assert "seconds" in verdict_on("rr_intervals_ms", lambda peaks, fs: np.diff(peaks) / fs).hint
"""

import ast
import html
import linecache
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import nbformat

from bayeslope_kit import widgets
from bayeslope_kit.exercises import check

FOLDER = Path(__file__).parents[2] / "notebooks"
#: All that a student opens in JupyterLab. The dashboard has tests of its own.
NOTEBOOKS = [path for path in sorted(FOLDER.glob("*.ipynb")) if path.stem != "dashboard"]
LESSONS = [path for path in NOTEBOOKS if path.stem[:2].isdigit() and int(path.stem[:2]) > 0]
SOLUTIONS = sorted(FOLDER.glob("solutions/*.ipynb"))


def cells(path, kind):
    """The source of each "code" or "markdown" cell."""
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def statements(path):
    return [node for source in cells(path, "code") for node in ast.parse(source).body]


def panel_modules():
    """The public modules of `widgets`, by name."""
    names = [module.name for module in pkgutil.iter_modules(widgets.__path__)]
    return [name for name in names if not name.startswith("_") and name != "dashboard"]


def panel_names(module):
    return list(import_module(f"{widgets.__name__}.{module}").__all__)


def panel(module, name):
    return getattr(import_module(f"{widgets.__name__}.{module}"), name)()


def caption_numbers(shown, **values):
    """Set some of a panel's controls, and return the numbers in its caption."""
    with shown.one_redraw():
        for name, value in values.items():
            shown.controls[name].value = value
    text = html.unescape(shown.caption.value)
    return [float(number) for number in re.findall(r"(?<![\w.])-?\d+(?:\.\d+)?", text)]


def remember_source(name, source):
    """As IPython does for a cell, so that `inspect` finds the source of what it defines."""
    linecache.cache[name] = (len(source), None, [f"{line}\n" for line in source.split("\n")], name)


def solution(name):
    """The function `name` as the solutions give it."""
    return _function(name, SOLUTIONS)


def stub(name):
    """The function `name` as a lesson hands it to the student."""
    return _function(name, NOTEBOOKS)


def verdict_on(name, answer):
    """What `check` says of `answer` as the exercise `name`."""
    answer.__name__ = name
    return check(answer)


def _function(name, paths):
    """Run only a notebook's imports and definitions, so that no panel is drawn."""
    for path in paths:
        if any(f"def {name}(" in source for source in cells(path, "code")):
            kept = (ast.Import, ast.ImportFrom, ast.FunctionDef)
            body = [node for node in statements(path) if isinstance(node, kept)]
            namespace = {}
            exec(compile(ast.Module(body, []), path.name, "exec"), namespace)
            return namespace[name]
    raise LookupError(f"None of these notebooks defines {name}: {[path.name for path in paths]}")
