"""The choice of data: the header's menu, the Overview's offer, and the downloads behind both."""

from __future__ import annotations

import asyncio
from html import escape
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets as widgets
from traitlets import Instance, Unicode

from bayeslope_kit.dashboard._background import Report, on_a_thread, start
from bayeslope_kit.dashboard._session import Session, Source
from bayeslope_kit.datasets import DATASETS, Dataset, fetch, simulated_cohort, source_of
from bayeslope_kit.io import WARNING
from bayeslope_kit.recording import Cohort, InputError, counted
from bayeslope_kit.ui import box, button, errors_shown_in, show, text

_PAPERS = DATASETS["exercise"]


class _Contents(widgets.Label):
    """What the menu shows. An anywidget that is slow to start hears no changes, but this does."""

    label = Unicode().tag(sync=True)  #: HTML, as `rows` is
    rows = Unicode().tag(sync=True)


class DataMenu(anywidget.AnyWidget):
    """Nothing downloads until its row is clicked, and nothing changes until it has arrived."""

    _esm = files(__package__).joinpath("menu.js").read_text(encoding="utf-8")
    contents = Instance(_Contents).tag(sync=True, **widgets.widget_serialization)

    def __init__(self, session: Session, folder: Cohort | None) -> None:
        super().__init__(contents=_Contents(), _dom_classes=("bk-data",))
        self.offer = Offer(self)
        self.tasks: dict[str, asyncio.Task[None] | None] = {}  #: the sets that are on their way
        self.failures: dict[str, str] = {}
        self._session, self._last_chosen = session, ""
        self._own = ({"folder": folder} if folder else {}) | {"simulator": simulated_cohort()}
        self._listed_for: Cohort | None = None
        self.contents.on_msg(self._received)

    def choose(self, name: str) -> None:
        """Show a set, once it is here. Choosing one that is on its way stops its download."""
        if task := self.tasks.get(name):
            task.cancel()
            return
        self._last_chosen = name
        if name in self._own:
            self._session.choose(self._own[name])
        elif task := start(self._get(DATASETS[name])):
            self.tasks[name] = task
            task.add_done_callback(lambda _: self._ended(name))
        self._list()

    def announce(self, source: Source) -> None:
        """Name the data in view, which in some views is not the cohort."""
        name = escape(source.name)
        real = f"Real data: {name}" if name else "No data"
        style, label = ("bk-simulated", "Simulated data") if source.simulated else ("bk-real", real)
        self.contents.label = f'<span class="{style}" title="{name}">{label}</span>'
        if self._listed_for is not self._session.findings.cohort:
            self._list()

    def _received(self, _: Any, name: Any, buffers: Any) -> None:
        if name in (*self._own, *DATASETS):
            self.choose(name)
        else:  # the menu has opened, and another page may have fetched a set since it last did
            self._list()

    async def _get(self, source: Dataset) -> None:
        session, name = self._session, source.name
        self.failures.pop(name, None)
        session.alert.value = ""

        def work(report: Report) -> Cohort:
            return fetch(name, progress=lambda share, _: report(share))

        def progress(share: float) -> None:
            doing = f"Downloading {source.title} ({source.size})"
            if source.present:
                doing = f"Reading {source.title}"
            session.show_progress(name, doing, share)

        with errors_shown_in(session.alert):
            try:
                cohort = await on_a_thread(work, progress)
            except InputError as error:
                self.failures[name] = str(error)
                raise
            if self._last_chosen == name:  # a later choice stands
                session.choose(cohort)

    def _ended(self, name: str) -> None:
        del self.tasks[name]
        self._session.show_progress(name)
        self._list()

    def _list(self) -> None:
        cohort = self._listed_for = self._session.findings.cohort
        rows = [
            _row(name, own.name, _summary(own), "", "In view" if own is cohort else "")
            for name, own in self._own.items()
        ]
        in_view = None if cohort in self._own.values() else source_of(cohort)
        for name, source in DATASETS.items():
            state = "" if source.present else f"Download {source.size}"
            if name in self.tasks:
                state = "Stop"
            elif source is in_view:
                state = "In view"
            failure = self.failures.get(name, "")
            rows.append(_row(name, source.title, source.summary, _terms(source), state, failure))
        self.contents.rows = "".join(rows)
        self.offer.describe(cohort, in_view)


class Offer(widgets.Box):
    """What the data in view is, and what to bear in mind. On simulated data, the real thing."""

    def __init__(self, menu: DataMenu) -> None:
        self._menu, self.about = menu, text()
        self.excerpt = button("Five real minutes", lambda: menu.choose("excerpt"))
        self.excerpt.tooltip = "They come with the kit, and need no download"
        self.papers = button("", lambda: menu.choose(_PAPERS.name)).add_class("bk-primary")
        self._buttons = box("bk-group", self.excerpt, self.papers)
        super().__init__([self.about, self._buttons], _dom_classes=("bk-offer",))

    def describe(self, cohort: Cohort, source: Dataset | None) -> None:
        show(self._buttons, cohort.simulated)
        if cohort.simulated:
            first = f"<b>These hearts are simulated.</b> The paper's are real: {_PAPERS.summary}."
            second = _terms(_PAPERS)
        else:
            summary = source.summary if source else _summary(cohort)
            first = f"<b>{escape(cohort.name)}:</b> {escape(summary)}."
            second = " ".join(notes_on(cohort)) or (_terms(source) if source else "")
        self.about.value = f"<p>{first}</p><small>{escape(second)}</small>"
        label = "Show the paper's data" if _PAPERS.present else f"Get them ({_PAPERS.size})"
        self.papers.description = "Stop the download" if _PAPERS.name in self._menu.tasks else label


def notes_on(cohort: Cohort) -> list[str]:
    """The cohort's notes, with a count in place of each recording's warning."""
    warnings = sum(note.startswith(WARNING) for note in cohort.notes)
    notes = [note for note in cohort.notes if not note.startswith(WARNING)]
    return notes + ([f"The Cohort view lists {counted(warnings, 'warning')}."] if warnings else [])


def _summary(cohort: Cohort) -> str:
    kind = "made to imitate the paper's" if cohort.simulated else "from your folder"
    return f"{counted(len(cohort), 'labelled recording')} {kind}"


def _terms(source: Dataset) -> str:
    return f"{source.credit}. Licence: {source.licence}."


def _row(name: str, title: str, summary: str, terms: str, state: str, failure: str = "") -> str:
    current = "true" if state == "In view" else "false"
    return (
        f'<button value="{name}" aria-current="{current}"><p><b>{escape(title)}</b> '
        f"{escape(summary)}</p><i>{escape(state)}</i><small>{escape(terms)}</small>"
        f'<small class="bk-worse">{escape(failure)}</small></button>'
    )
