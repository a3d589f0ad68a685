"""Words, boxes and arrows put straight onto a figure."""

from __future__ import annotations

from typing import Any, TypeAlias

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, Polygon

from bayeslope_kit.plots import FAINT, INK, MUTED

Box: TypeAlias = tuple[float, float, float, float]  # left, bottom, width, height
_HEAD = 7.0


def note(ax: Axes, x: float, y: float, text: str, colour: str = INK, **style: Any) -> None:
    """A label that stays readable over lines, and does not move the axes."""
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.2}
    style = {"fontsize": 8.5, "va": "center", "bbox": backing, "zorder": 6, **style}
    ax.text(x, y, text, color=colour, **style).set_in_layout(False)


def corner(ax: Axes, text: str, colour: str = INK, **style: Any) -> None:
    note(ax, 0.99, 0.97, text, colour, transform=ax.transAxes, ha="right", va="top", **style)


def blank(ax: Axes, width: float, height: float) -> None:
    """Axes for a diagram. Choose units near a pixel: corners and arrowheads assume it."""
    ax.set_axis_off()
    ax.set(xlim=(0, width), ylim=(0, height))


def box(ax: Axes, where: Box, text: str = "", colour: str | None = None, **style: Any) -> None:
    """A rounded box: filled with `colour` when it is active, else a grey outline."""
    left, bottom, width, height = where
    style = {"facecolor": colour or "white", "edgecolor": colour or FAINT, **style}
    shape = FancyBboxPatch((left, bottom), width, height, "round,pad=0,rounding_size=5", **style)
    ax.add_artist(shape)
    if text:
        ink = "white" if colour else MUTED
        centre = left + width / 2, bottom + height / 2
        weight = "bold" if colour else "normal"
        ax.text(*centre, text, color=ink, ha="center", va="center", fontsize=8.5, weight=weight)


def arrow(ax: Axes, *points: tuple[float, float], colour: str | None = None) -> None:
    """A line through `points` with a head at the last, heavier when it has a colour."""
    before, tip = complex(*points[-2]), complex(*points[-1])
    back = _HEAD * (before - tip) / abs(before - tip)
    shaft = [*points[:-1], ((tip + back).real, (tip + back).imag)]
    head = [(z.real, z.imag) for z in (tip, tip + back * (1 + 0.55j), tip + back * (1 - 0.55j))]
    width = 2 if colour else 1
    ax.add_artist(Line2D(*zip(*shaft, strict=True), color=colour or FAINT, linewidth=width))
    ax.add_artist(Polygon(head, color=colour or FAINT, linewidth=0, zorder=2))
