"""What the chip is doing, over time."""

from __future__ import annotations

from matplotlib.axes import Axes

from bayeslope_kit.energy import Energy
from bayeslope_kit.plots._ecg import SpanS, draw_bands, name_lanes
from bayeslope_kit.plots._style import STATE_COLOURS


def draw_cores(ax: Axes, energy: Energy, span_s: SpanS) -> None:
    """When each core is awake, to scale, except that the thinnest bar is a hairline."""
    name_lanes(ax, ["Small core", "Strong core"], span_s)
    timeline = energy.timeline(*span_s)
    for lane, state in enumerate(("fc", "cluster")):
        awake = [span for span in timeline if span.state == state]
        starts_s = [span.start_s for span in awake]
        stops_s = [span.start_s + span.duration_s for span in awake]
        style = {"color": STATE_COLOURS[state], "linewidth": 0.8}
        draw_bands(ax, starts_s, stops_s, lane - 0.35, lane + 0.35, **style)
