"""What a saved notebook keeps of a panel.

A widget lives only as long as its kernel. So a panel is shown as two outputs: the widget, and a
still of it that is brought up to date whenever the picture comes to rest. Each hides the other by
a style of its own. While the widget lives, its style is in the page and hides the still. Once it
does not, the still shows, and hides what JupyterLab says of a widget that it cannot find.
"""

from __future__ import annotations

import base64
import re
from collections.abc import Iterable
from html import escape
from typing import Any

import ipywidgets as widgets

from bayeslope_kit.ui._picture import Picture

_WAKE = "This is a saved picture. To wake the panel, choose Run ▸ Run All Cells."
_OUTPUT = ".jp-OutputArea-child"
# The still also shows for a moment while a new widget starts: it waits, so as not to flash.
_STYLE = f"""<style>
{_OUTPUT}:has(+ {_OUTPUT} .bk-still):not(:has(.bk-panel)) {{ display: none; }}
.bk-still {{ max-width: 900px; animation: bk-wait 1s step-end; }}
.bk-still.bk-still p {{ margin: .3em 0; }}
@keyframes bk-wait {{ from {{ opacity: 0; }} }}
</style>"""


def hiding_style(name: str) -> widgets.HTML:
    """For the living panel to hold."""
    still = f".bk-still-{name}"
    return widgets.HTML(f"<style>{still}, {_OUTPUT}:has({still}) {{ display: none; }}</style>")


def still(
    name: str, picture: Picture, changed: Iterable[widgets.ValueWidget], texts: Iterable[str]
) -> dict[str, Any]:
    """An output, by type of content. `changed` are the controls that were moved; `texts` HTML."""
    title, png = escape(picture.description), base64.b64encode(picture.value).decode()
    settings = "; ".join(map(_setting, changed))
    page = (
        f'<div class="bk-still bk-still-{name}"><p><b>{title}</b> · <em>{_WAKE}</em></p>'
        + (f"<p>{settings}</p>" if settings else "")
        + f'<img alt="Saved picture: {title}" width="{picture.canvas.size_px[0]}"'
        + f' src="data:image/png;base64,{png}">'
        + "".join(f"<div>{text}</div>" for text in texts)
        + f"</div>{_STYLE}"
    )
    # An export to PDF, say, takes no HTML.
    return {"text/html": page, "image/png": png, "text/plain": f"<Picture: {picture.description}>"}


def _setting(control: Any) -> str:
    control = getattr(control, "list", control)  # a choice of data is named by its list
    value = getattr(control, "label", control.value)
    if isinstance(value, bool):
        value = "on" if value else "off"
    label = re.sub(" <em>.*", "", control.description)
    return f"{label if control.description_allow_html else escape(label)}: {escape(str(value))}"
