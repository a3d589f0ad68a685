"""Files into and out of the page."""

from __future__ import annotations

import base64
from collections.abc import Callable
from html import escape
from importlib.resources import files
from typing import Any, TypeAlias

import ipywidgets as widgets

from bayeslope_kit.io import safe_file_name
from bayeslope_kit.recording import InputError
from bayeslope_kit.ui._blocks import box, button, text
from bayeslope_kit.ui._picture import errors_shown_in

Files: TypeAlias = list[tuple[str, bytes | memoryview]]

MAX_UPLOAD_BYTES = 50 * 2**20  # 50 MB, as either kind of file manager counts them
_HELD_BACK = "application/x-too-large"  # files.js sends this type, and no content, in its place


def _run_in_page(code: str, data: str) -> str:
    """HTML that runs `code` as it appears: a script element in a widget would not run."""
    blank = "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg'/%3E"
    return f'<img hidden alt="" src="{blank}" data-content="{escape(data)}" onload="{code}">'


def script(name: str) -> widgets.HTML:
    """Like `stylesheet`, for JavaScript."""
    code = files(__package__).joinpath(name).read_text(encoding="utf-8")
    code = code.replace("MAX_UPLOAD_BYTES", str(MAX_UPLOAD_BYTES))
    # Directly in a handler, names such as URL would mean the document's properties.
    return text(_run_in_page("new Function(this.dataset.content)()", code), "bk-hidden")


class DropZone(widgets.Box):
    """Calls `receive` with the files that are chosen or dropped. Failures go to `message`."""

    def __init__(
        self,
        label: str,
        hint: str,
        receive: Callable[[Files], None],
        message: widgets.HTML,
        **options: Any,
    ) -> None:
        self.upload = widgets.FileUpload(description=label, icon="", **options)
        self.upload.observe(lambda change: self._received(change.new), "value")
        self._receive, self._message = receive, message
        face = text(f"<b>{escape(label)}</b><small>{escape(hint)}</small>")
        super().__init__([script("files.js"), face, self.upload], _dom_classes=("bk-drop",))

    def _received(self, uploads: Any) -> None:
        if not uploads:
            return
        self.upload.value = ()  # so that choosing the same file again is a change
        self._message.value = ""
        with errors_shown_in(self._message):
            total = sum(len(file["content"]) for file in uploads)
            if total > MAX_UPLOAD_BYTES or any(file["type"] == _HELD_BACK for file in uploads):
                names = ", ".join(safe_file_name(file["name"]) for file in uploads[:3])
                raise InputError(
                    f"{names}: that is more than the 50 MB that can be uploaded. Export a shorter "
                    "part, or open a long recording with bayeslope detect."
                )
            self._receive([(file["name"], file["content"]) for file in uploads])


def download(
    label: str, make: Callable[[], tuple[str, str | bytes]], message: widgets.HTML
) -> widgets.Box:
    """A button that saves the (name, content) that `make` returns, made only when it is pressed."""
    carrier = text("", "bk-hidden")

    def send() -> None:
        with errors_shown_in(message):
            name, content = make()
            data = base64.b64encode(content.encode() if isinstance(content, str) else content)
            name = base64.b64encode(safe_file_name(name).encode()).decode()
            carrier.value = _run_in_page("bayeslopeSave(this)", f"{name},{data.decode()}")
            carrier.value = ""  # or the page would save it again whenever it is rebuilt

    return box("bk-download", button(label, send), carrier)
