"""The frame around the views: their tabs, and where the figures in view come from."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from html import escape

import ipywidgets as widgets

from bayeslope_kit.dashboard._cohort import CohortView
from bayeslope_kit.dashboard._overview import Overview
from bayeslope_kit.dashboard._session import Session, View
from bayeslope_kit.dashboard._take_away import TakeAway
from bayeslope_kit.dashboard._watch import Watch
from bayeslope_kit.dashboard._what_if import WhatIf
from bayeslope_kit.dashboard._your_recording import YourRecording
from bayeslope_kit.io import read_cohort
from bayeslope_kit.recording import Cohort, InputError
from bayeslope_kit.ui import (
    box,
    cohorts,
    documented,
    errors_shown_in,
    script,
    segments,
    sentences,
    show,
    stylesheet,
    text,
)

VIEWS: dict[str, Callable[[Session], View]] = {
    "Overview": Overview,
    "Watch it work": Watch,
    "Cohort": CohortView,
    "What if": WhatIf,
    "Your recording": YourRecording,
    "Take away": TakeAway,
}
_BRAND = (
    '<svg viewBox="0 0 32 32" aria-hidden="true"><rect width="32" height="32" rx="8"/>'
    '<path d="M5 18h6l3-10 4 16 2.5-6h6.5"/></svg>BayeSlope kit'
)


class Dashboard(widgets.Box):
    def __init__(self, offered: Sequence[Cohort]) -> None:
        self.session, self.views = Session(offered), dict[str, View]()
        self.tabs = segments({name: name for name in VIEWS}, "bk-tabs")
        self.badges, self.footer = text("", "bk-badges"), text("", "bk-footer")
        self._main = box("bk-main")
        header = box("bk-header", text(_BRAND, "bk-brand"), self.tabs, self.badges)
        parts = (header, self._main, self.footer, self.session.alert)
        own = (stylesheet(name, "bayeslope_kit.dashboard") for name in ("frame.css", "views.css"))
        unseen = (stylesheet(), stylesheet("upload.css"), *own, script("access.js"))
        super().__init__([*unseen, *parts], _dom_classes=("bk-app",))
        self.session.changed, self.session.announce = lambda: self.view.enter(), self._announce
        self.tabs.observe(lambda _: self._open(), "value")
        self._open()

    @property
    def view(self) -> View:
        return self.views[self.tabs.value]

    def _open(self) -> None:
        self.session.alert.value = ""
        with errors_shown_in(self.session.alert):
            if self.tabs.value not in self.views:
                self.views[self.tabs.value] = VIEWS[self.tabs.value](self.session)
            self.view.enter()
            for view in self.views.values():
                if view is not self.view:
                    view.leave()
                show(view, view is self.view)
            self._main.children = tuple(self.views.values())
            self._announce()

    def _announce(self) -> None:
        source = self.view.source
        name = escape(source.name)
        cores = 1 if isinstance(self.view, YourRecording) else self.session.settings.cluster_cores
        model = "Energy modelled" + (f", {cores} cores" if cores > 1 else "")
        data = (
            ("bk-simulated", "Simulated data")
            if source.simulated
            else ("bk-real", f"Real data: {name}" if name else "No data")
        )
        self.badges.value = (
            f'<span class="{data[0]}" title="{name}">{data[1]}</span>'
            f"<span>{model}</span><span>{source.preset.title()} preset</span>"
        )
        self.footer.value = (
            f"{escape(source.detail)} Energy is a model of the Mr.Wolf chip, not a measurement."
        )


def _offered() -> tuple[Cohort, ...]:
    """The folder that `bayeslope dashboard --data` names, or else the kit's own cohorts."""
    folder, fs = (os.environ.get(f"BAYESLOPE_DASHBOARD_{name}") for name in ("DATA", "FS"))
    return (read_cohort(folder, float(fs) if fs else None),) if folder else cohorts()


@documented
def page() -> widgets.Widget:
    """The whole dashboard, for one visitor."""
    try:
        return Dashboard(_offered())
    except InputError as error:  # the folder was readable when the server started
        return text(sentences([str(error)], "bk-error"))
