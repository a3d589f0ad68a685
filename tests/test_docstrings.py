"""Help stands by itself, and its examples run. test_every_panel.py runs those of the panels."""

import doctest
import inspect
import re
from importlib import import_module

import pytest
from matplotlib import pyplot
from test_public_names import PUBLIC


def public_objects():
    for module in map(import_module, PUBLIC):
        for name in module.__all__:
            found, where = getattr(module, name), f"{module.__name__}.{name}"
            if callable(found):
                yield where, found
            if inspect.isclass(found):
                for method, function in inspect.getmembers(found, inspect.isfunction):
                    if not method.startswith("_"):
                        yield f"{where}.{method}", function


OBJECTS = dict(public_objects())
WITH_EXAMPLES = {name: found for name, found in OBJECTS.items() if ".widgets." not in name}


@pytest.mark.parametrize("name", OBJECTS)
def test_help_names_the_parameters_the_result_and_an_example(name):
    found = OBJECTS[name]
    text = inspect.cleandoc(found.__doc__ or "")
    assert re.search(r"^Examples?\b.*^>>> ", text, re.M | re.S)
    assert "docs/" not in text
    if inspect.isclass(found):
        assert re.search("^(Parameters|Attributes)", text, re.M) or issubclass(found, Exception)
        return
    assert re.search("^Returns", text, re.M)
    if parameters := [p for p in inspect.signature(found).parameters if p != "self"]:
        described = re.split("^Parameters", text, flags=re.M)[1]
        assert [p for p in parameters if not re.search(rf"\b{p}\b", described)] == []


@pytest.mark.parametrize("name", ["bayeslope_kit", *WITH_EXAMPLES])
def test_the_example_runs(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BAYESLOPE_DATA", str(tmp_path))
    found = WITH_EXAMPLES.get(name) or import_module(name)
    # paper.py is read as a whole, so its examples use its own names.
    names = vars(import_module("bayeslope_kit.paper")) if ".paper." in name else {}
    example = doctest.DocTestParser().get_doctest(found.__doc__, dict(names), name, name, 0)
    outcome = doctest.DocTestRunner().run(example)
    pyplot.close("all")
    assert outcome.attempted and not outcome.failed, capsys.readouterr().out
