"""Cohort: every figure, by design and phase, beside the paper's."""

from __future__ import annotations

import asyncio

from bayeslope_kit.dashboard import _words as words
from bayeslope_kit.dashboard._baselines import run_baselines
from bayeslope_kit.dashboard._session import Session, View
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison, metric_rows
from bayeslope_kit.plots import AxesByName, Canvas, draw_by_phase, draw_by_recording, method_legend
from bayeslope_kit.recording import Cohort
from bayeslope_kit.ui import (
    Picture,
    box,
    button,
    choice,
    comparison_table,
    errors_shown_in,
    segments,
    show,
    text,
)

_ADD = "Add the baselines"
_PHASES = (
    "<p><b>Phases</b> are 25 s cuts of a cycling test to exhaustion. <b>VT2</b> is where breathing "
    "turns to panting; <b>VO₂max</b> is the peak of oxygen uptake.</p>"
)
_TERMS = (
    "<p><b>Baselines</b> are other people's detectors, GQRS and SleepECG, with no energy model. "
    "A detection within 150 ms of a labelled beat is a hit.</p>"
)


class CohortView(View):
    def __init__(self, session: Session) -> None:
        self.metric = segments({name: metric for metric, (name, _) in words.METRICS.items()})
        self.metric.observe(lambda _: self.refresh(), "value")
        self.cohort = choice("Data", {cohort.name: cohort for cohort in session.cohorts})
        self.cohort.observe(lambda change: session.choose(change.new), "value")
        show(self.cohort, len(session.cohorts) > 1)
        self.add = button(_ADD, self._start_baselines).add_class("bk-primary")
        self.task: asyncio.Task[None] | None = None
        self.headline, self.about = text("", "bk-headline"), text()
        self.table, self.terms = text("", "bk-numbers"), text("", "bk-guide")
        self.picture = Picture(Canvas("a", (540, 462)), "The chosen figure for each design")
        super().__init__(
            session,
            "bk-cohort",
            self.headline,
            box("bk-toolbar", self.metric, self.cohort, self.add),
            box("bk-card", self.about, self.picture),
            box("bk-card", self.table, self.terms),
        )

    def draw(self) -> None:
        comparison, metric = self.session.with_baselines, self.metric.value
        methods = [row.method for row in metric_rows(comparison, metric)]

        def paint(axes: AxesByName) -> None:
            ax = axes["a"]
            if comparison.phases:
                ax.tick_params(axis="x", rotation=0)
                draw_by_phase(ax, comparison, metric, methods, spread=True)
            else:
                draw_by_recording(ax, comparison, metric, methods)
            method_legend(ax, methods)

        self.picture.show(paint)
        self.headline.value = words.heading(_totals(comparison, metric), words.METRICS[metric][1])
        spread = "Spread across subjects", "Large marks pool a phase; each dot is one subject."
        each = "Each recording", "These recordings have no exercise phases."
        self.about.value = words.card_title(*(spread if comparison.phases else each))

        numbers = f'<div class="bk-{metric}">{comparison_table(comparison, metric)}</div>'
        self.table.value = (
            words.card_title("Beside the paper's tables", _caveat(comparison)) + numbers
        )
        self.terms.value = _PHASES * bool(comparison.phases) + _TERMS
        if self.task is None:
            self.add.disabled = done = comparison.cohort in self.session.baselines
            self.add.description = "Baselines added" if done else _ADD

    def _start_baselines(self) -> None:
        if self.task is None:
            self.add.disabled = True
            self.task = asyncio.ensure_future(self._add_baselines(self.session.cohort))

    async def _add_baselines(self, cohort: Cohort) -> None:
        def progress(share: float) -> None:
            self.add.description = f"Running the baselines: {5 * int(20 * share)} %"

        with errors_shown_in(self.session.alert):
            try:
                self.session.baselines[cohort] = await run_baselines(cohort, progress)
            finally:
                self.task, self.add.disabled, self.add.description = None, False, _ADD
            if "bk-hidden" not in self._dom_classes:
                self.refresh()


def _caveat(comparison: Comparison) -> str:
    if comparison.cohort.simulated:
        return "The simulator was shaped after the paper's data, so agreement confirms nothing."
    return "Figures compare only where recordings, labels and settings are the same."


def _totals(comparison: Comparison, metric: str) -> str:
    """The three designs over the whole cohort."""
    if metric == "triggered_share":
        share = comparison.value(metric, "adaptive")
        return (
            f"The adaptive design gives <em>{100 * share:.0f} %</em> of the windows to BayeSlope."
        )
    form = {"energy_mj": "{:.2f} mJ", "timing_mean_ms": "{:+z.1f} ms"}.get(metric, "{:.1f} %")
    ours, *others = (
        form.format(comparison.value(metric, design)).replace("-", "−")
        for design in ("adaptive", "bayeslope", "reward")
    )

    return (
        f"{words.METRICS[metric][0]} is <em>{ours}</em> for the adaptive design, "
        f"{others[0]} for {METHOD_NAMES['bayeslope']} and {others[1]} for {METHOD_NAMES['reward']}."
    )
