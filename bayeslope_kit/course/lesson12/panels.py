"""Panels of lesson 12: the firmware lab."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import ipywidgets as widgets

from bayeslope_kit import firmware
from bayeslope_kit.course.lesson12.c_checks import COUNTED
from bayeslope_kit.course.lesson12.check_design import allowed
from bayeslope_kit.course.lesson12.check_minimum import WIDTH
from bayeslope_kit.course.lesson12.figures import draw_beats, draw_costs
from bayeslope_kit.course.lesson12.minimum_costs import NAIVE, WIDTHS, cycles_by_width, methods
from bayeslope_kit.course.lesson12.signals import signals
from bayeslope_kit.evaluation import Score, scored
from bayeslope_kit.plots import AxesByName, Canvas, SpanS
from bayeslope_kit.recording import Recording
from bayeslope_kit.ui import (
    Panel,
    Viewport,
    choice,
    documented,
    provenance,
    recording_choice,
    slider,
)


@documented
def sliding_minimum() -> Panel:
    """The cycles of three ways to a sliding minimum, by its width and by the signal."""

    def draw(axes: AxesByName, signal: str, width: int) -> str:
        costs = {method: cycles_by_width(method, signal) for method in methods()}
        draw_costs(axes["a"], costs, width)
        each = "; ".join(f"{method}, {cycles[width]:,.0f}" for method, cycles in costs.items())
        lacking = "" if NAIVE in costs else " The naive search needs the extra “chip”."
        return f"Cycles a sample on the fabric controller: {each}. {COUNTED}{lacking}"

    controls = {
        "signal": choice("Signal", {name[0].upper() + name[1:]: name for name in signals()}),
        "width": slider("Width", WIDTH, WIDTHS[0], WIDTHS[-1], WIDTHS.step, unit="samples"),
    }
    return Panel("Three ways to the same minimum", Canvas("a", (900, 340)), draw, controls)


@documented
def centroid_updates() -> Panel:
    """BayeSlope in 32-bit integers on the emulated core, with and without the overflow."""
    updates = choice("Update", {"The exact mean": False, "(c·n + v) / (n + 1)": True})
    return _beats("BayeSlope with no float", {"design": "bayeslope"}, overflow=updates)


@documented
def your_firmware(choices: Mapping[str, Any] | None = None) -> Panel:
    """The beats and the energy of your answer to the design challenge, on any recording.

    Parameters
    ----------
    choices : dict, optional
        Any of `design`, `preset` and `code`, as `firmware.run` takes them.
    """
    return _beats("Your firmware" if choices else "The kit's firmware", choices or {})


def _beats(title: str, choices: Mapping[str, Any], **controls: widgets.ValueWidget) -> Panel:
    """The integer build on a recording. Each control is a further argument of `firmware.run`."""

    @lru_cache(maxsize=8)
    def outcome(recording: Recording, **more: Any) -> tuple[firmware.Run, Score]:
        run = firmware.run(recording, build="integer", **allowed(choices), **more)
        return run, scored(run.peaks, recording)

    def draw(axes: AxesByName, recording: Recording, span_s: SpanS, **more: Any) -> str:
        run, score = outcome(recording, **more)
        draw_beats(axes, recording, run.peaks, score, span_s)
        return (
            f"F1 {score.f1:.1f} %: {len(score.misses):,} missed and {len(score.false_beats):,} "
            f"false. {provenance(recording)}\n{run.cycles / run.samples:,.0f} cycles a sample, and "
            f"{run.energy.per_segment_mj:.3f} mJ a segment. {COUNTED}"
        )

    recordings = recording_choice()
    recordings.choose(next(name for name in recordings.options if name.startswith("Real excerpt")))
    controls = {"recording": recordings, **controls}
    canvas = Canvas([["ecg"], ["whole"]], (900, 380), height_ratios=(3, 1))
    return Panel(title, canvas, draw, controls, Viewport(12))
