"""A panel with a control for every parameter, built from `SPECS`."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import ipywidgets as widgets

from bayeslope_kit.course.playground.figures import draw_inside
from bayeslope_kit.course.shared.designs import as_code, changes_from, error_counts
from bayeslope_kit.course.shared.figures import draw_designs
from bayeslope_kit.detection import ORDERED_PAIRS, PRESETS, SPECS, STAGES, Parameters
from bayeslope_kit.evaluation import Study, study
from bayeslope_kit.plots import AxesByName, Canvas, SpanS
from bayeslope_kit.recording import Recording
from bayeslope_kit.ui import (
    AVERAGE,
    Panel,
    Viewport,
    choice,
    parameters,
    provenance,
    recording_choice,
    simulated,
)

_VIEW_S, _PART_S = 8, 300


@lru_cache(maxsize=4)
def _study_part(recording: Recording, first_s: int, last_s: int, p: Parameters) -> Study:
    """Five minutes at a time, so that a day-long recording follows a slider too."""
    start, stop = (round(t * recording.fs) for t in (first_s, last_s))
    beats = recording.beats
    if beats is not None:
        beats = beats[(beats >= start) & (beats < stop)] - start
    return study(
        replace(recording, signal=recording.signal[start:stop], beats=beats), p, trace=True
    )


class Workbench(Panel):
    """`parameters` holds its present settings."""

    children: tuple[Any, ...]

    def __init__(self, recording: Recording | None, start: Parameters) -> None:
        self.followers: list[Callable[[], None]] = []
        self._announced = start
        self._fields = parameters(*SPECS, start=start)
        self._tabs = widgets.Tab([self._page(stage) for stage in STAGES], titles=STAGES)
        self._tabs.selected_index = STAGES.index("REWARD")
        general = {
            "recording": recording_choice(recording or simulated(AVERAGE, 2)),
            "preset": choice("Start from", {**PRESETS, start.name: start}, start),
        }
        # Observers run in the order that they are added: these come before the panel's redraw.
        general["preset"].observe(lambda change: self._set(vars(change.new)), "value")
        for smaller, larger in ORDERED_PAIRS:
            self._fields[smaller].observe(partial(self._push, larger, max), "value")
            self._fields[larger].observe(partial(self._push, smaller, min), "value")
        canvas = Canvas("e;i;r;b", (900, 385), height_ratios=(2, 1.8, 1.5, 1.3))
        view = Viewport(_VIEW_S, widest_s=_PART_S)
        super().__init__("Every parameter", canvas, self._paint, general | self._fields, view)
        style, heading, controls, *rest = self.children
        controls.children = tuple(general.values())
        self.children = (style, heading, controls, self._tabs, *rest)
        self._tabs.observe(lambda _: self.refresh(), "selected_index")

    @property
    def parameters(self) -> Parameters:
        values = {name: control.value for name, control in self._fields.items()}
        # A slider's 0.30000000000000004 should still count as the preset's 0.3.
        values |= {name: round(v, 9) for name, v in values.items() if isinstance(v, float)}
        return Parameters(**values)

    def _page(self, stage: str) -> widgets.Box:
        controls = [c for name, c in self._fields.items() if SPECS[name].stage == stage]
        return widgets.Box(controls).add_class("bk-controls")

    def _set(self, values: dict[str, Any]) -> None:
        """Move other controls without drawing. The control that caused this draws next."""
        held, self._held = self._held, True
        try:
            for name in values.keys() & self._fields.keys():
                self._fields[name].value = values[name]
        finally:
            self._held = held

    def _push(self, other: str, keep: Callable[[float, float], float], change: Any) -> None:
        """Of two values that must stay in order, the one being moved pushes the other along."""
        self._set({other: keep(self._fields[other].value, change.new)})

    def _paint(
        self, axes: AxesByName, recording: Recording, preset: Parameters, span_s: SpanS, **_: Any
    ) -> str:
        p, first_s = self.parameters, int(span_s[0] // _PART_S) * _PART_S
        last_s = math.ceil(span_s[1] / _PART_S) * _PART_S
        if p != self._announced:
            self._announced = p
            for follower in self.followers:
                follower()
        found = _study_part(recording, first_s, last_s, p)
        result, span_s = found.results["adaptive"], (span_s[0] - first_s, span_s[1] - first_s)
        draw_designs(axes, found, span_s)
        draw_inside(axes["i"], result, STAGES[self._tabs.selected_index or 0], span_s)
        axes["i"].set_ylabel(recording.unit or "As recorded")
        for name in "eir":
            axes[name].set_xticks([])  # ticks cost more to draw than data does
        axes["b"].xaxis.set_major_formatter(lambda time_s, _: f"{first_s + time_s:.8g}")
        changes = textwrap.shorten(", ".join(changes_from(preset, p)), 56, placeholder=" …")
        axes["b"].set_title(f"Beats: {preset.name} preset, {changes}".removesuffix(", "))
        offset = [f"Counting from {first_s} s:"] if first_s and result.warnings else []
        return (
            f"From {first_s} to {first_s + result.duration_s:.0f} s: {len(result.peaks)} beats, "
            f"{100 * result.triggered_share:.0f} % of windows triggered, a modelled "
            f"{found.energies['adaptive'].per_segment_mj:.2f} mJ per 25 s. {error_counts(found)}"
            f"{' '.join((provenance(recording), *offset, *result.warnings))}\n{as_code(p)}"
        )
