"""What the chip is doing, over time."""

from __future__ import annotations

from matplotlib.axes import Axes

from bayeslope_kit.energy import Energy
from bayeslope_kit.plots._ecg import SpanS
from bayeslope_kit.plots._style import GRID, STATE_COLOURS


def draw_cores(ax: Axes, energy: Energy, span_s: SpanS) -> None:
    """When each core is awake, to scale, except that the thinnest bar is a hairline."""
    timeline = energy.timeline(*span_s)
    for lane, state in enumerate(("fc", "cluster")):
        bars = [(span.start_s, span.duration_s) for span in timeline if span.state == state]
        ax.plot(span_s, (lane, lane), color=GRID, linewidth=1, zorder=0)
        ax.broken_barh(bars, (lane - 0.35, 0.7), color=STATE_COLOURS[state], linewidth=0.8)
    ax.set_yticks((0, 1), ("Small core", "Strong core"))
    ax.set(xlim=span_s, ylim=(1.6, -0.6))
    ax.tick_params(axis="y", length=0)
