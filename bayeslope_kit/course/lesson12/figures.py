"""Figures of lesson 12."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit import plots
from bayeslope_kit.course.lesson12.check_minimum import BUDGET
from bayeslope_kit.course.lesson12.minimum_costs import BLOCKS, NAIVE, REMEMBERED
from bayeslope_kit.evaluation import Score
from bayeslope_kit.plots import COLOURS, ERROR, MUTED, AxesByName, SpanS
from bayeslope_kit.recording import Ints, Recording

_LOOKS: dict[str, dict[str, Any]] = {
    NAIVE: {"color": MUTED, "marker": "s"},
    REMEMBERED: {"color": COLOURS["reward"], "marker": "^"},
    BLOCKS: {"color": COLOURS["bayeslope"], "marker": "o"},
}
_STRETCHES = 60


def draw_costs(ax: Axes, costs: Mapping[str, Mapping[int, float]], width: int) -> None:
    """A curve for each method, with a marker at the chosen width."""
    for method, cycles in costs.items():
        widths = list(cycles)
        marked = [widths.index(width)]
        ax.plot(
            widths, list(cycles.values()), label=method, markevery=marked, ms=8, **_LOOKS[method]
        )
    ax.axhline(BUDGET, color=plots.INK, linestyle=":", linewidth=1, label="budget")
    ax.set(xlim=(0, 155), ylim=(10, 2500), yscale="log")
    ax.set(xlabel="Width of the window (samples)", ylabel="Cycles a sample")
    ticks = [10, 30, 100, 300, 1000]
    ax.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
    ax.set_yticks([], minor=True)
    plots.legend(ax)


def draw_beats(
    axes: AxesByName, recording: Recording, peaks: Ints, score: Score, span_s: SpanS
) -> None:
    """The firmware's beats on the ECG, and below it where in the whole recording it errs."""
    ecg, whole = axes["ecg"], axes["whole"]
    plots.draw_ecg(ecg, recording, span_s, color=plots.INK, linewidth=0.9)
    for label, samples, look in (
        ("beat", np.setdiff1d(peaks, score.false_beats), plots.look("bayeslope")),
        ("false beat", score.false_beats, plots.FALSE_BEAT),
        ("missed beat", score.misses, plots.MISSED_BEAT),
    ):
        plots.draw_marks(ecg, recording, samples, span_s, label=label, **look)
    ecg.set_xlim(*span_s)
    plots.legend(ecg)

    errors_s = np.concatenate([score.false_beats, score.misses]) / recording.fs
    counts, edges_s = np.histogram(errors_s, _STRETCHES, (0, recording.duration_s))
    per_second = counts / np.diff(edges_s)
    whole.stairs(per_second, edges_s, fill=True, color=ERROR)
    whole.axvspan(*span_s, color=plots.ACCENT, alpha=0.2, linewidth=0)
    whole.set(xlim=(0, recording.duration_s), ylim=(0, max(3, np.ceil(per_second.max()))))
    whole.set(xlabel="Time (s)", ylabel="Errors (1/s)")
