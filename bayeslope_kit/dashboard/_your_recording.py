"""Your recording: the upload panel."""

from __future__ import annotations

from bayeslope_kit.dashboard._session import Session, Source, View, source_of
from bayeslope_kit.ui import UploadPanel


class YourRecording(View):
    def __init__(self, session: Session) -> None:
        self.panel = UploadPanel((910, 368), drawn=session.announce)
        super().__init__(session, "bk-your-recording", self.panel)

    def draw(self) -> None:
        """The panel has its own preset, and follows nothing in the session."""

    @property
    def source(self) -> Source:
        preset = self.panel.controls["preset"].value
        if self.panel.is_open:
            return source_of(self.panel.recording, preset)
        return Source("", False, preset, "No recording is open.")
