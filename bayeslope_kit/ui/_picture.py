"""A canvas shown in the page: quick frames while a control moves, a sharp one when it rests.

`interact` and `Output` are avoided on purpose: they are slower, swallow errors, and can
stall a Voilà page.
"""

from __future__ import annotations

import asyncio
import html
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import anywidget
import ipywidgets as widgets
from traitlets import Dict, Float, Instance, List, Unicode

from bayeslope_kit.plots import AxesByName, Canvas
from bayeslope_kit.recording import InputError, worded
from bayeslope_kit.ui._geometry import geometry
from bayeslope_kit.ui._scripted import source
from bayeslope_kit.ui._viewport import Viewport

_SETTLE_S = 0.5
_SHARP = 2.0


@contextmanager
def errors_shown_in(message: widgets.HTML) -> Iterator[None]:
    """Put a failure in the page, where a widget callback's would otherwise vanish.

    With BAYESLOPE_STRICT set, as in the tests, a fault of ours is raised as well.
    """
    try:
        yield
    except Exception as error:
        text = f"This could not be drawn ({type(error).__name__}: {error})."
        if isinstance(error, InputError):
            text = worded(error, "below")
        message.value = f'<p class="bk-error" role="alert">{html.escape(text)}</p>'
        if not isinstance(error, InputError) and os.environ.get("BAYESLOPE_STRICT"):
            raise


class _Frame(widgets.Image):
    """All that passes between a picture and its page. It is never shown itself.

    An anywidget that takes over 2 s to start, as on a busy machine, hears nothing more from the
    kernel. A widget of ipywidgets' own always does. It also sends a change only once the kernel has
    dealt with the last, and then only the newest, so a drag builds no backlog.
    """

    geometry = Dict().tag(sync=True)
    asked = List(Float()).tag(sync=True)  #: start (s), stop (s), and a number for this request
    answered = Float().tag(sync=True)  #: the number of the last request that was dealt with


class Picture(anywidget.AnyWidget):
    """`description` is its alternative text. With a `view`, it can be dragged and zoomed."""

    _esm = source("picture_fit.js", "picture_gestures.js", "picture_readout.js", "picture.js")
    _css = source("picture.css")
    frame = Instance(_Frame).tag(sync=True, **widgets.widget_serialization)
    description = Unicode().tag(sync=True)

    def __init__(self, canvas: Canvas, description: str = "", view: Viewport | None = None) -> None:
        width_px, height_px = canvas.size_px
        super().__init__(
            frame=_Frame(width=width_px, height=height_px),
            description=description,
            layout=widgets.Layout(width="100%", max_width=f"{width_px}px", margin="0"),
            _dom_classes=("bk-picture", "widget-image"),
        )
        self.canvas, self.view = canvas, view
        self.settled: Callable[[], None] = lambda: None  #: called after each sharp frame
        self._timer: asyncio.TimerHandle | None = None
        self.frame.observe(self._asked, "asked")

    @property
    def value(self) -> bytes:
        """The present frame, as a PNG."""
        return bytes(self.frame.value)

    def show(self, paint: Callable[[AxesByName], str | None]) -> str | None:
        """Draw a frame, and return what `paint` does."""
        if self._timer:
            self._timer.cancel()
        returned = self.canvas.draw(paint)
        if not self.value:
            self.sharpen()
            return returned
        self._deliver(self.canvas.png())
        try:
            self._timer = asyncio.get_running_loop().call_later(_SETTLE_S, self.sharpen)
        except RuntimeError:  # no event loop, so no page either
            self._timer = None
        return returned

    def sharpen(self) -> None:
        self._deliver(self.canvas.png(_SHARP, refit=True))
        self.settled()

    def _deliver(self, png: bytes) -> None:
        with self.frame.hold_sync():
            self.frame.value = png
            self.frame.geometry = geometry(self.canvas, self.view) if self.view else {}

    def _asked(self, change: Any) -> None:
        start_s, stop_s, number = change.new
        try:
            if self.view and self.view.moved:
                self.view.move(start_s, stop_s - start_s)
                self.view.moved()
        finally:
            self.frame.answered = number
