"""Take away: the results, the figure and the settings, as files."""

from __future__ import annotations

from dataclasses import asdict

from bayeslope_kit.dashboard import _words as words
from bayeslope_kit.dashboard._figures import FIGURE_PX, draw_figure
from bayeslope_kit.dashboard._findings import Findings
from bayeslope_kit.dashboard._session import Session, View
from bayeslope_kit.detection import DESIGNS, PRESETS, SPECS
from bayeslope_kit.evaluation import METHOD_NAMES
from bayeslope_kit.io import comparison_csv, read_settings, settings_json
from bayeslope_kit.plots import Canvas
from bayeslope_kit.recording import counted
from bayeslope_kit.ui import DropZone, Files, Picture, box, download, number, table, text

_MOST_LISTED = 1


class TakeAway(View):
    def __init__(self, session: Session) -> None:
        self.message, self.results, self.settings = text("", "bk-message"), text(), text()
        self.picture = Picture(Canvas("a", FIGURE_PX), "The figure, as it will be saved")
        hint = "or drop a settings file here"
        self.drop = DropZone("Load settings", hint, self._load, self.message, accept=".json")
        png = download("Save the figure (PNG)", self._figure, session.alert)
        csv = download("Save the results (CSV)", self._results, session.alert)
        json = download("Save the settings (JSON)", self._settings, session.alert)
        for save in (png, csv, json):
            save.add_class("bk-primary")
        line = (
            "Each file holds what you have set up here, and the results say where they come from."
        )
        about = text(words.card_title("Figure", "For a slide or a report, at print resolution."))
        super().__init__(
            session,
            "bk-take-away",
            text(words.heading("Take it with you.", line), "bk-headline"),
            box("bk-card bk-tall", box("bk-toolbar", about, png), self.picture),
            box("bk-card", self.results, csv),
            box("bk-card", self.settings, json, self.drop, self.message),
        )

    def draw(self) -> None:
        comparison, settings = self.session.findings.comparison, self.source.settings
        self.picture.show(lambda axes: draw_figure(axes["a"], comparison, settings))
        shown = (("f1", ".1f"), ("energy_mj", f".{words.energy_digits(comparison)}f"))
        rows = (
            [METHOD_NAMES[d], *(number(comparison.value(m, d), form) for m, form in shown)]
            for d in DESIGNS
        )
        self.results.value = words.card_title(
            "Results",
            f"The Cohort view's figures, for {counted(len(comparison.cohort), 'recording')}.",
        ) + table(["In total", "F1 (%)", "Energy (mJ per 25 s)"], rows)
        self.settings.value = words.card_title("Settings") + _summary(self.session.findings)

    def leave(self) -> None:
        self.message.value = ""

    def _figure(self) -> tuple[str, bytes]:
        return "bayeslope-figure.png", self.picture.canvas.png(3)

    def _results(self) -> tuple[str, str]:
        return "bayeslope-results.csv", comparison_csv(self.session.with_baselines)

    def _settings(self) -> tuple[str, str]:
        return "bayeslope-settings.json", settings_json(self.session.findings.settings)

    def _load(self, files: Files) -> None:
        self.session.use(read_settings(bytes(files[0][1])))
        self.message.value = (
            '<p class="bk-better" role="status">Loaded. The cohort now follows them.</p>'
        )


def _summary(found: Findings) -> str:
    """The nearest preset, what differs from it, and the device."""
    settings = found.settings
    values = asdict(settings.parameters)
    differences = {
        name: [field for field, value in values.items() if value != getattr(preset, field)]
        for name, preset in PRESETS.items()
    }
    preset, changed = min(differences.items(), key=lambda each: len(each[1]))
    facts = {
        "Preset": preset.title() + (f", with {counted(len(changed), 'change')}" if changed else "")
    }
    for field in changed[:_MOST_LISTED]:
        value = values[field]
        shown = ("off", "on")[value] if isinstance(value, bool) else value
        facts[SPECS[field].label] = f"{shown} {SPECS[field].unit}"
    refused = " (cannot run these)" if found.refusal else ""
    facts["Energy"] = words.COSTS[settings.costs].capitalize() + refused
    facts["Cluster cores"] = str(settings.cluster_cores)
    facts["One core"] = f"{settings.one_core_mw:.1f} mW"
    facts["Battery; sensor, radio"] = f"{settings.battery_mah:g} mAh; {settings.other_draw_mw:g} mW"
    return (
        f"<dl>{''.join(f'<dt>{name}</dt><dd>{value}</dd>' for name, value in facts.items())}</dl>"
    )
