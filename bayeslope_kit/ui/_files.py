"""Files into and out of the page."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

import anywidget
import ipywidgets as widgets
from traitlets import Bool, Instance, Int, Unicode

from bayeslope_kit.io import safe_file_name
from bayeslope_kit.recording import InputError
from bayeslope_kit.ui._blocks import box
from bayeslope_kit.ui._picture import errors_shown_in
from bayeslope_kit.ui._scripted import source

Files: TypeAlias = list[tuple[str, bytes | memoryview]]

MAX_UPLOAD_BYTES = 50 * 2**20  # 50 MB, as either kind of file manager counts them


class DropZone(anywidget.AnyWidget):
    """Calls `receive` with the files that are chosen or dropped. Failures go to `message`."""

    _esm = source("drop_zone.js")
    label = Unicode().tag(sync=True)
    hint = Unicode().tag(sync=True)
    accept = Unicode().tag(sync=True)
    multiple = Bool().tag(sync=True)
    most_bytes = Int(MAX_UPLOAD_BYTES).tag(sync=True)

    def __init__(
        self,
        label: str,
        hint: str,
        receive: Callable[[Files], None],
        message: widgets.HTML,
        **options: Any,
    ) -> None:
        super().__init__(label=label, hint=hint, _dom_classes=("bk-drop",), **options)
        self._receive, self._message = receive, message
        self.on_msg(self._arrived)

    def _arrived(self, _: Any, files: list[dict[str, Any]], contents: list[memoryview]) -> None:
        """The page sends only names and sizes of files that are too large, or cannot be read."""
        for file, content in zip(files, contents, strict=False):
            file["content"] = content
        self._received(files)

    def _received(self, files: list[dict[str, Any]]) -> None:
        self._message.value = ""
        names = ", ".join(safe_file_name(file["name"]) for file in files[:3])
        with errors_shown_in(self._message):
            if sum(file["size"] for file in files) > MAX_UPLOAD_BYTES:
                raise InputError(
                    f"{names}: that is more than the 50 MB that can be uploaded. Export a shorter "
                    "part, or open a long recording with bayeslope detect."
                )
            if any("content" not in file for file in files):
                raise InputError(
                    f"{names}: the browser could not read that. If it is a folder, choose the "
                    "files inside it."
                )
            if len(files) > 1 and not self.multiple:
                raise InputError(f"{names}: drop one file at a time here.")
            self._receive([(file["name"], file["content"]) for file in files])


class _Saver(anywidget.AnyWidget):
    """Saves what the kernel sends to `button`. `_Frame` says why it is not sent here."""

    _esm = source("saver.js")
    button = Instance(widgets.Button).tag(sync=True, **widgets.widget_serialization)


def download(
    label: str, make: Callable[[], tuple[str, str | bytes]], message: widgets.HTML
) -> widgets.Box:
    """A button that saves the (name, content) that `make` returns, made only when it is pressed."""

    def send(pressed: widgets.Button) -> None:
        with errors_shown_in(message):
            name, content = make()
            data = content.encode() if isinstance(content, str) else content
            pressed.send({"name": safe_file_name(name)}, [data])

    button = widgets.Button(description=label)
    button.on_click(send)
    return box("bk-download", button, _Saver(button=button, layout={"display": "none"}))
