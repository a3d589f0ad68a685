"""Opening lessons that were saved with version 0.1.0, whose panels left no still of themselves."""

from __future__ import annotations

from typing import Any

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from nbformat.v4 import new_output

_WIDGET = "application/vnd.jupyter.widget-view+json"
_WAKE = "This is the panel's first picture. To wake the panel, choose Run ▸ Run All Cells."


class Lessons(AsyncLargeFileManager):
    """Jupyter's own files, except for how old panels open. Opening changes nothing on disk."""

    async def get(self, *args: Any, **kwargs: Any) -> Any:
        model = await super().get(*args, **kwargs)
        if model["type"] == "notebook" and model["content"]:
            for cell in model["content"].get("cells", ()):
                if cell.get("outputs"):
                    cell["outputs"] = [new for old in cell["outputs"] for new in _shown(old)]
        return model


def _shown(output: Any) -> list[Any]:
    """Such a panel has a picture behind its widget, which JupyterLab would rather fail to show."""
    data = output.get("data", {})
    if not (
        _WIDGET in data and "image/png" in data and data.get("text/plain", "")[:7] == "<Panel:"
    ):
        return [output]
    del data[_WIDGET]
    note = {"text/html": f"<em>{_WAKE}</em>", "text/plain": _WAKE}
    return [new_output("display_data", note), output]
