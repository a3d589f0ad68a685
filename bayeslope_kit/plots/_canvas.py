"""A figure that lives on between frames, so that redrawing it is quick."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias, TypeVar

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from bayeslope_kit.plots._lettering import StampingCanvas
from bayeslope_kit.plots._style import ABOVE_AXES, STYLE

AxesByName: TypeAlias = dict[str, Axes]
_T = TypeVar("_T")
_DPI = 100
_LOCK = threading.RLock()  # JupyterLab may run widget callbacks beside a cell, on another thread


@contextmanager
def styled() -> Iterator[None]:
    with _LOCK, matplotlib.rc_context(STYLE):
        yield


class Canvas:
    """Named axes in a fixed layout.

    Each frame starts with empty axes. Ticks, grids and axis labels cost more to draw than
    data does, so their picture is reused for as long as they stay the same: steady limits
    make quick frames, and panning redraws only the x axes. Declare every axes in the
    mosaic; do not add twins or colour bars later.
    """

    def __init__(self, mosaic: Any = "a", size_px: tuple[int, int] = (900, 380), **grid: Any):
        """`mosaic` and `grid` (height_ratios, sharex, ...) go to `Figure.subplot_mosaic`."""
        self.size_px = size_px
        with styled():
            self.figure = Figure((size_px[0] / _DPI, size_px[1] / _DPI), _DPI)
            self.axes: AxesByName = self.figure.subplot_mosaic(mosaic, **grid)
        self._agg: Any = StampingCanvas(self.figure)
        self._laid_out = False
        self._backdrops: dict[tuple[float, int], tuple[Any, Any]] = {}  # by scale and layer

    def draw(self, paint: Callable[[AxesByName], _T]) -> _T:
        """Empty the axes and let `paint` fill them."""
        with styled():
            for ax in self.axes.values():
                for artist in (*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images):
                    artist.remove()
                for artist in (*ax.artists, *ax.tables):
                    artist.remove()
                if legend := ax.get_legend():
                    legend.set_visible(False)  # kept, in case the next one is the same
                ax.containers.clear()
                ax.relim()
                ax.set_autoscale_on(True)
            return paint(self.axes)

    def png(self, scale: float = 1.0, *, refit: bool = False) -> bytes:
        """The current frame. With `refit`, make room first if a label has outgrown the figure."""
        with styled(), self._scaled(scale) as agg:
            if not self._laid_out or (refit and self._overflows()):
                # The spare margin lets tick labels grow by a digit without moving the axes.
                margin = 8 / self.size_px[0]
                engine = ConstrainedLayoutEngine(h_pad=0.06, rect=(margin, 0, 1 - 2 * margin, 1))
                engine.execute(self.figure)
                self._laid_out, self._backdrops = True, {}
            self._render(agg, scale)
            image = Image.frombuffer("RGBA", agg.get_width_height(), agg.buffer_rgba())
            file = io.BytesIO()
            image.convert("RGB").save(file, "png", compress_level=1)
            return file.getvalue()

    @contextmanager
    def _scaled(self, scale: float) -> Iterator[Any]:
        """Other scales get a canvas of their own: a resized one forgets the size of every text."""
        self.figure.set_dpi(_DPI * scale)
        try:
            yield self._agg if scale == 1 else FigureCanvasAgg(self.figure)
        finally:
            self.figure.set_canvas(self._agg)
            self.figure.set_dpi(_DPI)

    def overflows(self) -> bool:
        """Whether anything is cut off by the edge of the figure."""
        with styled():
            return self._overflows()

    def _overflows(self) -> bool:
        used = self.figure.get_tightbbox()
        page = self.figure.bbox_inches.padded(0.01)
        return not (page.contains(used.x0, used.y0) and page.contains(used.x1, used.y1))

    def _render(self, agg: Any, scale: float) -> None:
        """Draw the page, the y axes, the x axes, then the data, from the first that has changed."""
        shown = [ax for ax in self.axes.values() if ax.get_visible()]
        ruled = [ax for ax in shown if ax.axison]
        y_axes, x_axes = [ax.yaxis for ax in ruled], [ax.xaxis for ax in ruled]
        data = [artist for ax in shown for artist in _data_artists(ax)]
        layers: list[list[Any]] = [[], y_axes, x_axes]
        looks = [
            list(map(_page_look, shown)),
            *(list(map(_axis_look, a)) for a in (y_axes, x_axes)),
        ]

        renderer, done = agg.get_renderer(), 0
        for layer in reversed(range(len(layers))):
            look, pixels = self._backdrops.get((scale, layer), (None, None))
            if look == looks[: layer + 1]:
                agg.restore_region(pixels)
                done = layer + 1
                break
        for layer in range(done, len(layers)):
            if layer == 0:
                with _hidden([*y_axes, *x_axes, *data]):
                    agg.draw()
            for artist in layers[layer]:
                artist.draw(renderer)
            if scale == 1 or layer == len(layers) - 1:  # sharp pictures take much memory
                pixels = agg.copy_from_bbox(self.figure.bbox)
                self._backdrops[scale, layer] = looks[: layer + 1], pixels
        for artist in data:
            artist.draw(renderer)


@contextmanager
def _hidden(artists: list[Artist]) -> Iterator[None]:
    visible = [artist for artist in artists if artist.get_visible()]
    for artist in visible:
        artist.set_visible(False)
    try:
        yield
    finally:
        for artist in visible:
            artist.set_visible(True)


def _data_artists(ax: Axes) -> list[Artist]:
    fixed = {ax.patch, ax.xaxis, ax.yaxis}
    if not (ax.axison and ax.get_frame_on()):
        fixed |= set(ax.spines.values())
    children = (a for a in ax.get_children() if a.get_visible() and a.get_gid() != ABOVE_AXES)
    return sorted((a for a in children if a not in fixed), key=Artist.get_zorder)


def _page_look(ax: Axes) -> list[Any]:
    """What shows of an axes in the lowest layer. An unchanged legend is the same object."""
    legend = ax.get_legend()
    above = legend and legend.get_visible() and legend.get_gid() == ABOVE_AXES and legend
    # get_position also applies a fixed aspect ratio, as a full draw would.
    return [ax, ax.axison, ax.get_facecolor(), ax.get_position().bounds, above]


def _axis_look(axis: Axis) -> list[Any]:
    ticks = list(axis.get_majorticklocs())
    return [
        (axis.get_visible(), axis.get_scale(), *axis.get_view_interval()),
        (axis.get_label_text(), axis.get_tick_params(), list(axis.get_minor_locator()())),
        (ticks, axis.get_major_formatter().format_ticks(ticks)),
        [
            (t.label1.get_color(), t.label1.get_fontweight())
            for t in axis.get_major_ticks(len(ticks))
        ],
    ]
