"""The panel: controls, a picture that follows them, and a line that says what it shows."""

from __future__ import annotations

import html
import inspect
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import ipywidgets as widgets
from IPython.display import display, update_display

from bayeslope_kit.plots import Canvas
from bayeslope_kit.recording import Recording
from bayeslope_kit.ui._picture import Picture, errors_shown_in
from bayeslope_kit.ui._scripted import script, stylesheet
from bayeslope_kit.ui._still import hiding_style, still
from bayeslope_kit.ui._viewport import Viewport

_T = TypeVar("_T")
_Maker = TypeVar("_Maker", bound=Callable[..., widgets.Widget])


def documented(make: _Maker) -> _Maker:
    """Finish the docstring of a function that makes a panel: all are used in the same way."""
    module = make.__module__.split(".")[-2]
    make.__doc__ = f"""{inspect.cleandoc(make.__doc__ or "")}

Returns
-------
widget
    Leave it as the last line of a cell to show it.

Examples
--------
>>> from bayeslope_kit.widgets import {module}
>>> panel = {module}.{make.__name__}()
"""
    return make


class Panel(widgets.VBox):
    """Calls `draw(axes, **values)` whenever a control changes.

    `draw` returns the caption, as plain text: the live figures, and what kind they are.
    With a `view`, the picture can be dragged and zoomed, and `draw` is also given `span_s`.
    """

    def __init__(
        self,
        title: str,
        canvas: Canvas,
        draw: Callable[..., str | None],
        controls: Mapping[str, widgets.ValueWidget],
        view: Viewport | None = None,
    ) -> None:
        self.controls, self.view = dict(controls), view
        self.picture = Picture(canvas, title, view)
        self.caption = widgets.HTML().add_class("bk-caption")
        self._draw, self._held = draw, False
        self._first_values = self.values
        reset = widgets.Button(description="Reset", tooltip="Back to the first settings")
        reset.on_click(lambda _: self.reset())
        heading = widgets.HTML(f"<b>{html.escape(title)}</b>")
        self._name = uuid.uuid4().hex
        unseen = [stylesheet(), script("access.js"), hiding_style(self._name)]
        super().__init__(
            [
                widgets.Box(unseen, layout={"display": "none"}),
                widgets.HBox([heading, reset] if controls or view else [heading]).add_class(
                    "bk-heading"
                ),
                widgets.Box(list(self.controls.values())).add_class("bk-controls"),
                self.picture,
                self.caption,
            ]
        )
        self.add_class("bk-panel")
        for control in self.controls.values():
            control.observe(lambda _: self.refresh(), "value")
        if view and not view.moved:  # a Navigator's already has someone to tell
            view.moved = self.refresh
        self.refresh()

    @property
    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def refresh(self) -> None:
        if not self._held:
            with errors_shown_in(self.caption):
                caption = self.picture.show(lambda axes: self._draw(axes, **self._arguments()))
                self.caption.value = html.escape(caption or "").replace("\n", "<br>")

    def _arguments(self) -> dict[str, Any]:
        values = self.values
        if self.view:
            for value in values.values():
                if isinstance(value, Recording):
                    self.view.duration_s = value.duration_s
            values["span_s"] = self.view.span_s
        return values

    @contextmanager
    def one_redraw(self) -> Iterator[None]:
        """Change several controls, and draw only once."""
        self._held = True
        try:
            yield
        finally:
            self._held = False
        self.refresh()

    def reset(self) -> None:
        with self.one_redraw():
            for name, value in self._first_values.items():
                self.controls[name].value = value
            if self.view:
                self.view.reset()

    def __repr__(self) -> str:
        return f"<Panel: {self.picture.description}>"

    def _ipython_display_(self) -> None:
        """Show the panel, and under it the still that a saved notebook shows in its place."""
        display(self._repr_mimebundle_(), raw=True)
        display(self._still(), raw=True, display_id=self._name)
        self.picture.settled = lambda: update_display(
            self._still(), raw=True, display_id=self._name
        )

    def _still(self) -> dict[str, Any]:
        changed = [c for name, c in self.controls.items() if c.value != self._first_values[name]]
        texts = dict.fromkeys([self.caption, *self.children])
        html_texts = [text.value for text in texts if isinstance(text, widgets.HTML)]
        return still(self._name, self.picture, changed, html_texts)


class Progress(widgets.IntProgress):
    """A bar for slow work: `for item in bar.over(items)`. It shows only while that runs."""

    def __init__(self) -> None:
        super().__init__(description="Working", layout={"visibility": "hidden"})

    def over(self, items: Sequence[_T]) -> Iterator[_T]:
        self.value, self.max, self.layout.visibility = 0, len(items), "visible"
        try:
            for done, item in enumerate(items, 1):
                yield item
                if done % (len(items) // 20 + 1) == 0:  # each update is a message to the page
                    self.value = done
        finally:
            self.layout.visibility = "hidden"
