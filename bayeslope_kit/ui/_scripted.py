"""JavaScript and CSS for the page."""

from __future__ import annotations

from functools import cache
from importlib.resources import files

import anywidget
import ipywidgets as widgets
from traitlets import Unicode


@cache
def source(*names: str, package: str = "bayeslope_kit.ui") -> str:
    """The text of some JavaScript or CSS files, joined: a widget's module can import no other."""
    return "\n".join(files(package).joinpath(name).read_text(encoding="utf-8") for name in names)


class _Script(anywidget.AnyWidget):
    _esm = Unicode().tag(sync=True)


def script(name: str) -> widgets.Widget:
    """An unseen widget that runs a JavaScript module of this package in the page."""
    return _Script(_esm=source(name), layout={"display": "none"})


def stylesheet(name: str = "panel.css", package: str = "bayeslope_kit.ui") -> widgets.HTML:
    css = source(name, package=package)
    return widgets.HTML(f"<style>{css}</style>", layout={"display": "none"})
