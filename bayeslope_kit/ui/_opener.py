"""Choosing a file, and answering what the reader asks about it."""

from __future__ import annotations

from collections.abc import Callable
from html import escape

import ipywidgets as widgets

from bayeslope_kit.datasets import example_files, real_recording
from bayeslope_kit.io import AmbiguousChannelError, MissingRateError, label_file_of, read_upload
from bayeslope_kit.recording import InputError, Recording, worded
from bayeslope_kit.ui._blocks import box, button, show, text
from bayeslope_kit.ui._controls import choice
from bayeslope_kit.ui._files import DropZone, Files
from bayeslope_kit.ui._picture import errors_shown_in

_FORMATS = (
    "or drop it here. Up to 50 MB of CSV, text, EDF, WFDB (all its files), ACQ, MAT, XLSX or NPY."
)
_NO_EXAMPLE = "Choose…"


class Opener(widgets.Box):
    """Calls `opened` with each recording that is read, and with None while one cannot be."""

    def __init__(self, opened: Callable[[Recording | None], None]) -> None:
        self._opened = opened
        self._files: Files = []
        self.message = text()
        self.drop = DropZone("Choose a file", _FORMATS, self.receive, self.message, multiple=True)
        examples = {path.name: path for path in example_files()}
        real = {"MIT-BIH record 208 (real)": "real"}
        self.example = choice("Example", {_NO_EXAMPLE: None, **examples, **real})
        self.example.observe(lambda _: self._open_example(), "value")
        self.rate = widgets.Text(description="Sampling rate (Hz)")
        self.rate.add_class("bk-control").continuous_update = False
        self.rate.observe(lambda _: self._read(), "value")
        self.channel = choice("ECG column", {_NO_EXAMPLE: None})
        self.channel.observe(lambda _: self._read(), "value")
        # Leaving the box for the button sends its text, and that alone reads the file again.
        self._rate_row = box("bk-rate", self.rate, button("Use", lambda: None))
        for question in (self._rate_row, self.channel):
            show(question, False)
        parts = [self.drop, self.example, self.message, self._rate_row, self.channel]
        super().__init__(parts, _dom_classes=("bk-opener",))

    def receive(self, files: Files) -> None:
        self.example.index = 0
        self._start(files)

    def _open_example(self) -> None:
        path = self.example.value
        if path == "real":
            self._start([])
            self._opened(real_recording())
        elif path:
            paths = filter(None, (path, label_file_of(path)))
            self._start([(each.name, each.read_bytes()) for each in paths])

    def _start(self, files: Files) -> None:
        self._files = []  # answers about the last file say nothing of this one
        self.rate.value, self.rate.placeholder, self.message.value = "", "from the file", ""
        self.channel.options = [(_NO_EXAMPLE, None)]
        show(self.channel, False)
        show(self._rate_row, files)
        self._files = files
        self._read()

    def _read(self) -> None:
        if not self._files:
            return
        recording, self.message.value = None, '<p role="status">Reading…</p>'
        with errors_shown_in(self.message):
            try:
                recording = read_upload(self._files, self._given_hz(), self.channel.value)
                self.message.value = ""
            except (MissingRateError, AmbiguousChannelError) as question:
                self._ask(question)
        self._opened(recording)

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
            files, self._files = self._files, []  # new options are not an answer
            self.channel.options = [(_NO_EXAMPLE, None), *((c, c) for c in question.choices)]
            self._files = files
            show(self.channel, True)
        else:
            self.rate.placeholder = "such as 250"
