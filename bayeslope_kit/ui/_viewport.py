"""The stretch of a recording that a picture shows."""

from __future__ import annotations

import math
from collections.abc import Callable

from bayeslope_kit.plots import SpanS

_NARROWEST_S = 0.5


class Viewport:
    """Give one to a `Panel` or a `Picture`, and the user can drag and zoom it.

    It starts `width_s` wide at `start_s`, and never leaves the recording. In a panel with a control
    that chooses a recording, `duration_s` follows that control. Only the user's moves call `moved`.
    """

    def __init__(
        self,
        width_s: float,
        duration_s: float = math.inf,
        *,
        start_s: float = 0.0,
        widest_s: float = math.inf,
    ) -> None:
        self.duration_s = duration_s
        self.moved: Callable[[], None] | None = None
        self._around_s: float | None = None
        self._first = self._start_s, self._width_s = start_s, width_s
        self._widest_s = widest_s

    @property
    def widths_s(self) -> tuple[float, float]:
        """The narrowest and the widest that it can be."""
        widest_s = min(self._widest_s, self.duration_s)
        return min(_NARROWEST_S, self._first[1], widest_s), widest_s

    @property
    def span_s(self) -> SpanS:
        narrowest_s, widest_s = self.widths_s
        width_s = min(max(self._width_s, narrowest_s), widest_s)
        start_s = max(min(self._start_s, self.duration_s - width_s), 0.0)
        return start_s, min(start_s + width_s, self.duration_s)

    def move(self, start_s: float, width_s: float | None = None) -> None:
        self._start_s = start_s
        self._width_s = self._width_s if width_s is None else width_s

    def centre_on(self, time_s: float) -> None:
        self.move(time_s - min(self._width_s, self.widths_s[1]) / 2)

    def fit(self, duration_s: float, around_s: float | None = None) -> SpanS:
        """For a `draw` that works out its own recording, or what to look at. Returns the span.

        The view goes to `around_s` whenever that changes, and is the user's in between.
        """
        self.duration_s = duration_s
        if around_s is not None and around_s != self._around_s:
            self.centre_on(around_s)
        self._around_s = around_s
        return self.span_s

    def reset(self) -> None:
        self._start_s, self._width_s = self._first
        self._around_s = None
