"""The upload panel, for lesson 10 and the dashboard: open a file, see its beats, save them."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from pathlib import PurePath

import ipywidgets as widgets

from bayeslope_kit.detection import DESIGNS, PRESETS, Result
from bayeslope_kit.evaluation import METHOD_NAMES, Study, study
from bayeslope_kit.io import WARNING, all_warnings, result_annotations, result_csv, result_json
from bayeslope_kit.plots import (
    AxesByName,
    Canvas,
    draw_nothing,
    draw_view,
    draw_whole_rate,
    result_png,
)
from bayeslope_kit.recording import InputError, Recording, counted
from bayeslope_kit.ui._blocks import box, clock, figure, number, sentences, show, text
from bayeslope_kit.ui._controls import choice
from bayeslope_kit.ui._data import provenance
from bayeslope_kit.ui._files import download
from bayeslope_kit.ui._navigator import Navigator
from bayeslope_kit.ui._opener import Opener
from bayeslope_kit.ui._panel import Panel
from bayeslope_kit.ui._scripted import script, stylesheet
from bayeslope_kit.ui._tables import mark, table

_EXPORTS: dict[str, tuple[str, Callable[[Recording, Result], str | bytes]]] = {
    "CSV": (".result.csv", result_csv),
    "JSON": (".result.json", result_json),
    "WFDB": (".qrs", lambda _, result: result_annotations(result)),
    "PNG": (".result.png", result_png),
}


_CAUTION = "Uploads are not kept. This is a teaching kit, not a medical device."


class UploadPanel(Panel):
    """`recording` and `result` are what is in view, for the cells below it to work on."""

    def __init__(
        self, size_px: tuple[int, int] = (900, 400), drawn: Callable[[], None] = lambda: None
    ) -> None:
        self._recording: Recording | None = None
        self._study: Study | None = None
        self._drawn: Callable[[], None] = lambda: None
        self.opener, self.navigator = Opener(self._open), Navigator(self.refresh, 10)
        self.understood, self.figures, self.designs = text(), text("", "bk-figures"), text()
        self._saves = box("bk-saves", text("Save as"), *map(self._save_button, _EXPORTS))
        self._start_with_example()
        controls = {
            "design": choice("Design", {METHOD_NAMES[d]: d for d in DESIGNS}, "adaptive"),
            "preset": choice("Preset", {name.title(): name for name in PRESETS}, "robust"),
        }
        canvas = Canvas([["ecg"], ["beats"], ["rate"]], size_px, height_ratios=(3, 1.15, 1.2))
        super().__init__("Your recording", canvas, self._paint, controls, self.navigator.view)
        self._drawn = drawn
        choices = box("bk-choices", *controls.values(), self._saves)
        source = box("bk-source", self.opener, self.understood)
        findings = (self.figures, self.picture, self.navigator, self.caption, self.designs)
        unseen = stylesheet(), stylesheet("upload.css"), script("access.js")
        self.children = [*unseen, source, box("bk-findings", choices, *findings)]
        self.add_class("bk-upload")

    @property
    def recording(self) -> Recording:
        if self._recording is None:
            raise InputError("No recording is open: choose a file or an example in the panel.")
        return self._recording

    @property
    def result(self) -> Result:
        return self._current(self.controls["preset"].value).results[self.controls["design"].value]

    @property
    def is_open(self) -> bool:
        return self._recording is not None

    def offer(self, recording: Recording) -> None:
        """List it first under Example, and open it unless the user has opened something."""
        self.opener.offer(recording)

    def refresh(self) -> None:
        if hasattr(self, "picture"):  # the first example is opened before there is one
            super().refresh()
            self._drawn()

    def _start_with_example(self) -> None:
        names = [name for name, _ in self.opener.example.options]
        self.opener.suggest(next((name for name in names if "ectopic" in name), names[-1]))

    def _open(self, recording: Recording | None) -> None:
        self._recording, self._study = recording, None
        self.navigator.centre_on(0)
        self.refresh()

    def _current(self, preset: str) -> Study:
        if self._study is None or self._study.results["adaptive"].preset != preset:
            self._study = study(self.recording, PRESETS[preset])
            self.navigator.fit(self.recording.duration_s, self._study.flagged_s, "flagged window")
        return self._study

    def _paint(self, axes: AxesByName, design: str, preset: str, **_: object) -> str:
        found = None
        if self.is_open:
            try:
                found = self._current(preset)
            except InputError as error:
                self.opener.message.value = sentences([str(error)], "bk-error")
        for part in (self.figures, self.navigator, self.designs, self._saves, self.understood):
            show(part, found)
        if found is None:
            draw_nothing(axes, "The ECG appears here once a file has been read.")
            return ""
        span_s = self.navigator.span_s
        draw_view(axes, found, design, span_s, self.navigator.at_s)
        draw_whole_rate(axes["rate"], found, design, span_s)
        self.understood.value = _understood(found.recording, found.results[design])
        self.figures.value, self.designs.value = _figures(found, design), _designs(found)
        return (
            "A window (1.75 s) is flagged when its rhythm looks wrong; BayeSlope then redoes it "
            f"and the one before. {provenance(found.recording)} Energy is modelled, for the "
            f"processor alone. {preset.title()} preset."
        )

    def _save_button(self, label: str) -> widgets.Widget:
        suffix, export = _EXPORTS[label]

        def make() -> tuple[str, str | bytes]:
            return PurePath(self.recording.name).stem + suffix, export(self.recording, self.result)

        return download(label, make, self.opener.message)


def _understood(recording: Recording, result: Result) -> str:
    facts = {
        "Recording": recording.name,
        "Column": recording.channel or "the only one",
        "Rate": f"{recording.fs:g} Hz",
        "Unit": recording.unit or "not stated, and not needed",
        "Length": clock(recording.duration_s),
        "Labels": "none, so no scores" if recording.beats is None else f"{len(recording.beats):,}",
    }
    rows = "".join(f"<dt>{name}</dt><dd>{escape(value)}</dd>" for name, value in facts.items())
    notes = [note for note in recording.notes if not note.startswith(WARNING)]
    return (
        sentences(all_warnings(recording, result), "bk-question")
        + f"<h3>What the reader understood</h3><dl>{rows}</dl>"
        + sentences([" ".join(notes), _CAUTION], "bk-note")
    )


def _figures(found: Study, design: str) -> str:
    result, adaptive = found.results[design], found.results["adaptive"]
    rate_note = "mean" if result.has_heartbeat else "no heartbeat found"
    windows = f"of {counted(len(adaptive.flagged), 'window')}"
    return (
        figure("Heart rate", number(result.heart_rate_bpm, ".0f"), "bpm", rate_note)
        + figure("Beats", f"{len(result.peaks):,}", "", f"in {clock(result.duration_s)}")
        + figure("Flagged", f"{adaptive.flagged.sum():,}", "", windows)
        + figure("Energy", f"{found.energies[design].total_mj:,.2f}", "mJ", "modelled")
    )


def _designs(found: Study) -> str:
    titles = ["Design", "Beats", "Heart rate (bpm)", "BayeSlope runs (%)", "Modelled energy (mJ)"]
    rows = [
        [
            mark(design) + METHOD_NAMES[design],
            f"{len(result.peaks):,}",
            number(result.heart_rate_bpm, ".0f"),
            f"{100 * result.triggered_share:.0f}",
            f"{found.energies[design].total_mj:,.2f}",
            *([number(found.scores[design].f1)] if found.scores else []),
        ]
        for design, result in found.results.items()
    ]
    return table(titles + (["Accuracy, F1 (%)"] if found.scores else []), rows)
