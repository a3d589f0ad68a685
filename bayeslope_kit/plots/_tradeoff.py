"""Accuracy against energy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison, energy_saved_percent
from bayeslope_kit.plots._style import COLOURS, FAINT, INK, MUTED, key, look
from bayeslope_kit.recording import PHASES, Floats

_NAME_PX = 88  # the room that a design's name takes
_ARROW: dict[str, Any] = {"arrowstyle": "-|>", "color": MUTED, "lw": 1, "shrinkA": 8, "shrinkB": 8}


def _point(comparison: Comparison, design: str, phase: int | None = None) -> Floats:
    return np.array([comparison.value(metric, design, phase) for metric in ("energy_mj", "f1")])


def label_at(ax: Axes, text: str, at: Any, offset_pt: tuple[float, float], **style: Any) -> None:
    style = {"ha": "center", "va": "center", "color": MUTED, **style}
    ax.annotate(text, at, offset_pt, textcoords="offset points", annotation_clip=False, **style)


def _frame(ax: Axes, points: Floats) -> None:
    """Round limits, with room above 100 % for the names."""
    low = 5 * math.floor(np.nanmin([*points[:, 1], 96]) / 5 - 0.3)
    most_mj = np.nanmax(points[:, 0])
    step_mj = 0.5 if most_mj > 0.9 else 0.1
    right = step_mj * math.ceil(1.15 * most_mj / step_mj)
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, 100)
    ax.set_yticks([tick for tick in ticks if max(low, 0) <= tick <= 100])
    ax.set(xlim=(0, right), ylim=(low, 100 + 0.2 * (100 - low)))
    ax.set(xlabel="Modelled energy (mJ per 25 s)", ylabel="Accuracy, F1 (%)")
    ax.grid(True, axis="y")


def _spread_out(positions: Floats, least: float) -> Floats:
    """Move crowded labels apart, keeping their order."""
    order, steps = np.argsort(positions), least * np.arange(len(positions))
    packed = positions[order] - steps
    pushed_up, pushed_down = (
        np.maximum.accumulate(packed),
        np.minimum.accumulate(packed[::-1])[::-1],
    )
    moved = np.empty(len(positions))
    moved[order] = (pushed_up + pushed_down) / 2 + steps
    return moved


def _number_phases(ax: Axes, each: dict[str, Floats], phases: Sequence[int]) -> None:
    """A row of numbers under the adaptive design's marks, and a column beside REWARD's."""
    width, height = np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)
    reward, adaptive = each["reward"][:-1], each["adaptive"][:-1]
    room_px = ax.bbox.width * (adaptive[:, 0].min() - reward[:, 0].max()) / width
    named = room_px > 1.6 * _NAME_PX
    row_x, row_y = _spread_out(adaptive[:, 0], 0.03 * width), adaptive[:, 1].min() - 0.09 * height
    column_x = reward[:, 0].mean() + (0.04 if named else -0.04) * width
    column_y = _spread_out(reward[:, 1], 0.06 * height)
    for n, phase in enumerate(phases):
        below, beside = (row_x[n], row_y), (column_x, column_y[n])
        for point, place in ((adaptive[n], below), (reward[n], beside)):
            ax.plot(*np.transpose([point, place]), color=FAINT, linewidth=0.6, zorder=1)
        label_at(ax, str(phase), below, (0, -6), size=8.5)
        if named:
            label_at(ax, f"{phase} {PHASES[phase - 1]}", beside, (3, 0), ha="left", size=8.5)
        else:
            label_at(ax, str(phase), beside, (-5, 0), size=8.5)


def _name_designs(ax: Axes, points: Floats) -> None:
    """Large marks, with their names along the top where they cannot collide with anything."""
    top = ax.get_ylim()[1]
    right = ax.get_xlim()[1]
    room = right * _NAME_PX / ax.bbox.width
    x = _spread_out(points[:, 0], room)
    x -= max(x.max() + 0.45 * room - right, 0)
    for design, point, name_x in zip(DESIGNS, points, x, strict=True):
        colour, foot = COLOURS[design], (name_x, 100 + 0.5 * (top - 100))
        ax.plot(*np.transpose([point, foot]), color=colour, linewidth=0.7, alpha=0.45, zorder=1)
        ax.plot(*point, **look(design), markersize=13, mec="white", mew=1.2, zorder=4)
        label_at(ax, METHOD_NAMES[design], foot, (0, 8), color=colour, size=10, weight="bold")


def draw_tradeoff(ax: Axes, comparison: Comparison, phase: int | None = None) -> None:
    """A large mark for each design, among small ones for every phase, or else every recording."""
    phases = comparison.phases if len(comparison.cohort) > 1 else ()
    each = {d: np.array([_point(comparison, d, p) for p in (*phases, None)]) for d in DESIGNS}
    if not phases:
        for design in DESIGNS:
            recordings = [(o.energy_mj, o.score.f1) for o in comparison.select(design)]
            each[design] = np.concatenate([recordings, each[design]])
    # The phases' numbers, and then the arrow, go under the adaptive design's lowest mark.
    lowest = np.fmin.reduce(each["adaptive"][:, 1]) if phases else 100.0
    _frame(ax, np.concatenate([*each.values(), [(0, max(100 - 1.65 * (100 - lowest), 0))]]))
    small: dict[str, Any] = (
        {"ms": 6, "alpha": 0.5, "zorder": 5} if phases else {"ms": 4.5, "alpha": 0.35}
    )
    for design, points in each.items():
        ax.plot(*points[:-1].T, **look(design), linestyle="none", mew=0, **small)
    if phases:
        _number_phases(ax, each, phases)
    chosen = np.array([_point(comparison, design, phase) for design in DESIGNS])
    _name_designs(ax, chosen)
    _mark_saving(ax, chosen[1], chosen[2], energy_saved_percent(comparison, phase), lowest)


def _mark_saving(
    ax: Axes, always: Floats, adaptive: Floats, saved_percent: float, lowest: float
) -> None:
    if not saved_percent >= 3:
        return
    low, high = ax.get_ylim()
    y = min(min(always[1], adaptive[1]) - 0.36 * (high - low), lowest - 0.22 * (high - low))
    y = max(y, low + 0.12 * (high - low))
    for design, point in (("bayeslope", always), ("adaptive", adaptive)):
        ax.plot([point[0]] * 2, [point[1], y], ":", color=COLOURS[design], linewidth=0.9, zorder=1)
    arrow = _ARROW | {"color": INK, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (adaptive[0], y), (always[0], y), arrowprops=arrow)
    middle = ((always[0] + adaptive[0]) / 2, y)
    style = {"color": INK, "weight": "bold", "bbox": {"fc": "white", "lw": 0, "pad": 1}}
    label_at(ax, f"{saved_percent:.0f} % less energy", middle, (0, -11), **style)


def draw_shift(ax: Axes, comparison: Comparison, reference: Comparison) -> None:
    """Where each design is now, and where it was under the reference's settings."""
    now, before = (np.array([_point(c, d) for d in DESIGNS]) for c in (comparison, reference))
    _frame(ax, np.concatenate([now, before]))
    size = np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)
    for design, new, old in zip(DESIGNS, now, before, strict=True):
        ax.plot(*old, **look(design), markersize=10, mfc="white", zorder=2)
        if np.hypot(*((new - old) / size)) > 0.07:
            ax.annotate("", new, old, arrowprops=_ARROW)
    _name_designs(ax, now)
    hollow = key("with the paper preset", marker="o", color=MUTED, mfc="white", markersize=8)
    ax.legend(handles=[hollow], loc="lower right")
