"""Pan, zoom and jump along a recording."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import ipywidgets as widgets
import numpy as np

from bayeslope_kit.plots import SpanS
from bayeslope_kit.recording import Floats
from bayeslope_kit.ui._blocks import box, button
from bayeslope_kit.ui._controls import slider

_STEP_S = 0.5


class Navigator(widgets.Box):
    """Calls `moved` once for each change of `span_s` that the user makes."""

    def __init__(self, moved: Callable[[], None], width_s: int, *extras: widgets.Widget) -> None:
        self.start = slider("From", 0.0, 0.0, 1.0, _STEP_S, unit="s")
        self.width = slider("In view", width_s, 2, 30, unit="s")
        self.back = button("‹ Previous", lambda: self.jump(-1))
        self.forward = button("Next ›", lambda: self.jump(1))
        self.at_s: float | None = None  #: the stop that was last jumped to
        self._moved, self._held = moved, False
        self._duration_s = math.inf
        self._stops_s: Floats = np.empty(0)
        self.start.observe(lambda _: self._panned(), "value")
        self.width.observe(lambda change: self._zoomed(change.old), "value")
        jumps = box("bk-jumps", self.back, *extras, self.forward)
        super().__init__([self.start, self.width, jumps], _dom_classes=("bk-navigator",))

    @property
    def span_s(self) -> SpanS:
        width_s = min(self.width.value, self._duration_s)
        start_s = min(self.start.value, self._duration_s - width_s)
        return start_s, start_s + width_s

    @contextmanager
    def quietly(self) -> Iterator[None]:
        before, self._held = self._held, True
        try:
            yield
        finally:
            self._held = before

    def fit(self, duration_s: float, stops_s: Floats, noun: str = "") -> None:
        """Take a recording's length, and the times to jump between, each of which is a `noun`."""
        self._duration_s, self._stops_s = duration_s, stops_s
        with self.quietly():
            self.start.max = _STEP_S * max(math.ceil((duration_s - self.width.value) / _STEP_S), 1)
        self.back.disabled = self.forward.disabled = not len(stops_s)
        if noun:
            self.forward.description = f"Next {noun} ›"

    def centre_on(self, time_s: float) -> None:
        self.at_s = None
        with self.quietly():
            self.start.value = _STEP_S * round((time_s - self.width.value / 2) / _STEP_S)

    def jump(self, direction: int) -> None:
        """To the next or previous stop, going round at the ends."""
        stops_s = self._stops_s[::direction]
        here_s = self.span_s[direction < 0] if self.at_s is None else self.at_s
        stop_s = float(stops_s[np.argmax(direction * (stops_s - here_s) > 0)])
        self.centre_on(stop_s)
        self.at_s = stop_s
        self._moved()

    def _panned(self) -> None:
        if not self._held:
            self.at_s = None
            self._moved()

    def _zoomed(self, old_width_s: int) -> None:
        at_s, middle_s = self.at_s, self.start.value + min(old_width_s, self._duration_s) / 2
        self.fit(self._duration_s, self._stops_s)
        self.centre_on(middle_s if at_s is None else at_s)
        self.at_s = at_s
        if not self._held:
            self._moved()
