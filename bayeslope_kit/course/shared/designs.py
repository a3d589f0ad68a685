"""Controls and pieces of caption for the panels that compare designs and settings."""

from __future__ import annotations

import ipywidgets as widgets

from bayeslope_kit.detection import DESIGNS, PAPER, PRESETS, SPECS, Parameters
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison, Study
from bayeslope_kit.ui import choice, comparison_table, parameter


def design_choice() -> widgets.ValueWidget:
    return choice("Design", {METHOD_NAMES[design]: design for design in DESIGNS}, "adaptive")


def preset_choice(start: str) -> widgets.ValueWidget:
    return choice("Preset", {name.title(): name for name in PRESETS}, start)


def upper_threshold(*, on_release: bool = False) -> widgets.ValueWidget:
    """For a panel with no control for the lower threshold, which it must not pass."""
    control = parameter("upper_threshold", on_release=on_release)
    control.min = PAPER.lower_threshold
    return control


def panel_table(comparison: Comparison, metric: str) -> str:
    """Small enough for a notebook beside the file browser."""
    return f'<div style="font-size: .88em">{comparison_table(comparison, metric)}</div>'


def error_counts(found: Study) -> str:
    """A sentence and a space, or nothing for a recording without labels."""
    counts = ", ".join(f"{METHOD_NAMES[d]} {s.errors}" for d, s in (found.scores or {}).items())
    return f"Missed plus false beats: {counts}. " if counts else ""


def changes_from(start: Parameters, p: Parameters) -> list[str]:
    return [f"{n}={getattr(p, n)!r}" for n in SPECS if getattr(p, n) != getattr(start, n)]


def as_code(p: Parameters) -> str:
    """Python that gives these parameters, from the nearer preset."""
    name = min(PRESETS, key=lambda name: len(changes_from(PRESETS[name], p)))
    changes = ", ".join(changes_from(PRESETS[name], p))
    return f"bk.{name.upper()}" + (f".replace({changes})" if changes else "")
