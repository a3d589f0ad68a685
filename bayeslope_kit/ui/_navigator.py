"""Jump along a recording, from one thing of note to the next."""

from __future__ import annotations

import math
from collections.abc import Callable

import ipywidgets as widgets
import numpy as np

from bayeslope_kit.plots import SpanS
from bayeslope_kit.recording import Floats
from bayeslope_kit.ui._blocks import box, button
from bayeslope_kit.ui._controls import slider
from bayeslope_kit.ui._viewport import Viewport

# Whole numbers, because the page sends a float back with a rounding error, which passes for a move.
_STEP_S = 1


class Navigator(widgets.Box):
    """Calls `moved` once for each change of `span_s` that the user makes.

    Give its `view` to the picture, which can then be dragged and zoomed.
    """

    def __init__(self, moved: Callable[[], None], width_s: int, *extras: widgets.Widget) -> None:
        self.view = Viewport(width_s)
        self.view.moved = self._dragged
        self.start = slider("From", 0, 0, 1, _STEP_S, unit="s")
        self.width = slider("In view", width_s, 2, 30, unit="s")
        self.back = button("‹ Previous", lambda: self.jump(-1))
        self.forward = button("Next ›", lambda: self.jump(1))
        self.at_s: float | None = None  #: the stop that was last jumped to
        self._moved, self._held = moved, False
        self._stops_s: Floats = np.empty(0)
        self.start.observe(lambda _: self._panned(), "value")
        self.width.observe(lambda _: self._zoomed(), "value")
        jumps = box("bk-jumps", self.back, *extras, self.forward)
        super().__init__([self.start, self.width, jumps], _dom_classes=("bk-navigator",))

    @property
    def span_s(self) -> SpanS:
        return self.view.span_s

    def fit(self, duration_s: float, stops_s: Floats, noun: str = "") -> None:
        """Take a recording's length, and the times to jump between, each of which is a `noun`."""
        self.view.duration_s, self._stops_s = duration_s, stops_s
        self._place_sliders()
        self.back.disabled = self.forward.disabled = not len(stops_s)
        if noun:
            self.forward.description = f"Next {noun} ›"

    def centre_on(self, time_s: float) -> None:
        self.at_s = None
        self.view.centre_on(time_s)
        self._place_sliders()

    def jump(self, direction: int) -> None:
        """To the next or previous stop, going round at the ends."""
        stops_s = self._stops_s[::direction]
        here_s = self.span_s[direction < 0] if self.at_s is None else self.at_s
        stop_s = float(stops_s[np.argmax(direction * (stops_s - here_s) > 0)])
        self.centre_on(stop_s)
        self.at_s = stop_s
        self._moved()

    def _dragged(self) -> None:
        if self.at_s is not None and not self.span_s[0] <= self.at_s <= self.span_s[1]:
            self.at_s = None
        self._place_sliders()
        self._moved()

    def _place_sliders(self) -> None:
        (start_s, stop_s), duration_s = self.span_s, self.view.duration_s
        if math.isfinite(duration_s):
            self._held = True
            self.start.max = _STEP_S * max(math.ceil((duration_s - stop_s + start_s) / _STEP_S), 1)
            self.start.value = _STEP_S * math.ceil(start_s / _STEP_S)
            self.width.value = round(stop_s - start_s)
            self._held = False

    def _panned(self) -> None:
        if not self._held:
            self.at_s = None
            self.view.move(self.start.value)
            self._moved()

    def _zoomed(self) -> None:
        if not self._held:
            middle_s = sum(self.span_s) / 2 if self.at_s is None else self.at_s
            self.view.move(
                _STEP_S * round((middle_s - self.width.value / 2) / _STEP_S), self.width.value
            )
            self._dragged()
