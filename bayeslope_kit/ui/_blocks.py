"""Small pieces that the dashboard and the upload panel are built from."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import Any

import ipywidgets as widgets

from bayeslope_kit.plots import COLOURS


def text(value: str = "", style: str = "bk-text") -> widgets.HTML:
    """`value` is HTML: escape whatever comes from a file."""
    return widgets.HTML(value).add_class(style)


def box(style: str, *children: widgets.Widget) -> widgets.Box:
    """`style` names its CSS classes, which lay the children out."""
    return widgets.Box(children, _dom_classes=tuple(style.split()))


def button(label: str, action: Callable[[], object]) -> widgets.Button:
    made = widgets.Button(description=label)
    made.on_click(lambda _: action())
    return made


def segments(options: Mapping[str, Any], style: str = "bk-segments") -> widgets.ToggleButtons:
    """A choice with every option in sight."""
    return widgets.ToggleButtons(options=list(options.items())).add_class(style)


def show(widget: widgets.DOMWidget, visible: object) -> None:
    if visible:
        widget.remove_class("bk-hidden")
    else:
        widget.add_class("bk-hidden")


def number(value: float | None, form: str = ".1f") -> str:
    return "–" if value is None or math.isnan(value) else format(value, form).replace("-", "−")


def clock(time_s: float) -> str:
    """Such as 4:05, or 1:04:05."""
    minutes, seconds = divmod(round(time_s), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"


def figure(label: str, value: str, unit: str = "", note: str = "") -> str:
    """A large number under its name. The arguments are HTML."""
    return (
        f'<div class="bk-figure"><span>{label}</span><b>{value}<i> {unit}</i></b>'
        f"<small>{note}</small></div>"
    )


def bar(design: str, share: float) -> str:
    filled = f"width:{share:.1%};background:{COLOURS[design]}"
    return f'<span class="bk-bar"><span style="{filled}"></span></span>'


def sentences(lines: Iterable[str], style: str = "") -> str:
    return "".join(f'<p class="{style}">{escape(line)}</p>' for line in lines)
