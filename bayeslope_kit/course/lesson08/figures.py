"""Lesson 8: from power and time to energy, battery days and the trade-off with accuracy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from bayeslope_kit.course.lesson08.budget import implied_share, segment_mj
from bayeslope_kit.course.lesson08.challenge import BUDGET_MJ, LEAST_F1
from bayeslope_kit.course.shared.annotations import note
from bayeslope_kit.course.shared.operating_points import Point, point_of
from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.energy import BAYESLOPE_MJ, REWARD_MJ, Span
from bayeslope_kit.evaluation import METHOD_NAMES, METRIC_TITLES, Comparison, published
from bayeslope_kit.plots import ACCENT, COLOURS, FAINT, INK, MUTED, STATE_COLOURS, key, legend, look

_ADAPTIVE, _ENERGY = COLOURS["adaptive"], METRIC_TITLES["energy_mj"]
_PART_COLOURS = {"processor": MUTED, "front end": FAINT, "radio": ACCENT}


def draw_areas(ax: Axes, spans: Sequence[Span]) -> None:
    """A segment's work laid end to end: the area of each rectangle is its energy."""
    for span in spans:
        corner, width_ms = (1000 * span.start_s, 0), 1000 * span.duration_s
        ax.add_artist(
            Rectangle(corner, width_ms, span.power_mw, color=STATE_COLOURS[span.state], lw=0.8)
        )
    for state, name, y in (
        ("fc", "fabric controller", 7.3),
        ("cluster", "cluster", 4.55),
        ("sleep", "asleep", 1.3),
    ):
        part = [span for span in spans if span.state == state]
        time_s, mj = (
            sum(values) for values in zip(*((s.duration_s, s.energy_mj) for s in part), strict=True)
        )
        text = f"{name}\n{part[0].power_mw:.3g} mW × {time_s:.3g} s = {mj:.2f} mJ"
        colour = MUTED if state == "sleep" else STATE_COLOURS[state]
        if state == "sleep":
            note(
                ax,
                615,
                y,
                text.replace(" × ", "\n× ").replace(" = ", "\n= ") + " →",
                colour,
                ha="right",
            )
        else:
            note(ax, 1000 * part[0].start_s + 10, y, text, colour)
    ax.set(xlim=(0, 620), ylim=(0, 8), xlabel="Time, with the work put end to end (ms)")
    ax.set(ylabel="Power (mW)", title="Energy is area")


def draw_share_line(ax: Axes, share: float) -> None:
    """The adaptive design's energy up to a triggered share, between the two fixed designs."""
    for design, mj, x, ha, shift in (
        ("reward", REWARD_MJ, 100, "right", -0.13),
        ("bayeslope", BAYESLOPE_MJ, 0, "left", 0.13),
    ):
        ax.axhline(mj, color=COLOURS[design], linewidth=1)
        note(
            ax, x, mj + shift, f"{METHOD_NAMES[design]} alone (calibrated)", COLOURS[design], ha=ha
        )
    ax.plot((0, 100 * share), (segment_mj(0), segment_mj(share)), color=_ADAPTIVE)
    ax.plot(100 * share, segment_mj(share), **{**look("adaptive"), "ms": 11, "mec": "white"})
    paper_mj = published("energy_mj", "adaptive") or np.nan
    if share >= (paper_share := implied_share(paper_mj)):
        ax.plot(100 * paper_share, paper_mj, "o", color=INK, mfc="white", ms=7, zorder=4)
        text = f"the paper's {paper_mj} mJ\nimplies {100 * paper_share:.0f} %"
        note(ax, 100 * paper_share - 3, paper_mj + 0.18, text, ha="right")
    ax.set(xlim=(-4, 104), ylim=(0, 2.4), xlabel=METRIC_TITLES["triggered_share"], ylabel=_ENERGY)
    ax.set_title("Adaptive design (predicted)")


