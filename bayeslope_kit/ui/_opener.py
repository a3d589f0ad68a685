"""Choosing a file, and answering what the reader asks about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape

import ipywidgets as widgets

from bayeslope_kit.datasets import example_files, real_recording
from bayeslope_kit.io import AmbiguousChannelError, MissingRateError, label_file_of, open_upload
from bayeslope_kit.recording import InputError, Recording, worded
from bayeslope_kit.ui._blocks import box, button, show, text
from bayeslope_kit.ui._controls import choice
from bayeslope_kit.ui._files import DropZone, Files
from bayeslope_kit.ui._picture import errors_shown_in

_FORMATS = (
    "or drop it here. Up to 50 MB of CSV, text, EDF, WFDB (all its files), ACQ, MAT, HDF5, XLSX, "
    "WAV, NPY, NPZ or GZ."
)
_NO_EXAMPLE = "Choose…"


class Opener(widgets.Box):
    """Calls `opened` with each recording that is read, and with None while one cannot be."""

    def __init__(self, opened: Callable[[Recording | None], None]) -> None:
        self._opened = opened
        self._files: Files = []
        self._asked: str | None = None  #: the lead that the user chose, if not the reader
        self._is_held = False  #: while the code, and not the user, sets a control
        self._has_chosen = False  #: whether the user has opened anything
        self.message = text()
        self.drop = DropZone("Choose a file", _FORMATS, self.receive, self.message, multiple=True)
        examples = {path.name: path for path in example_files()}
        real = {"MIT-BIH record 208 (real)": "real"}
        self._examples = {**examples, **real}
        self.example = choice("Example", {_NO_EXAMPLE: None, **self._examples})
        self.example.observe(lambda _: self._open_example(), "value")
        self.rate = widgets.Text(description="Sampling rate (Hz)")
        self.rate.add_class("bk-control").continuous_update = False
        self.rate.observe(lambda _: self._read(), "value")
        self.channel = choice("Lead or column", {_NO_EXAMPLE: None})
        self.channel.observe(lambda _: self._change_lead(), "value")
        # Leaving the box for the button sends its text, and that alone reads the file again.
        self._rate_row = box("bk-rate", self.rate, button("Use", lambda: None))
        for question in (self._rate_row, self.channel):
            show(question, False)
        parts = [self.drop, self.example, self.message, self._rate_row, self.channel]
        super().__init__(parts, _dom_classes=("bk-opener",))

    def receive(self, files: Files) -> None:
        self.example.index, self._has_chosen = 0, True
        self._start(files)

    def suggest(self, name: str) -> None:
        """Open the example with this name, unless the user has opened something."""
        if not self._has_chosen:
            self.example.label, self._has_chosen = name, False

    def offer(self, recording: Recording) -> None:
        """List a recording first among the examples, in place of the last one offered."""
        name, chosen = recording.name or "Recording", self.example.value
        others = {label: value for label, value in self._examples.items() if label != name}
        self._is_held = True
        self.example.options = [(_NO_EXAMPLE, None), (name, recording), *others.items()]
        self.example.value = chosen if self._has_chosen and chosen in others.values() else None
        self._is_held = False
        self.suggest(name)

    def _open_example(self) -> None:
        path = self.example.value
        if self._is_held or path is None:
            return
        self._has_chosen = True
        if path == "real" or isinstance(path, Recording):
            self._start([])
            self._opened(real_recording() if path == "real" else path)
        else:
            paths = filter(None, (path, label_file_of(path)))
            self._start([(each.name, each.read_bytes()) for each in paths])

    def _start(self, files: Files) -> None:
        self._files = []  # answers about the last file say nothing of this one
        self.rate.value, self.rate.placeholder, self.message.value = "", "from the file", ""
        self._asked = None
        self._list_leads((), None)
        show(self._rate_row, files)
        self._files = files
        self._read()

    def _read(self) -> None:
        if not self._files:
            return
        recording, self.message.value = None, '<p role="status">Reading…</p>'
        with errors_shown_in(self.message):
            try:
                recording, leads = open_upload(self._files, self._given_hz(), self._asked)
                self._list_leads(leads, recording.channel)
                self.message.value = ""
            except (MissingRateError, AmbiguousChannelError) as question:
                self._ask(question)
        self._opened(recording)

    def _change_lead(self) -> None:
        if not self._is_held:
            self._asked = self.channel.value
            self._read()

    def _list_leads(self, leads: Sequence[str], chosen: str | None) -> None:
        self._is_held = True
        unanswered = [] if chosen in leads else [(_NO_EXAMPLE, None)]
        self.channel.options = [*unanswered, *((lead, lead) for lead in leads)]
        self.channel.value = None if unanswered else chosen
        self._is_held = False
        show(self.channel, len(leads) > 1 or (leads and chosen is None))

    def _given_hz(self) -> float | None:
        typed = self.rate.value.lower().replace(",", ".").removesuffix("hz").strip()
        try:
            return float(typed) if typed else None
        except ValueError:
            raise InputError("The sampling rate must be a number in Hz, such as 250.") from None

    def _ask(self, question: InputError) -> None:
        sentence = escape(worded(question, "below"))
        self.message.value = f'<p class="bk-question" role="alert">{sentence}</p>'
        if isinstance(question, AmbiguousChannelError):
            self._list_leads(question.choices, None)
        else:
            self.rate.placeholder = "such as 250"
