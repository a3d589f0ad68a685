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

import ipywidgets as widgets
from traitlets import Unicode

from bayeslope_kit.plots import AxesByName, Canvas
from bayeslope_kit.recording import InputError, worded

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


class Picture(widgets.Image):
    value: bytes
    # The page fails to show a widget that has a tooltip unless it also has this, as Image does not.
    description = Unicode("").tag(sync=True)

    def __init__(self, canvas: Canvas, description: str = "") -> None:
        width_px, height_px = canvas.size_px
        # A fixed shape, so that the page does not jump between quick and sharp frames.
        layout = widgets.Layout(width="100%", max_width=f"{width_px}px", margin="0")
        super().__init__(
            format="png", width=width_px, height=height_px, layout=layout, tooltip=description
        )
        self.add_class("bk-picture")
        self.canvas = canvas
        self._timer: asyncio.TimerHandle | None = None

    def show(self, paint: Callable[[AxesByName], str | None]) -> str | None:
        """Draw a frame, and return what `paint` does."""
        if self._timer:
            self._timer.cancel()
        returned = self.canvas.draw(paint)
        if not self.value:
            self.sharpen()
            return returned
        self.value = self.canvas.png()
        try:
            self._timer = asyncio.get_running_loop().call_later(_SETTLE_S, self.sharpen)
        except RuntimeError:  # no event loop, so no page either
            self._timer = None
        return returned

    def sharpen(self) -> None:
        self.value = self.canvas.png(_SHARP, refit=True)
