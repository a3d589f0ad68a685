"""Where things are in a drawn picture, so that the page can answer the pointer by itself."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from bayeslope_kit.plots import Canvas
from bayeslope_kit.ui._viewport import Viewport

_MOST_LINES = 6


def geometry(canvas: Canvas, view: Viewport) -> dict[str, Any]:
    """Places are shares of the picture's width and height, from its top left corner.

    Axes that are as many seconds wide as the view move with it. Others that span the whole
    recording are maps: pointing at one brings the view there.
    """
    start_s, stop_s = view.span_s
    found = []
    for ax in canvas.axes.values():
        left_s, right_s = map(float, ax.get_xlim())
        moves = math.isclose(right_s - left_s, stop_s - start_s, rel_tol=1e-6)
        if ax.get_visible() and (moves or (left_s, right_s) == (0, view.duration_s)):
            box = ax.get_position()
            found.append(
                {
                    "box": [float(n) for n in (box.x0, 1 - box.y1, box.width, box.height)],
                    "times": [float(start_s), float(stop_s)] if moves else [left_s, right_s],
                    "moves": moves,
                    "label": ax.get_ylabel().replace("\n", " "),
                    "lines": [_points(ax, line, canvas.size_px[0]) for line in _readable(ax)],
                }
            )
    return {
        "span": [float(start_s), float(stop_s)],
        # JSON has no infinity, which is the length of a recording that is not open yet.
        "duration": float(view.duration_s if math.isfinite(view.duration_s) else stop_s),
        "widths": [float(min(width_s, 1e9)) for width_s in view.widths_s],
        "axes": found,
    }


def _readable(ax: Axes) -> list[Line2D]:
    """The longest lines of data. Lanes with names, rather than a quantity, have no values."""
    if not ax.get_ylabel() and any(map(str.isalpha, ax.yaxis.get_major_formatter()(0, 0))):
        return []
    lines = [line for line in ax.lines if line.get_transform() is ax.transData]
    return sorted(lines, key=lambda line: -np.size(line.get_xdata()))[:_MOST_LINES]


def _points(ax: Axes, line: Line2D, width_px: int) -> bytes:
    """Rows of (x, y, value) as float32: the lowest and highest point of each column of pixels."""
    data = np.asarray(line.get_xydata())
    left_s, right_s = ax.get_xlim()
    data = data[np.isfinite(data[:, 1]) & (data[:, 0] >= left_s) & (data[:, 0] <= right_s)]
    x, y = (ax.transData - ax.figure.transFigure).transform(data).T
    if len(data) > 2 * width_px:
        column = (x * width_px).astype(int)
        order = np.lexsort((y, column))
        last = np.flatnonzero(np.diff(column[order], append=-1))
        kept = order[np.union1d(last, (last + 1) % len(order))]
        x, y, data = x[kept], y[kept], data[kept]
    return np.column_stack([x, 1 - y, data[:, 1]]).astype("<f4").tobytes()
