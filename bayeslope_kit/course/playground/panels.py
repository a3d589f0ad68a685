"""The playground's panels: every parameter live, its effect on a cohort, and sweeps."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

import ipywidgets as widgets
import numpy as np

from bayeslope_kit.course.playground import figures as plot
from bayeslope_kit.course.playground import sweeps
from bayeslope_kit.course.playground.workbench import Workbench
from bayeslope_kit.course.shared.designs import as_code, design_choice
from bayeslope_kit.course.shared.operating_points import point_of
from bayeslope_kit.detection import DESIGNS, PAPER, SPECS, STAGES, Parameters, resolve
from bayeslope_kit.evaluation import METHOD_NAMES, METRIC_TITLES
from bayeslope_kit.plots import AxesByName, Canvas, draw_by_phase, draw_shift
from bayeslope_kit.recording import Cohort, InputError, Recording
from bayeslope_kit.ui import Panel, Progress, choice, cohort_choice, compared, documented, slider

_REST_S = 0.4


@documented
def workbench(recording: Recording | None = None, preset: str | Parameters = "paper") -> Workbench:
    """Every parameter, live on `recording` or a built-in one. Its `parameters` are the settings."""
    if not isinstance(recording, Recording | None):
        raise InputError(
            "Give the workbench a recording: bk.read(path) or bk.Recording(signal, fs)."
        )
    return Workbench(recording, resolve(preset))


def _settings(bench: Workbench | None) -> Callable[[], Parameters]:
    if not isinstance(bench, Workbench | None):
        raise InputError("The first argument must be what playground.workbench() returned.")
    return lambda: PAPER if bench is None else bench.parameters


def _cohorts(cohort: Cohort | None) -> widgets.ValueWidget:
    if not isinstance(cohort, Cohort | None):
        raise InputError("The cohort must be what bk.read_cohort(folder) returned.")
    return cohort_choice() if cohort is None else choice("Cohort", {cohort.name: cohort})


def _once_at_rest(action: Callable[[], None]) -> Callable[[], None]:
    """A function that runs `action` when it has not been called for a moment."""
    waiting: list[asyncio.TimerHandle] = []

    def ask() -> None:
        while waiting:
            waiting.pop().cancel()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # no event loop, so no slider is being dragged either
            action()
        else:
            waiting.append(loop.call_later(_REST_S, action))

    return ask


@documented
def cohort_effect(bench: Workbench | None = None, cohort: Cohort | None = None) -> Panel:
    """The workbench's settings on a whole cohort. It follows whenever the controls come to rest."""
    settings = _settings(bench)

    def draw(axes: AxesByName, cohort: Cohort) -> str:
        ours, paper = compared(cohort, settings()), compared(cohort)
        draw_shift(axes["t"], ours, paper)
        draw_by_phase(axes["p"], ours, "f1")
        pairs = [(METHOD_NAMES[d], point_of(ours, d), point_of(paper, d)) for d in DESIGNS]
        figures = "; ".join(
            f"{name} {new.f1:.1f} % ({new.f1 - old.f1:+z.1f}) for {new.energy_mj:.2f} mJ"
            for name, new, old in pairs
        )
        return (
            f"F1, with the change from the paper preset: {figures}. {ours.preset.capitalize()} "
            f"preset; {cohort.provenance}; energy is modelled."
        )

    panel = Panel(
        "On a whole cohort",
        Canvas("tp", (900, 310), width_ratios=(4, 3)),
        draw,
        {"cohort": _cohorts(cohort)},
    )
    if bench is not None:
        bench.followers.append(_once_at_rest(panel.refresh))
    return panel


@documented
def sweep(bench: Workbench | None = None, cohort: Cohort | None = None) -> Panel:
    """F1 and energy as one or two parameters go from end to end, the rest as on the workbench."""
    settings, progress = _settings(bench), Progress()

    def draw(
        axes: AxesByName, cohort: Cohort, first: str, second: str, design: str, steps: int
    ) -> str:
        p = settings()
        values = {name: sweeps.sweep_values(name, steps) for name in (first, second) if name}
        energy_mj, f1 = sweeps.sweep(cohort, p, values, design, progress.over)
        if np.isnan(f1).all():
            raise InputError("None of these settings can be scored: sweep another parameter.")
        for metric, figures, merit in (("f1", f1, f1), ("energy_mj", energy_mj, -energy_mj)):
            ax, now = axes[metric], [getattr(p, name) for name in values]
            if len(values) == 1:
                plot.draw_sweep_line(ax, values[first], now[0], figures, design)
            else:
                plot.draw_sweep_map(ax, list(values.values()), now, figures, merit)
            ax.set(title=METRIC_TITLES[metric], xlabel=SPECS[first].title)
            ax.set_ylabel(SPECS[second].title if len(values) > 1 else METHOD_NAMES[design])
        best = np.unravel_index(np.nanargmax(f1), f1.shape)
        where = ", ".join(f"{n}={v[k]!r}" for (n, v), k in zip(values.items(), best, strict=True))
        gaps = " Where there is no figure, two settings contradict." if np.isnan(f1).any() else ""
        return (
            f"{METHOD_NAMES[design]}: the best F1 here is {f1[best]:.2f} %, for a modelled "
            f"{energy_mj[best]:.2f} mJ, at {where}; {cohort.provenance}.{gaps}\n"
            f"The rest as in {as_code(p)}"
        )

    names = sorted(SPECS, key=lambda name: STAGES.index(SPECS[name].stage))
    options = {f"{SPECS[name].stage}: {SPECS[name].label}": name for name in names}
    controls = {
        "first": choice("Sweep", options, "upper_threshold"),
        "second": choice("Against", {"Nothing": "", **options}),
        "cohort": _cohorts(cohort),
        "design": design_choice(),
        "steps": slider("Steps", 6, 3, 9, on_release=True),
    }
    panel = Panel("Sweep", Canvas([["f1", "energy_mj"]], (900, 340)), draw, controls)
    again = widgets.Button(description="Sweep again", tooltip="With the workbench's settings now")
    again.on_click(lambda _: panel.refresh())
    panel.children = (*panel.children[:-2], widgets.HBox([again, progress]), *panel.children[-2:])
    return panel
