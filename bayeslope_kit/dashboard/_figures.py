"""The figures that only the dashboard shows: battery life, and the one to take away."""

from __future__ import annotations

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.dashboard._highlights import days, life_gained_percent
from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison
from bayeslope_kit.io import DEVICE_RANGES, Settings
from bayeslope_kit.plots import COLOURS, INK, draw_tradeoff, label_at, look
from bayeslope_kit.recording import PHASES, counted

FIGURE_PX = (860, 490)


def draw_battery_days(ax: Axes, comparison: Comparison, settings: Settings) -> None:
    """The whole device's life under each design."""
    device = settings.battery_mah, settings.other_draw_mw
    lives = [days(comparison.value("energy_mj", design), *device) for design in DESIGNS]
    ax.barh(range(len(lives)), lives, 0.6, color=[COLOURS[design] for design in DESIGNS])
    for lane, life in enumerate(lives):
        label_at(ax, f"{life:,.1f} days", (life, lane), (5, 0), ha="left", color=INK)
    ax.set_yticks(range(len(lives)), [METHOD_NAMES[design] for design in DESIGNS])
    ax.set(xlim=(0, 1.45 * max(lives)), ylim=(len(lives) - 0.4, -0.6), xticks=[])
    ax.tick_params(axis="y", length=0)
    ax.spines["bottom"].set_visible(False)


def draw_life_gained(ax: Axes, comparison: Comparison, other_draw_mw: float) -> None:
    """How the rest of the device's draw dilutes what the adaptive design gains."""
    most_mw, colour = DEVICE_RANGES["other_draw_mw"][1], COLOURS["adaptive"]
    draw_mw = most_mw * np.linspace(0, 1, 100) ** 2
    curve = np.asarray(life_gained_percent(comparison, draw_mw))
    gain = float(life_gained_percent(comparison, other_draw_mw))
    ax.fill_between(draw_mw, curve, color=colour, alpha=0.12, linewidth=0)
    ax.plot(draw_mw, curve, color=colour, linewidth=1.6)
    ax.plot(other_draw_mw, gain, **look("adaptive"), ms=9, mec="white", clip_on=False)
    side = -1 if other_draw_mw > 0.8 * most_mw else 1
    style = {"ha": "left" if side > 0 else "right", "color": INK, "weight": "bold"}
    label_at(ax, f"{gain:+z.1f} %", (other_draw_mw, gain), (6 * side, 9), **style)
    top = 20 * math.ceil(max(curve.max(), 1) / 18)
    ax.set(xlim=(0, most_mw), ylim=(0 if curve.min() > -0.5 else 5 * (curve.min() // 5), top))
    ax.set(xlabel="Rest of the device (mW)", ylabel="Longer life (%)")
    ax.grid(True, axis="y")


def draw_figure(ax: Axes, comparison: Comparison, cluster_cores: int) -> None:
    """The energy–accuracy plot with all that it needs to stand alone on a slide."""
    draw_tradeoff(ax, comparison)
    ax.set_title("Accuracy against energy", fontsize=13, pad=56)
    cores = counted(cluster_cores, "cluster core")
    origin = f"F1 {comparison.cohort.provenance}; {comparison.preset} preset."
    phases = ", ".join(f"{phase} {PHASES[phase - 1]}" for phase in comparison.phases)
    notes = [
        *textwrap.wrap(origin, 115, max_lines=1, placeholder="…"),
        f"Energy modelled for the Mr.Wolf processor alone, with {cores}.",
        (f"Small marks are the exercise phases: {phases}." if phases else ""),
    ]
    label_at(ax, "\n".join(notes), (0, ax.get_ylim()[1]), (0, 28), ha="left", linespacing=1.5)
