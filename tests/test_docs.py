"""The manual's examples run, its links lead somewhere, and it names what exists."""

import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest

import bayeslope_kit as bk
from bayeslope_kit import firmware, paper
from bayeslope_kit.cli import main
from bayeslope_kit.detection import SPECS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    for example in blocks(page, "python"):
        exec(example, {})
        assert re.search(r"\d", capsys.readouterr().out)


def test_the_readmes_commands_run(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "data/examples", tmp_path / "data/examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BAYESLOPE_DATA", str(tmp_path))
    commands = re.findall(r"^bayeslope (.*)", "".join(blocks("README.md", "sh")), re.MULTILINE)
    assert len(commands) >= 3
    for command in commands:
        assert main(shlex.split(command, comments=True)) == 0
        assert capsys.readouterr().out


def test_the_windows_commands_match_the_others():
    posix = [line for line in "".join(blocks("README.md", "sh")).splitlines() if "-m venv" in line]
    expected = [line.replace("python3", "py").replace("/bin/", "\\Scripts\\") for line in posix]
    assert "".join(blocks("README.md", "bat")).splitlines() == expected
    assert expected[0].endswith("bayeslope lab")


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_resolve(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(linked), re.MULTILINE)
            as_anchors = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
            assert anchor in as_anchors


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_the_files_that_a_page_names_exist(page):
    paths = re.findall(r"[` ]((?:tests|benchmarks|bayeslope_kit|\.ci)/[\w/.-]*\w)", text(page))
    assert [path for path in paths if "NN" not in path and not (ROOT / path).exists()] == []


def test_every_parameter_and_public_name_is_documented():
    pages = text("docs/method.md") + text("docs/robust.md")
    assert [name for name in SPECS if f"`{name}" not in pages] == []
    assert [name for name in bk.__all__ if name not in text("docs/interface.md")] == []
    delays = f"{bk.PAPER.delay_s:.1f} s for `paper` and {bk.ROBUST.delay_s:.1f} s for `robust`"
    assert delays in text("docs/method.md")


def test_the_interface_page_shows_each_calls_arguments_and_which_are_keyword_only():
    def names(arguments):
        return [name.strip() for name in re.sub(r"=[^,]*", "", arguments).split(",")]

    calls = dict(re.findall(r"`([\w.]+)\(([^`]*)\)`(?=,| \|)", text("docs/interface.md")))
    functions = [name for name in bk.__all__ if name.islower()]
    functions += [f"firmware.{name}" for name in firmware.__all__ if name.islower()]
    for name in [*functions, "paper.detect", "Result.plot", "Comparison.plot"]:
        function = eval(name, vars(bk) | {"firmware": firmware, "paper": paper})
        real = inspect.signature(function).parameters
        bare = [p.replace(default=p.empty, annotation=p.empty) for p in real.values()]
        wanted = names(str(inspect.Signature(bare))[1:-1].removeprefix("self, "))
        shown = names(calls[name])
        assert shown == wanted or (shown[-1] == "..." and shown[:-1] == wanted[: len(shown) - 1])
