"""Where the files that ship with the kit are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def _shipped(in_wheel: str, in_checkout: str) -> Path:
    packaged = _PACKAGE / in_wheel
    return packaged if packaged.is_dir() else _PACKAGE.parent / in_checkout


NOTEBOOKS = _shipped("_notebooks", "notebooks")
EXAMPLES = _shipped("_examples", "data/examples")
START_NOTEBOOK = "00_start_here.ipynb"
DASHBOARD_NOTEBOOK = "dashboard.ipynb"

#: Laid out as a Jupyter data and configuration folder: page template and Lab settings.
JUPYTER_FILES = _PACKAGE / "launch" / "jupyter"
