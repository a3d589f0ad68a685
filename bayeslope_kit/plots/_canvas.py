"""A figure that lives on between frames, so that redrawing it is quick."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias, TypeVar

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from bayeslope_kit.plots._style import ABOVE_AXES, STYLE

AxesByName: TypeAlias = dict[str, Axes]
_T = TypeVar("_T")
_DPI = 100
_LOCK = threading.RLock()  # JupyterLab may run widget callbacks beside a cell, on another thread


@contextmanager
def _styled() -> Iterator[None]:
    with _LOCK, matplotlib.rc_context(STYLE):
        yield


class Canvas:
    """Named axes in a fixed layout.

    Each frame starts with empty axes. Ticks, grids and axis labels cost more to draw than
    data does, so their picture is reused for as long as they stay the same: steady limits
    make quick frames. Declare every axes in the mosaic; do not add twins or colour bars later.
    """

    def __init__(self, mosaic: Any = "a", size_px: tuple[int, int] = (900, 380), **grid: Any):
        """`mosaic` and `grid` (height_ratios, sharex, ...) go to `Figure.subplot_mosaic`."""
        self.size_px = size_px
        with _styled():
            self.figure = Figure((size_px[0] / _DPI, size_px[1] / _DPI), _DPI)
            self.axes: AxesByName = self.figure.subplot_mosaic(mosaic, **grid)
        self._agg: Any = FigureCanvasAgg(self.figure)
        self._laid_out = False
        self._backdrops: dict[float, tuple[Hashable, Any]] = {}

    def draw(self, paint: Callable[[AxesByName], _T]) -> _T:
        """Empty the axes and let `paint` fill them."""
        with _styled():
            for ax in self.axes.values():
                for artist in (*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images):
                    artist.remove()
                for artist in (*ax.artists, *filter(None, [ax.get_legend()])):
                    artist.remove()
                ax.containers.clear()
                ax.relim()
                ax.set_autoscale_on(True)
            return paint(self.axes)

    def png(self, scale: float = 1.0, *, refit: bool = False) -> bytes:
        """The current frame. With `refit`, make room first if a label has outgrown the figure."""
        with _styled():
            self.figure.set_dpi(_DPI * scale)
            if not self._laid_out or (refit and self._overflows()):
                # The spare margin lets tick labels grow by a digit without moving the axes.
                margin = 8 / self.size_px[0]
                engine = ConstrainedLayoutEngine(h_pad=0.06, rect=(margin, 0, 1 - 2 * margin, 1))
                engine.execute(self.figure)
                self._laid_out, self._backdrops = True, {}
            self._render(scale)
            image = Image.frombuffer("RGBA", self._agg.get_width_height(), self._agg.buffer_rgba())
            file = io.BytesIO()
            image.convert("RGB").save(file, "png", compress_level=1)
            return file.getvalue()

    def overflows(self) -> bool:
        """Whether anything is cut off by the edge of the figure."""
        with _styled():
            return self._overflows()

    def _overflows(self) -> bool:
        used = self.figure.get_tightbbox(self._agg.get_renderer())
        page = self.figure.bbox_inches.padded(0.01)
        return not (page.contains(used.x0, used.y0) and page.contains(used.x1, used.y1))

    def _render(self, scale: float) -> None:
        shown = [ax for ax in self.axes.values() if ax.get_visible()]
        data = [artist for ax in shown for artist in _data_artists(ax)]
        scenery = tuple(map(_scenery, shown))
        if self._backdrops.get(scale, (None, None))[0] == scenery:
            self._agg.get_renderer()
            self._agg.restore_region(self._backdrops[scale][1])
        else:
            for artist in data:
                artist.set_visible(False)
            self._agg.draw()
            for artist in data:
                artist.set_visible(True)
            self._backdrops[scale] = scenery, self._agg.copy_from_bbox(self.figure.bbox)
        for artist in data:
            self.figure.draw_artist(artist)


def _data_artists(ax: Axes) -> list[Artist]:
    fixed = {ax.patch, ax.xaxis, ax.yaxis, *ax.spines.values()}
    children = (a for a in ax.get_children() if a.get_visible() and a.get_gid() != ABOVE_AXES)
    return sorted((a for a in children if a not in fixed), key=Artist.get_zorder)


def _scenery(ax: Axes) -> Hashable:
    """Everything that shows in the reused picture."""
    legend = ax.get_legend()
    above = legend is not None and legend.get_gid() == ABOVE_AXES
    parts: list[Hashable] = [id(ax), ax.axison, ax.get_xlim(), ax.get_ylim()]
    parts += [text.get_text() for text in legend.get_texts()] if legend and above else []
    for axis in (ax.xaxis, ax.yaxis):
        ticks = list(axis.get_majorticklocs())
        parts += [axis.get_label_text(), axis.get_scale(), *ticks]
        parts += axis.get_major_formatter().format_ticks(ticks)
    return tuple(parts)
