"""The figures that only the dashboard shows."""

from __future__ import annotations

import math
import textwrap
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.dashboard import _words as words
from bayeslope_kit.dashboard._highlights import days, life_gained_percent
from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.energy import SEGMENT_S
from bayeslope_kit.evaluation import (
    METHOD_NAMES,
    METRIC_TITLES,
    Comparison,
    Outcome,
    Score,
    Study,
    metric_rows,
)
from bayeslope_kit.io import DEVICE_RANGES, WARNING, Settings
from bayeslope_kit.plots import COLOURS, INK, draw_tradeoff, label_at, look
from bayeslope_kit.recording import PHASES

FIGURE_PX = (860, 470)
_CAPTION_LINES, _STRETCHES = 6, 10


def draw_battery_days(ax: Axes, comparison: Comparison, settings: Settings) -> None:
    """The whole device's life under each design."""
    device = settings.battery_mah, settings.other_draw_mw
    lives = [days(comparison.value("energy_mj", design), *device) for design in DESIGNS]
    shares = np.divide(lives, max(lives))  # new limits would have every x axis drawn again
    ax.barh(range(len(lives)), shares, 0.6, color=[COLOURS[design] for design in DESIGNS])
    for lane, life in enumerate(lives):
        label_at(ax, f"{life:,.1f} days", (shares[lane], lane), (5, 0), ha="left", color=INK)
    ax.set_yticks(range(len(lives)), [METHOD_NAMES[design] for design in DESIGNS])
    ax.set(xlim=(0, 1.45), ylim=(len(lives) - 0.4, -0.6), xticks=[])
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
    step = 20 if curve.max() > 9 else 5
    top = step * math.ceil(max(curve.max(), 1) / (0.9 * step))
    ax.set(xlim=(0, most_mw), ylim=(0 if curve.min() > -0.5 else 5 * (curve.min() // 5), top))
    ax.set(xlabel="Sensor and radio (mW)", ylabel="Longer life (%)")
    ax.grid(True, axis="y")


def draw_figure(ax: Axes, comparison: Comparison, settings: Settings) -> None:
    """The energy–accuracy plot with all that it needs to stand alone on a slide."""
    draw_tradeoff(ax, comparison)
    cohort = comparison.cohort
    phases = ", ".join(f"{phase} {PHASES[phase - 1]}" for phase in comparison.phases)
    marks = f"the exercise phases: {phases}" if phases else "the recordings"
    paragraphs = [
        f"{comparison.preset.title()} preset. {words.about_scores(comparison)}",
        words.about_energy(settings),
        f"Small marks are {marks}." if len(cohort) > 1 else "",
        *(note for note in cohort.notes if not note.startswith(WARNING)),
    ]
    lines = textwrap.wrap(
        " ".join(filter(None, paragraphs)), 128, max_lines=_CAPTION_LINES, placeholder="…"
    )
    # Room for the most lines, so that other data does not change the layout.
    ax.set_title("Accuracy against energy", fontsize=13, pad=13 * _CAPTION_LINES + 12)
    style = {"ha": "left", "va": "top", "linespacing": 1.4, "size": 8.5}
    label_at(ax, "\n".join(lines), (0, ax.get_ylim()[1]), (0, 13 * _CAPTION_LINES + 4), **style)


def draw_by_stretch(ax: Axes, comparison: Comparison, metric: str, study: Study) -> None:
    """A metric through a cohort's only recording, which `study` is of."""
    edges_s = np.linspace(0, study.recording.duration_s, _STRETCHES + 1)
    unit, unit_s = ("s", 1) if edges_s[-1] < 240 else ("min", 60)
    middles = (edges_s[:-1] + edges_s[1:]) / 2 / unit_s
    for method in (row.method for row in metric_rows(comparison, metric)):
        (outcome,) = comparison.select(method)
        values = [_within(outcome, metric, study, *span_s) for span_s in pairwise(edges_s)]
        ax.plot(middles, values, **look(method), ms=7, mec="white", mew=0.6, clip_on=False)
    ax.set(xlim=(0, edges_s[-1] / unit_s), xlabel=f"Time ({unit})", ylabel=METRIC_TITLES[metric])
    ax.grid(True, axis="y")


def _within(outcome: Outcome, metric: str, study: Study, start_s: float, stop_s: float) -> float:
    if metric == "energy_mj":
        before_mj, after_mj = (study.spent_mj(outcome.method, t) for t in (start_s, stop_s))
        return (after_mj - before_mj) * SEGMENT_S / (stop_s - start_s)
    if metric == "triggered_share":
        edges_s, triggered = study.window_edges_s, study.results[outcome.method].triggered
        shares = np.diff(edges_s.clip(start_s, stop_s)) / (stop_s - start_s)
        return 100 * float(shares @ triggered)
    fs, s = study.recording.fs, outcome.score
    hits, false, missed = (
        (start_s * fs <= beats) & (beats < stop_s * fs)
        for beats in (s.hits, s.false_beats, s.misses)
    )
    part = Score(s.hits[hits], s.false_beats[false], s.misses[missed], s.offsets_ms[hits])
    return float(getattr(part, metric))
