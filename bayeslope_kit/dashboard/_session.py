"""What one visitor has chosen, and what follows from it. Every view reads this."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import ipywidgets as widgets

from bayeslope_kit.detection import PAPER
from bayeslope_kit.energy import PAPER_MAPPING
from bayeslope_kit.evaluation import Comparison, Outcome
from bayeslope_kit.io import Settings
from bayeslope_kit.recording import Cohort, Recording, counted
from bayeslope_kit.ui import compared, errors_shown_in, text


class Source(NamedTuple):
    """Where the figures in view come from."""

    name: str
    simulated: bool
    preset: str
    detail: str


class Session:
    def __init__(self, cohorts: Sequence[Cohort]) -> None:
        self.cohorts, self.cohort, self.settings = tuple(cohorts), cohorts[0], Settings()
        self.baselines: dict[Cohort, tuple[Outcome, ...]] = {}  #: once they have been run
        self.alert = text("", "bk-alert")
        self.changed: Callable[[], None] = lambda: None
        self.announce: Callable[[], None] = lambda: None

    @property
    def comparison(self) -> Comparison:
        return compared(self.cohort, self.settings.parameters, mapping=self.settings.mapping)

    @property
    def reference(self) -> Comparison:
        """The same cohort under the paper's settings."""
        return compared(self.cohort, PAPER, mapping=PAPER_MAPPING)

    @property
    def with_baselines(self) -> Comparison:
        outcomes = self.comparison.outcomes + self.baselines.get(self.cohort, ())
        return dataclasses.replace(self.comparison, outcomes=outcomes)

    def change(self, **settings: Any) -> None:
        self.use(dataclasses.replace(self.settings, **settings))

    def use(self, settings: Settings) -> None:
        self.settings = settings
        self.changed()

    def choose(self, cohort: Cohort) -> None:
        self.cohort = cohort
        self.changed()

    def source(self, recording: Recording | None = None) -> Source:
        """The cohort, or a recording from outside it."""
        cohort, preset = self.cohort, self.settings.parameters.name
        if recording is not None and recording not in cohort.recordings:
            return source_of(recording, preset)
        size = f"{counted(len(cohort), 'recording')}"
        size += (
            f" of {counted(len(cohort.subjects), 'subject')}"
            if len(cohort.subjects) < len(cohort)
            else ""
        )
        detail = f"Scores are {cohort.provenance} ({size})."
        detail += (
            " The simulator imitates the paper's data, so they prove nothing about accuracy."
            if cohort.simulated
            else ""
        )
        return Source(cohort.name, cohort.simulated, preset, detail)


def source_of(recording: Recording, preset: str) -> Source:
    kind = "simulated" if recording.simulated else "real"
    detail = f"Beats are measured on {kind} data: {recording.name}."
    return Source(recording.name, recording.simulated, preset, detail)


class View(widgets.Box):
    """A page of the dashboard. It is built when first opened, and redrawn only while open."""

    def __init__(self, session: Session, style: str, *children: widgets.Widget) -> None:
        super().__init__(children, _dom_classes=("bk-view", style))
        self.session = session
        self._drawn_for: object = None

    def draw(self) -> None:
        """Show the session's present state."""
        raise NotImplementedError

    def leave(self) -> None:
        """Stop whatever should not go on unseen."""

    @property
    def source(self) -> Source:
        return self.session.source()

    def enter(self) -> None:
        if self._drawn_for != self._state():
            self.refresh()

    def refresh(self) -> None:
        self.session.alert.value = ""
        with errors_shown_in(self.session.alert):
            self.draw()
            self._drawn_for = self._state()
        self.session.announce()

    def _state(self) -> object:
        return self.session.cohort, self.session.settings, tuple(self.session.baselines)
