"""Figures that more than one notebook shows."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.shared.runs import Run
from bayeslope_kit.evaluation import Study
from bayeslope_kit.plots import (
    FALSE_BEAT,
    MISSED_BEAT,
    AxesByName,
    SpanS,
    draw_beat_lanes,
    draw_ecg,
    draw_marks,
    draw_peaks,
    draw_ratios,
    legend,
    look,
    shade_stretches,
    shade_windows,
    triggered_key,
)

REWARD_BEAT = {**look("reward"), "markersize": 6.5, "linestyle": "none"}


def draw_verdicts(ax: Axes, reward: Run, span_s: SpanS) -> None:
    """The ECG with REWARD's beats and, where there are labels, its errors."""
    recording, peaks, scored = reward.recording, reward.result.peaks, reward.score
    draw_ecg(ax, recording, span_s)
    marks = [("REWARD's beat", peaks, REWARD_BEAT)]
    if scored:
        marks = [("REWARD's beat", np.setdiff1d(peaks, scored.false_beats), REWARD_BEAT)]
        marks += [
            ("missed beat", scored.misses, MISSED_BEAT),
            ("false beat", scored.false_beats, FALSE_BEAT),
        ]
    for label, samples, style in marks:
        draw_marks(ax, recording, samples, span_s, label=label, **style)
    legend(ax)


def draw_designs(axes: AxesByName, found: Study, span_s: SpanS) -> None:
    """The ECG ("e"), REWARD's ratios ("r") and each design's beats ("b"). Needs a trace."""
    adaptive, ecg = found.results["adaptive"], axes["e"]
    draw_ecg(ecg, found.recording, span_s)
    draw_peaks(ecg, found.recording, adaptive, span_s)
    shade_windows(ecg, adaptive, adaptive.triggered, span_s)
    warned = shade_stretches(ecg, adaptive, span_s)
    legend(ecg, [*ecg.get_legend_handles_labels()[0], triggered_key(), *warned])
    draw_ratios(axes["r"], adaptive, span_s)
    draw_beat_lanes(axes["b"], found.results, found.scores, span_s)
    for name, title in zip("erb", ("Adaptive design", "Error test", "Beats"), strict=True):
        axes[name].set_title(title)
        axes[name].tick_params(labelbottom=name == "b")
    axes["b"].set_xlabel("Time (s)")
