"""Your recording: the upload panel."""

from __future__ import annotations

from bayeslope_kit.dashboard._highlights import cases
from bayeslope_kit.dashboard._session import Session, Source, View, source_of
from bayeslope_kit.detection import PRESETS
from bayeslope_kit.io import Settings
from bayeslope_kit.recording import Cohort
from bayeslope_kit.ui import UploadPanel


class YourRecording(View):
    def __init__(self, session: Session) -> None:
        self.panel = UploadPanel((910, 332), drawn=session.announce)
        self._cohort: Cohort | None = None
        super().__init__(session, "bk-your-recording", self.panel)

    def draw(self) -> None:
        """The panel has its own settings. Until there is an upload, it follows the data."""
        found = self.session.findings
        if self._cohort is not found.cohort and (self._cohort or not found.cohort.simulated):
            self._cohort = found.cohort
            self.panel.offer(cases(found.comparison)["average"])

    @property
    def source(self) -> Source:
        settings = Settings(PRESETS[self.panel.controls["preset"].value])
        if not self.panel.is_open:
            return Source("", False, "No recording is open.", settings)
        source = source_of(self.panel.recording, settings)
        if self.session.findings.settings == Settings():
            return source
        return source._replace(detail=f"{source.detail} What if's choices do not apply here.")
