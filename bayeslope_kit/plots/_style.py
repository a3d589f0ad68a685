"""The one look of every figure."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

INK, MUTED, FAINT, GRID = "#1F2933", "#5A6672", "#A9B3BD", "#E8ECF0"
ERROR, ERROR_FILL = "#B2182B", "#FBE3E3"
ACCENT = "#7B4FA3"  # whatever a lesson points at that is not one of the designs
TRIGGERED_FILL = "#DFEDF7"

# From Okabe and Ito's palette for colour-blind readers. Markers say the same without colour.
COLOURS = {
    "reward": "#D98A00",
    "bayeslope": "#0072B2",
    "adaptive": "#009E73",
    "gqrs": "#8A949E",
    "xqrs": "#8A949E",
    "sleepecg": "#3E4852",
}
MARKERS = {
    "reward": "^",
    "bayeslope": "s",
    "adaptive": "o",
    "gqrs": "D",
    "xqrs": "P",
    "sleepecg": "v",
}
_SPARE_COLOURS, _SPARE_MARKERS = (ACCENT, "#D55E00", "#CC79A7", "#56B4E9"), "Xp<>h"
#: The chip's states take the colour of the detector that the paper runs in them.
STATE_COLOURS = {
    "fc": COLOURS["reward"],
    "transfer": ACCENT,
    "cluster": COLOURS["bayeslope"],
    "sleep": FAINT,
}

STYLE: dict[Any, Any] = {
    "figure.facecolor": "white",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "axes.facecolor": "white",
    "font.family": "DejaVu Sans",
    "font.size": 9.0,
    "text.color": INK,
    "text.parse_math": False,  # file names may hold a $
    "axes.edgecolor": FAINT,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titley": 1.0,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": GRID,
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "lines.linewidth": 1.3,
    "lines.markersize": 5.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 1.4,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "path.simplify_threshold": 0.25,
}
ABOVE_AXES = "above the axes"


def look(method: str) -> dict[str, Any]:
    """Keyword arguments that give a line its method's colour and marker."""
    return {"color": COLOURS[method], "marker": MARKERS[method]}


def looks(methods: Sequence[str]) -> dict[str, dict[str, Any]]:
    """`look` for each method. A user's own detectors take the spare colours and markers in turn."""
    spare = zip(cycle(_SPARE_COLOURS), cycle(_SPARE_MARKERS))
    return {
        method: look(method)
        if method in COLOURS
        else dict(zip(("color", "marker"), next(spare), strict=True))
        for method in methods
    }


def key(label: str, **style: Any) -> Line2D:
    """A legend entry that needs no plotted line."""
    return Line2D([], [], label=label, **{"linestyle": "none", **style})


def legend(ax: Axes, handles: Sequence[Artist] | None = None) -> None:
    """A one-row legend above the axes, opposite the title, where it hides no data."""
    handles = handles or ax.get_legend_handles_labels()[0]
    looks, last = "; ".join(map(_look_of, handles)), ax.get_legend()
    if last and last.get_label() == looks:  # building and drawing a legend is slow
        last.set_visible(True)
        return
    made = ax.legend(
        handles=handles,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=max(len(handles), 1),
        borderaxespad=0.1,
        borderpad=0.2,
    )
    made.set(gid=ABOVE_AXES, label=looks)


def _look_of(handle: Any) -> str:
    parts = handle if isinstance(handle, tuple) and handle else [handle]  # bars come as a tuple
    names = ("color", "facecolor", "edgecolor", "marker", "markerfacecolor", "linestyle", "alpha")
    values = [getattr(parts[0], f"get_{name}", str)() for name in names]
    return f"{handle.get_label()} {values}"