def draw_device(
    power: Axes, life: Axes, parts_mw: Mapping[str, Mapping[str, float]], days: Sequence[float]
) -> None:
    """What draws the power of each device, and how long its battery then lasts."""
    totals_uw = [1000 * sum(parts.values()) for parts in parts_mw.values()]
    most_uw, most_days = (
        _round_up(1.15 * max(totals_uw)),
        _round_up(1.2 * max(days[: len(DESIGNS)])),
    )
    for lane, (design, parts) in enumerate(parts_mw.items()):
        widths, row = 1000 * np.array(list(parts.values())), (lane - 0.3, 0.6)
        bars = list(zip(np.cumsum(widths) - widths, widths, strict=True))
        power.broken_barh(bars, row, color=[_PART_COLOURS[part] for part in parts], lw=0)
        note(power, totals_uw[lane] + most_uw / 80, lane, f"{totals_uw[lane]:.0f}")
        life.broken_barh([(0, days[lane])], row, color=COLOURS.get(design, FAINT), lw=0)
        text = f"{days[lane]:.0f}" + (" →" if days[lane] > most_days else "")
        note(life, min(days[lane] + most_days / 80, 0.84 * most_days), lane, text, weight="bold")
    names = [METHOD_NAMES.get(design, design) for design in parts_mw]
    power.set_yticks(range(len(names)), names)
    power.set(xlim=(0, most_uw), ylim=(len(names) - 0.4, -0.6), xlabel="Mean power (µW)")
    life.set(xlim=(0, most_days), xlabel="Battery life (days)")
    legend(power, [Patch(color=colour, label=part) for part, colour in _PART_COLOURS.items()])


def _round_up(value: float) -> float:
    """The next of 1, 2, 3, 5, 7, 10, 20 ..., so that an axis seldom moves."""
    decade = 10 ** np.floor(np.log10(value))
    return float(decade * next(step for step in (1, 2, 3, 5, 7, 10) if decade * step >= value))


def draw_tail_curve(ax: Axes, curve: Mapping[float, Point], comparison: Comparison) -> None:
    """Where the adaptive design goes as its tails move, with the designs named."""
    ax.plot(*np.transpose(list(curve.values())), ".-", color=_ADAPTIVE, lw=1, ms=4, zorder=1)
    for design in DESIGNS:
        energy_mj, f1 = point_of(comparison, design)
        y = f1 + 1.3 if design == "reward" else 101.3
        x = energy_mj - 0.03 * (design == "reward")
        ha = "right" if design == "reward" else "center"
        note(ax, x, y, METHOD_NAMES[design], COLOURS[design], ha=ha, weight="bold")
    note(ax, 0.04, 101.3, "↖ better", MUTED)
    lowest = min(comparison.value("f1", "reward", phase) for phase in (*comparison.phases, None))
    ax.set(xlim=(0, 2.3), ylim=(5 * np.floor(min(lowest, 78) / 5), 102.5))
    keys = [
        key("all phases", marker="o", color=MUTED, ms=9),
        key("one phase", marker="o", color=MUTED, ms=5, alpha=0.55),
        key("published", marker="o", color=MUTED, mfc="none"),
        key("tails on the way", marker=".", color=_ADAPTIVE, linestyle="-", lw=1, ms=4),
    ]
    legend(ax, keys)


def draw_attempts(ax: Axes, attempts: Sequence[Point]) -> None:
    """The brief as a corner of the plot. The first attempt is the preset, the last the latest."""
    ax.add_artist(Rectangle((0, LEAST_F1), BUDGET_MJ, 100 - LEAST_F1, color=_ADAPTIVE, alpha=0.15))
    note(
        ax,
        0.03,
        99.8,
        f"the brief: at most {BUDGET_MJ} mJ,\nat least {LEAST_F1} %",
        bbox=None,
        va="top",
    )
    ax.axvline(REWARD_MJ, ymax=0.75, color=COLOURS["reward"], linewidth=0.9, linestyle="--")
    note(ax, REWARD_MJ - 0.02, 96, "no window\ntriggered", COLOURS["reward"], ha="right")
    energy_mj, f1 = np.transpose(attempts)
    f1 = np.maximum(f1, 95.1)  # one that is off the scale waits at its edge
    ax.plot(energy_mj, f1, ".-", color=FAINT, linewidth=0.8)
    ax.plot(energy_mj[0], f1[0], "o", color=INK, mfc="white", ms=8)
    note(ax, energy_mj[0] + 0.04, f1[0], "paper preset", MUTED)
    ax.plot(energy_mj[-1], f1[-1], "o" if attempts[-1].f1 > 95.1 else "v", color=_ADAPTIVE, ms=10)
    ax.set(xlim=(0, 2.3), ylim=(95, 100.15), xlabel=_ENERGY, ylabel=METRIC_TITLES["f1"])
    ax.grid(True)
