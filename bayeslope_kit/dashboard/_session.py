"""What one visitor has chosen, and the frame of a view that shows it."""

from __future__ import annotations

import asyncio
import dataclasses
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from html import escape
from typing import Any, NamedTuple

import ipywidgets as widgets

from bayeslope_kit.dashboard import _words as words
from bayeslope_kit.dashboard._background import AbandonedError, on_a_thread, soon, start
from bayeslope_kit.dashboard._findings import Findings, work_out
from bayeslope_kit.evaluation import Comparison, Outcome
from bayeslope_kit.io import Settings
from bayeslope_kit.recording import Cohort, Recording
from bayeslope_kit.ui import errors_shown_in, text

#: With more signal than this, no run is made on a guess, and none that is overtaken is finished.
_LONG_S = 3600


class Source(NamedTuple):
    """Where the figures in view come from."""

    name: str
    simulated: bool
    detail: str
    settings: Settings


class Wish(NamedTuple):
    cohort: Cohort
    settings: Settings


class Session:
    """Controls change the `wish`. The `findings`, which the views show, follow when they can."""

    def __init__(self, cohort: Cohort) -> None:
        self.wish = Wish(cohort, Settings())
        self.findings = work_out(*self.wish)
        self.baselines: dict[Cohort, tuple[Outcome, ...]] = {}  #: those that have been run
        self.alert, self.status = text("", "bk-alert"), text("", "bk-status")
        self.changed: Callable[[], None] = lambda: None
        self.announce: Callable[[], None] = lambda: None
        self.task: asyncio.Task[None] | None = None
        self._progress: dict[str, str] = {}
        self._likely: list[Wish] = []

    @property
    def with_baselines(self) -> Comparison:
        comparison = self.findings.comparison
        outcomes = comparison.outcomes + self.baselines.get(comparison.cohort, ())
        return dataclasses.replace(comparison, outcomes=outcomes)

    def change(self, **settings: Any) -> None:
        self.use(dataclasses.replace(self.wish.settings, **settings))

    def use(self, settings: Settings) -> None:
        self._want(self.wish._replace(settings=settings))

    def choose(self, cohort: Cohort) -> None:
        self._want(self.wish._replace(cohort=cohort))

    def expect(self, likely: Iterable[Settings]) -> None:
        """Work these out while the visitor reads, so that a slider's next step only has to draw."""
        cohort = self.wish.cohort
        self._likely = [Wish(cohort, s) for s in likely] if _length_s(cohort) <= _LONG_S else []
        soon(lambda: self._want(self.wish))

    def show_progress(self, job: str, doing: str = "", share: float = 0.0) -> None:
        """Say what a job is doing, over whichever view is open. Without `doing`, it has ended."""
        bar = f'<progress value="{share:.2f}" aria-hidden="true"></progress>'
        line = f'<p class="bk-{job}">{escape(doing)}{bar}<b>{100 * share:.0f} %</b></p>'
        self._progress[job] = line if doing else ""
        self.status.value = "".join(self._progress.values())

    def source(self, recording: Recording | None = None) -> Source:
        """The cohort, or a recording from outside it."""
        found = self.findings
        settings = dataclasses.replace(found.settings, costs=found.costs)
        if recording is not None and recording not in found.cohort.recordings:
            return source_of(recording, settings)
        detail = words.about_scores(found.comparison)
        return Source(found.cohort.name, found.cohort.simulated, detail, settings)

    @property
    def _granted(self) -> Wish:
        return Wish(self.findings.cohort, self.findings.settings)

    def _want(self, wish: Wish) -> None:
        self.wish = wish
        if self.task is None or self.task.done():
            self.task = start(self._catch_up())

    async def _catch_up(self) -> None:
        while self.wish == self._granted and self._likely:
            with suppress(Exception):  # a fault will be shown if the guess comes true
                await asyncio.to_thread(self._prepare, self._likely.pop(0))
        while (wish := self.wish) != self._granted:
            self._likely = []
            with errors_shown_in(self.alert):
                try:
                    self.findings = await self._findings_for(wish)
                except AbandonedError:
                    continue
                except Exception:
                    self.wish = self._granted
                    raise
                finally:
                    self.changed()
        self.show_progress("detecting")

    def _prepare(self, guess: Wish) -> None:
        def go_on(_: float) -> None:
            if self.wish not in (guess, self._granted):
                raise AbandonedError

        work_out(*guess, go_on)  # which remembers its slow parts

    async def _findings_for(self, wish: Wish) -> Findings:
        duration_s = _length_s(wish.cohort)
        doing = f"Running the detectors on {words.duration(duration_s)} of ECG"

        def progress(share: float) -> None:
            now = self.wish.cohort, self.wish.settings.parameters
            if duration_s > _LONG_S and now != (wish.cohort, wish.settings.parameters):
                raise AbandonedError
            counting = not share and wish.settings.costs != "paper"
            self.show_progress("detecting", "Counting instructions" if counting else doing, share)

        return await on_a_thread(partial(work_out, *wish), progress)


def _length_s(cohort: Cohort) -> float:
    return sum(recording.duration_s for recording in cohort)


def source_of(recording: Recording, settings: Settings) -> Source:
    kind = "simulated" if recording.simulated else "real"
    name = words.name_of(recording.name)
    detail = f"Beats are measured on {kind} data: {name}."
    if recording.beats is not None:
        detail += " Scores count all labelled beats."
    return Source(name, recording.simulated, detail, settings)


class View(widgets.Box):
    """A page of the dashboard. It is built when first opened, and redrawn only while open."""

    def __init__(self, session: Session, style: str, *children: widgets.Widget) -> None:
        super().__init__(children, _dom_classes=("bk-view", style))
        self.session = session
        self._drawn_for: object = None

    def draw(self) -> None:
        """Show the session's present findings."""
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
        found = self.session.findings
        return found, len(self.session.baselines.get(found.cohort, ()))
