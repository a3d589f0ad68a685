"""A list of recordings or cohorts that reads one only when it is chosen, and can download more."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets
import traitlets

from bayeslope_kit.datasets import DATASETS, Dataset, fetch
from bayeslope_kit.io import WARNING
from bayeslope_kit.recording import InputError
from bayeslope_kit.ui._controls import choice

#: By the label in the list, a function that gives the recording or cohort.
Offers = Mapping[str, Callable[[], Any]]
_MOST_WARNINGS = 3


class DataChoice(widgets.VBox, widgets.ValueWidget):
    """A control whose `value` is always data that is there.

    It lists `own`, then what `offers_of` gives for each set on this computer, then the missing
    sets. Choosing one of those changes nothing but to offer its download.
    """

    value = traitlets.Any()
    disabled = False

    def __init__(
        self, label: str, own: Offers, offers_of: Callable[[Dataset], Offers], first: str
    ) -> None:
        self._own, self._offers_of = dict(own), offers_of
        self._opened: dict[str, Any] = {}
        self._chosen, self._listing = next(iter(own)), False
        self._wanted: Dataset | None = None
        self.list = choice(label, {self._chosen: self._chosen})
        self.message = widgets.HTML(layout={"flex": "1 1 0", "min_width": "0"})
        self.button = widgets.Button(button_style="primary", layout={"width": "auto"})
        self.bar = widgets.FloatProgress(max=1, layout={"width": "auto"})
        self._row = widgets.HBox([self.message, self.button], layout={"align_items": "center"})
        super().__init__([self.list, self._row, self.bar], layout={"min_width": "0"})
        self.value = self._open(self._chosen, self._own[self._chosen])
        self._list_again()
        self.list.observe(self._on_list, "value")
        self.observe(self._on_value, "value")
        self.button.on_click(lambda _: self._download())
        self.choose(first)

    @property
    def options(self) -> tuple[str, ...]:
        """The labels of what needs no download."""
        return tuple(self._offers)

    @property
    def index(self) -> int:
        return self.options.index(self._chosen)

    @index.setter
    def index(self, position: int) -> None:
        self.choose(self.options[position])

    def choose(self, label: str) -> None:
        """Do what picking `label` from the list does."""
        source = self._missing.get(label)
        if source and source.present:  # fetched since, in a cell or by another panel
            self._list_again()
            label, source = next(iter(self._offers_of(source))), None
        if source:
            terms = f"Credit: {source.credit}. Licence: {source.licence}."
            self._say(f"{source.title} is not on this computer: {source.summary}. {terms}", source)
        else:
            try:
                self.value = self._open(label, self._offers[label])
            except InputError as error:
                self._say(str(error), failed=True)
            else:
                self._on_value()
        self._list_again()  # so that the list names what the picture shows

    def _open(self, label: str, offer: Callable[[], Any]) -> Any:
        if label not in self._opened:
            self._opened[label] = offer()
        return self._opened[label]

    def _on_list(self, change: Any) -> None:
        if not self._listing:
            self.choose(change.new)

    def _on_value(self, _: Any = None) -> None:
        """The value may also be set from code, as Reset does."""
        label = next((k for k, opened in self._opened.items() if opened is self.value), None)
        if label is None:
            label = self.value.name
            self._opened[label] = self.value
            if label not in self._offers:
                self._own[label] = partial(self._opened.get, label)
        self._chosen = label
        left_out = [note for note in self.value.notes if note.startswith(WARNING)]
        more = f" And {len(left_out) - _MOST_WARNINGS} more."
        self._say(
            " ".join(left_out[:_MOST_WARNINGS]) + (more if len(left_out) > _MOST_WARNINGS else "")
        )
        self._list_again()

    def _list_again(self) -> None:
        self._offers, self._missing = dict(self._own), {}
        for source in DATASETS.values():
            if source.present:
                self._offers |= self._offers_of(source)
            else:
                self._missing[f"{source.title} (download {source.size})"] = source
        self._offers.setdefault(self._chosen, lambda: self.value)  # even if its files are gone
        options = tuple((label, label) for label in (*self._offers, *self._missing))
        self._listing = True
        try:
            if options != tuple(self.list.options):
                self.list.options = options
            self.list.value = self._chosen
        finally:
            self._listing = False

    def _say(self, text: str, wanted: Dataset | None = None, *, failed: bool = False) -> None:
        self._wanted = wanted
        style = 'class="bk-error" role="alert"' if failed else 'role="status"'
        self.message.value = (
            f'<p {style} style="margin: 2px 0; line-height: 1.3">{escape(text)}</p>' if text else ""
        )
        self.layout.grid_column = "1 / -1" if text else None  # a row to itself, among the controls
        self.button.description = f"Download {wanted.size}" if wanted else ""
        for widget, shown in ((self._row, text), (self.button, wanted), (self.bar, False)):
            widget.layout.display = None if shown else "none"

    def _download(self) -> None:
        source = self._wanted
        if source is None:  # a second click, which waited for the first
            return
        self.bar.value, self.bar.layout.display, self.button.disabled = 0, None, True
        try:
            with warnings.catch_warnings(action="ignore"):  # they are shown with the choice
                fetch(source.name, progress=lambda share, _: setattr(self.bar, "value", share))
        except InputError as error:
            self._say(str(error), source, failed=True)
        else:
            self._list_again()
            self.choose(next(iter(self._offers_of(source))))
        finally:
            self.bar.layout.display, self.button.disabled = "none", False
