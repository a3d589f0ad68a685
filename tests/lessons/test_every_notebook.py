"""What holds for every notebook. Choose one with `-k 03_`."""

import ast
import re
import warnings
from urllib.parse import unquote

import course
import nbformat
import pytest

import bayeslope_kit as bk
from bayeslope_kit.course.checking._registry import all_exercises
from bayeslope_kit.course.checking._verdict import Verdict
from bayeslope_kit.exercises import check
from bayeslope_kit.ui import _picture


def each(paths):
    ids = [path.relative_to(course.FOLDER).as_posix() for path in paths]
    return pytest.mark.parametrize("path", paths, ids=ids)


def run(path):
    """Run the cells in order, and return what they show.

    In this process, where the cohort and its results are cached: a kernel for each notebook
    takes several times as long. test_lesson_in_browser.py uses a real one.
    """
    shown = []
    namespace = {"__name__": "__main__", "display": lambda *things: shown.extend(things)}
    for number, source in enumerate(course.cells(path, "code"), 1):
        tree, name = ast.parse(source), f"{path.name}, code cell {number}"
        course.remember_source(name, source)
        last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
        exec(compile(tree, name, "exec"), namespace)
        if last:
            shown.append(eval(compile(ast.Expression(last.value), name, "eval"), namespace))
    return shown


@each(course.NOTEBOOKS + course.SOLUTIONS)
def test_runs_from_top_to_bottom(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_picture, "_SHARP", 1.0)
    with warnings.catch_warnings():
        for shown_to_students in (RuntimeWarning, UserWarning, FutureWarning):
            warnings.simplefilter("error", shown_to_students)
        shown = run(path)
        for thing in shown:
            for method in ("__repr__", "_repr_html_", "_repr_mimebundle_"):
                assert 'class="bk-error"' not in str(getattr(thing, method, str)())
    assert capsys.readouterr().err == ""
    statuses = {thing.status for thing in shown if isinstance(thing, Verdict)}
    assert statuses <= {"passed" if path in course.SOLUTIONS else "unfinished"}


@each(course.NOTEBOOKS + course.SOLUTIONS)
def test_is_stored_clean(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert "widgets" not in notebook.metadata
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


@each(course.NOTEBOOKS + course.SOLUTIONS)
def test_uses_only_public_names(path):
    importable = {
        "bayeslope_kit": [*bk.__all__, "paper", "firmware"],
        "bayeslope_kit.exercises": ["check", "my_stages", "our_code"],
        "bayeslope_kit.widgets": [*course.panel_modules(), "dashboard"],
    }
    for node in (node for top in course.statements(path) for node in ast.walk(top)):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("bayeslope_kit.") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("bayeslope_kit"):
            assert {alias.name for alias in node.names} <= set(importable.get(node.module, []))
        elif isinstance(node, ast.Attribute):
            assert not re.match("_[^_]", node.attr)
            owner = getattr(node.value, "id", None)
            if owner == "bk":
                assert node.attr in bk.__all__
            elif owner in course.panel_modules():
                assert node.attr in course.panel_names(owner)


@each(course.NOTEBOOKS + course.SOLUTIONS)
def test_links_lead_somewhere(path):
    prose = re.sub(r"```.*?```|`[^`]*`", "", "\n".join(course.cells(path, "markdown")), flags=re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [name for name in targets if not (path.parent / unquote(name)).exists()] == []


@each(course.LESSONS)
def test_lesson_has_the_common_form(path):
    number = int(path.stem[:2])
    prose, code = ("\n".join(course.cells(path, kind)) for kind in ("markdown", "code"))
    assert prose.startswith(f"# {number} · ")
    for part in ("You will be able to", "minutes", "**Predict.**", "**Try.**", "\n## Recap"):
        assert part in prose

    module = f"lesson{number:02}"
    panels = set(re.findall(rf"\b{module}\.(\w+)\(", code))
    assert panels == set(course.panel_names(module))
    assert len(panels) >= 2

    exercises = {name for name, exercise in all_exercises().items() if exercise.lesson == number}
    assert set(re.findall(r"^check\((\w+)\)", code, re.M)) == exercises
    headings = re.findall(r"^### Exercise (\d+\.\d+)", prose, re.M)
    assert headings == [f"{number}.{k + 1}" for k in range(len(exercises))]
    assert len(exercises) >= 2


@pytest.mark.parametrize(
    "name", all_exercises(), ids=[f"{e.lesson:02}_{e.name}" for e in all_exercises().values()]
)
def test_exercise_passes_its_solution_and_not_its_stub(name):
    verdict = check(course.solution(name))
    assert verdict.passed, verdict
    assert check(course.stub(name)).status == "unfinished"
