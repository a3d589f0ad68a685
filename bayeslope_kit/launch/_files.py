"""Where the files that ship with the kit are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_IN_WHEEL = _PACKAGE / "_notebooks"

NOTEBOOKS = _IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent / "notebooks"
START_NOTEBOOK = "00_start_here.ipynb"
DASHBOARD_NOTEBOOK = "dashboard.ipynb"

#: Laid out as a Jupyter data and configuration folder: page template and Lab settings.
#: Its voila.json is for Voilà inside JupyterLab, which would serve images without a login.
JUPYTER_FILES = _PACKAGE / "launch" / "jupyter"
