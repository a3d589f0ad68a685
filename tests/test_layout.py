"""What import-linter's contracts cannot say about the package's layout."""

import ast
import subprocess
import sys
from pathlib import Path

import bayeslope_kit

PACKAGE = Path(bayeslope_kit.__file__).parent


def private_imports(source, importer):
    """The names that `importer` takes from a private module outside that module's own package."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            base = importer.split(".")[: -node.level] if node.level else []
            names = [".".join(filter(None, [*base, node.module, a.name])) for a in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for name in names:
            owner, private, _ = name.partition("._")
            # A sub-folder such as detection/robust belongs to its package. A lesson stands alone.
            home = ".".join(owner.split(".")[: 3 if ".course." in owner else 2])
            if private and name.startswith("bayeslope_kit") and not importer.startswith(home + "."):
                yield name


def test_no_package_reaches_into_anothers_private_modules():
    reaching = "from bayeslope_kit.plots._style import INK\nfrom ..io import _text"
    assert len(list(private_imports(reaching, "bayeslope_kit.ui._panel"))) == 2
    found = {}
    for file in PACKAGE.rglob("*.py"):
        module = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
        if names := list(private_imports(file.read_text("utf-8"), module)):
            found[module] = names
    assert found == {}


def test_importing_the_library_loads_neither_plots_nor_widgets():
    code = "import sys, bayeslope_kit; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "bayeslope_kit.detection" in loaded.split()
    assert not {"matplotlib", "ipywidgets", "pandas"} & set(loaded.split())
