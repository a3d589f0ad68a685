"""The playground: a look inside any stage, and sweeps of one or two parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import AutoLocator, ScalarFormatter

from bayeslope_kit.course.shared.annotations import corner, note
from bayeslope_kit.detection import FS_HZ, Result
from bayeslope_kit.plots import (
    ACCENT,
    COLOURS,
    INK,
    MUTED,
    SpanS,
    draw_signal,
    key,
    legend,
    look,
    steady_limits,
)
from bayeslope_kit.recording import Floats


def draw_inside(ax: Axes, result: Result, stage: str, span_s: SpanS) -> None:
    """The signals that one stage works on. Needs `trace=True`."""
    t = result.trace
    assert t is not None
    lines = {"Rel-En": (t.relen, INK)}
    if stage == "Filter":
        lines = {"filtered": (t.filtered, INK)}
    elif stage == "BayeSlope":
        lines = {
            "normalised slope": (t.normalised, COLOURS["bayeslope"]),
            "slope": (t.slope, MUTED),
            "boundary": ((t.high + t.low) / 2, ACCENT),
        }
    keys = [key(name, color=colour, linestyle="-") for name, (_, colour) in lines.items()]
    for values, colour in lines.values():
        draw_signal(ax, values, FS_HZ, span_s, t.time_s[0], color=colour)
    if "Rel-En" in lines:
        style: dict[str, Any] = {"color": COLOURS["reward"], "linewidth": 1.0, "linestyle": "-"}
        for level in (t.upper, t.lower):
            ax.plot(result.window_edges_s, [*level, level[-1]], drawstyle="steps-post", **style)
        keys.append(key("thresholds", **style))
    in_view = (t.time_s >= span_s[0]) & (t.time_s <= span_s[1])
    if stage == "BayeSlope" and np.isnan(t.slope[in_view]).all():
        corner(ax, "no window in view is triggered, so BayeSlope sleeps", MUTED)
    near = (t.time_s >= span_s[0] - 20) & (t.time_s <= span_s[1] + 20)
    ax.set_ylim(*steady_limits(*(values[near] for values, _ in lines.values())))
    ax.set_title(f"Inside: {stage}")
    legend(ax, keys)


def _ticks(values: Sequence[Any]) -> tuple[range, list[str]]:
    def short(value: Any) -> str:
        if isinstance(value, bool):
            return "on" if value else "off"
        return (
            value[:5] + ("." if len(value) > 5 else "") if isinstance(value, str) else f"{value:g}"
        )

    return range(len(values)), list(map(short, values))


def _position(values: Sequence[Any], value: Any) -> float:
    """Where a setting lies among the swept values, which are drawn evenly spaced."""
    if isinstance(value, bool | str):
        return values.index(value)
    return float(np.interp(value, values, range(len(values))))


def draw_sweep_line(
    ax: Axes, values: Sequence[Any], now: Any, figures: Floats, design: str
) -> None:
    ax.plot(figures, **look(design))
    if isinstance(now, bool | str) or values[0] <= now <= values[-1]:
        ax.axvline(_position(values, now), color=ACCENT, linewidth=1, linestyle="--")
        legend(ax, [key("your setting", color=ACCENT, linewidth=1, linestyle="--")])
    ax.set_xticks(*_ticks(values))
    ax.yaxis.set(major_locator=AutoLocator(), major_formatter=ScalarFormatter(useOffset=False))
    ax.set_xlim(-0.5, len(values) - 0.5)
    if np.isfinite(figures).any():
        middle = np.nanmean(figures)  # some range, so that rounding noise is not blown up
        ax.set_ylim(steady_limits(figures, middle + np.array([-0.1, 0.1])))
    else:
        ax.set_autoscaley_on(False)  # the last scale stays until there is a figure
    ax.grid(True, axis="y")


def draw_sweep_map(
    ax: Axes, values: Sequence[Sequence[Any]], now: Sequence[Any], figures: Floats, merit: Floats
) -> None:
    """A cell for each pair of values, darker the higher its `merit` ranks."""
    known = np.isfinite(figures)
    ranks = np.searchsorted(np.sort(merit[known]), merit) / max(known.sum(), 1)
    x, y = (np.arange(len(each) + 1) - 0.5 for each in values)
    shades = np.ma.masked_where(~known, ranks).T
    ax.pcolormesh(x, y, shades, cmap="Greens", vmin=-0.1, vmax=1.9, edgecolors="white")
    for (column, row), figure in np.ndenumerate(figures):
        if known[column, row]:
            text = f"{figure:.{1 if figure >= 10 else 2}f}"
            note(ax, column, row, text, ha="center", bbox=None, fontsize=8)
    left, bottom = (round(at) - 0.5 for at in map(_position, values, now))
    frame = Rectangle((left, bottom), 1, 1, fill=False, edgecolor=ACCENT, linewidth=2, zorder=3)
    ax.add_artist(frame)
    legend(ax, [key("nearest yours", marker="s", mfc="none", mec=ACCENT, mew=1.6, ms=9)])
    ax.set_xticks(*_ticks(values[0]))
    ax.set_yticks(*_ticks(values[1]))
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    ax.grid(False)
