"""The frame around the views: their tabs, and where the figures in view come from."""

from __future__ import annotations

import os
from collections.abc import Callable
from html import escape

import ipywidgets as widgets

from bayeslope_kit.dashboard import _words as words
from bayeslope_kit.dashboard._cohort import CohortView
from bayeslope_kit.dashboard._data import DataMenu
from bayeslope_kit.dashboard._overview import Overview
from bayeslope_kit.dashboard._session import Session, View
from bayeslope_kit.dashboard._take_away import TakeAway
from bayeslope_kit.dashboard._watch import Watch
from bayeslope_kit.dashboard._what_if import WhatIf
from bayeslope_kit.dashboard._your_recording import YourRecording
from bayeslope_kit.datasets import DATASETS, default_cohort, open_cohort, simulated_cohort
from bayeslope_kit.recording import Cohort, InputError
from bayeslope_kit.ui import (
    box,
    documented,
    errors_shown_in,
    script,
    segments,
    sentences,
    show,
    stylesheet,
    text,
)

VIEWS: dict[str, Callable[[Dashboard], View]] = {
    "Overview": lambda app: Overview(app.session, app.data.offer),
    "Watch it work": lambda app: Watch(app.session),
    "Cohort": lambda app: CohortView(app.session),
    "What if": lambda app: WhatIf(app.session),
    "Your recording": lambda app: YourRecording(app.session),
    "Take away": lambda app: TakeAway(app.session),
}
_BRAND = (
    '<svg viewBox="0 0 32 32" aria-hidden="true"><rect width="32" height="32" rx="8"/>'
    '<path d="M5 18h6l3-10 4 16 2.5-6h6.5"/></svg>BayeSlope kit'
)


class Dashboard(widgets.Box):
    def __init__(self, cohort: Cohort, *, from_folder: bool = True) -> None:
        """It starts on `cohort`. One `from_folder` gets a row of its own in the menu."""
        self.session: Session = Session(cohort)
        self.views: dict[str, View] = {}
        self.data: DataMenu = DataMenu(self.session, cohort if from_folder else None)
        self.tabs = segments({name: name for name in VIEWS}, "bk-tabs")
        self.badges, self.footer = text("", "bk-badges"), text("", "bk-footer")
        self._main = box("bk-main")
        header = box("bk-header", text(_BRAND, "bk-brand"), self.tabs, self.badges, self.data)
        messages = box("bk-messages", self.session.status, self.session.alert)
        own = (stylesheet(name, "bayeslope_kit.dashboard") for name in ("frame.css", "views.css"))
        unseen = (stylesheet(), stylesheet("upload.css"), *own, script("access.js"))
        parts = (header, self._main, self.footer, messages)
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
                self.views[self.tabs.value] = VIEWS[self.tabs.value](self)
            for view in self.views.values():
                if view is not self.view:
                    view.leave()
            self.view.enter()
            for view in self.views.values():
                show(view, view is self.view)
            self._main.children = tuple(self.views.values())
            self._announce()

    def _announce(self) -> None:
        source = self.view.source
        settings = source.settings
        self.data.announce(source)
        self.badges.value = (
            f"<span>{settings.parameters.name.title()} preset</span>"
            f"<span>Energy: {words.COSTS[settings.costs]}</span>"
        )
        self.footer.value = f"<p>{escape(source.detail)}</p><p>{words.about_energy(settings)}</p>"


@documented
def page() -> widgets.Widget:
    """The whole dashboard, for one visitor."""
    data, fs = (os.environ.get(f"BAYESLOPE_DASHBOARD_{name}") for name in ("DATA", "FS"))
    try:
        cohort = open_cohort(data, float(fs) if fs else None) if data else default_cohort()
        return Dashboard(cohort, from_folder=bool(data) and data not in DATASETS)
    except InputError as error:  # the files have changed since the server started
        app = Dashboard(simulated_cohort(), from_folder=False)
        app.session.alert.value = sentences([f"{error} This is the simulator instead."], "bk-error")
        return app
