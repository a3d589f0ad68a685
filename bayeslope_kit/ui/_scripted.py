"""What the widgets with code in the page have in common."""

from __future__ import annotations

from functools import cache
from importlib.resources import files


@cache
def source(*names: str, package: str = "bayeslope_kit.ui") -> str:
    """The text of some JavaScript or CSS files, joined: a widget's module can import no other."""
    return "\n".join(files(package).joinpath(name).read_text(encoding="utf-8") for name in names)
