"""The playground's panels: every parameter live, its effect on a cohort, and sweeps."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

import ipywidgets as widgets

from bayeslope_kit.course.playground.stepwise import compare_with_pauses
from bayeslope_kit.course.playground.sweeps import SweepPanel
from bayeslope_kit.course.playground.workbench import Workbench
from bayeslope_kit.course.shared.operating_points import point_of
from bayeslope_kit.detection import DESIGNS, PAPER, Parameters, resolve
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison
from bayeslope_kit.plots import AxesByName, Canvas, draw_by_phase, draw_shift
from bayeslope_kit.recording import Cohort, InputError, Recording
from bayeslope_kit.ui import Panel, choice, cohort_choice, compared, documented, errors_shown_in

_REST_S = 0.4


@documented
def workbench(recording: Recording | None = None, preset: str | Parameters = "paper") -> Workbench:
    """Every parameter, live on one recording. The panel's `parameters` are its settings.

    Parameters
    ----------
    recording : Recording, optional
        Your own, beside those on offer.
    preset : {"paper", "robust"} or Parameters
        Where the controls start.
    """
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


def _follow(
    bench: Workbench, panel: Panel, ready: dict[tuple[Cohort, Parameters], Comparison]
) -> None:
    """Once the bench has come to rest, put its comparison in `ready` and redraw the panel.

    The work gives way to the bench's sliders, and is dropped if one moves.
    """
    working: list[asyncio.Task[None]] = []

    async def catch_up() -> None:
        await asyncio.sleep(_REST_S)
        with errors_shown_in(panel.caption):
            asked = panel.values["cohort"], bench.parameters
            ready.clear()
            ready[asked] = await compare_with_pauses(*asked)
            panel.refresh()

    def moved() -> None:
        while working:
            working.pop().cancel()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # no event loop, so no slider is being dragged either
            panel.refresh()
        else:
            working.append(loop.create_task(catch_up()))

    bench.followers.append(moved)


@documented
def cohort_effect(bench: Workbench | None = None, cohort: Cohort | None = None) -> Panel:
    """The workbench's settings on a whole cohort. It follows whenever the controls come to rest.

    Parameters
    ----------
    bench : Panel, optional
        What `workbench` returned. The paper's settings by default.
    cohort : Cohort, optional
        Your own labelled recordings, in place of those on offer.
    """
    settings = _settings(bench)
    ready: dict[tuple[Cohort, Parameters], Comparison] = {}

    def draw(axes: AxesByName, cohort: Cohort) -> str:
        asked = cohort, settings()
        ours, paper = ready[asked] if asked in ready else compared(*asked), compared(cohort)
        draw_shift(axes["t"], ours, paper)
        draw_by_phase(axes["p"], ours, "f1")
        pairs = [(METHOD_NAMES[d], point_of(ours, d), point_of(paper, d)) for d in DESIGNS]
        figures = "; ".join(
            f"{name} {new.f1:.1f} % ({new.f1 - old.f1:+z.1f}) for {new.energy_mj:.2f} mJ"
            for name, new, old in pairs
        )
        return (
            f"F1, with the change from the paper preset: {figures}. {ours.preset.capitalize()} "
            f"preset; {ours.provenance}; energy is modelled."
        )

    panel = Panel(
        "On a whole cohort",
        Canvas("tp", (900, 310), width_ratios=(4, 3)),
        draw,
        {"cohort": _cohorts(cohort)},
    )
    if bench is not None:
        _follow(bench, panel, ready)
    return panel


@documented
def sweep(bench: Workbench | None = None, cohort: Cohort | None = None) -> Panel:
    """F1 and energy as one or two parameters cross a range, the rest as on the workbench.

    Parameters
    ----------
    bench : Panel, optional
        What `workbench` returned. The paper's settings by default.
    cohort : Cohort, optional
        Your own labelled recordings, in place of those on offer.
    """
    return SweepPanel(_settings(bench), _cohorts(cohort))
