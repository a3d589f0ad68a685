"""Controls that show their unit and their usual value with its source."""

from __future__ import annotations

import html
from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets
from traitlets import validate

from bayeslope_kit.detection import PAPER, SPECS, Parameters
from bayeslope_kit.ui._sources import OURS, source_of


class _FloatSlider(widgets.FloatSlider):
    """The page counts in steps and reports 1.7500000000000002, which is not the paper's 1.75."""

    @validate("value")
    def _validate_value(self, proposal: Any) -> float:
        return min(max(round(proposal["value"], 9), self.min), self.max)


def _dressed(control: Any, label: str, note: str = "") -> Any:
    control.description_allow_html = True
    # The page strips <small> from a description, and keeps <em>.
    control.description = html.escape(label) + (f" <em>{html.escape(note)}</em>" if note else "")
    control.tooltip = f"{label} {note}".strip()
    return control.add_class("bk-control")


def slider(
    label: str,
    value: float,
    low: float,
    high: float,
    step: float = 1,
    *,
    unit: str = "",
    paper: float | None = None,
    source: str = "paper",
    on_release: bool = False,
) -> widgets.ValueWidget:
    """Whole numbers if `step` is an int. Use `on_release` for work slower than a drag.

    `paper` is the usual value, shown beside the label. Name its `source` if not the paper.
    """
    kind = widgets.IntSlider if isinstance(step, int) else _FloatSlider
    control = kind(value=value, min=low, max=high, step=step, continuous_update=not on_release)
    if kind is _FloatSlider:
        control.readout_format = f".{len(f'{step:g}'.partition('.')[2])}f"
    if on_release:
        control.add_class("bk-on-release")  # for the benchmark, which times only the others
    note = "" if paper is None else f"{source}: {paper:g}"
    return _dressed(control, f"{label} ({unit})" if unit else label, note)


def choice(label: str, options: Mapping[str, Any], value: Any = None) -> widgets.ValueWidget:
    """A list of `options`, shown by their keys. It starts at `value`, or the first."""
    control = widgets.Dropdown(options=list(options.items()))
    if value is not None:
        control.value = value
    return _dressed(control, label)


def switch(
    label: str, value: bool = False, *, paper: bool | None = None, source: str = "paper"
) -> widgets.ValueWidget:
    note = "" if paper is None else f"{source}: {'on' if paper else 'off'}"
    if source == OURS:
        note = "our addition"
    return _dressed(widgets.Checkbox(value=value, indent=False), label, note)


def parameter(
    name: str, start: Parameters = PAPER, *, on_release: bool = False
) -> widgets.ValueWidget:
    """The control for one field of `Parameters`."""
    spec, value, paper = SPECS[name], getattr(start, name), getattr(PAPER, name)
    source = source_of(name)
    if isinstance(value, bool):
        return switch(spec.label, value, paper=paper, source=source)
    if spec.choices:
        return choice(
            spec.label, {c + (f" ({source})" if c == paper else ""): c for c in spec.choices}, value
        )
    return slider(
        spec.label,
        value,
        spec.low,
        spec.high,
        spec.step,
        unit=spec.unit,
        paper=paper,
        source=source,
        on_release=on_release,
    )


def parameters(*names: str, start: Parameters = PAPER) -> dict[str, widgets.ValueWidget]:
    """Controls keyed by field: `draw(axes, **changes)` can call `start.replace(**changes)`."""
    return {name: parameter(name, start) for name in names}
