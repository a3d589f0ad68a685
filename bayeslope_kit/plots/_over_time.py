"""Following one recording through time: a view of a few seconds, and where it lies in the whole."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, MaxNLocator

from bayeslope_kit.datasets import REST_S, VO2MAX_S, VT2_S
from bayeslope_kit.evaluation import METHOD_NAMES, TOLERANCE_S, Study
from bayeslope_kit.plots._canvas import AxesByName
from bayeslope_kit.plots._chip import draw_cores
from bayeslope_kit.plots._ecg import (
    SpanS,
    beats_by_finder,
    draw_bands,
    draw_beat_lanes,
    draw_ecg,
    draw_heart_rate,
    draw_peaks,
    draw_ratios,
    in_view,
    shade_stretches,
    shade_windows,
    triggered_key,
)
from bayeslope_kit.plots._style import (
    ABOVE_AXES,
    ACCENT,
    COLOURS,
    ERROR,
    ERROR_FILL,
    GRID,
    INK,
    MUTED,
    key,
    legend,
    look,
)

_TEST_STAGES = {"Rest": 0.0, "Harder every 3 min": REST_S, "Past VT2": VT2_S, "Recovery": VO2MAX_S}
_WIDEST_NOTED_S = 40  # beyond this, single beats cannot be told apart
_BEAT_KEYS = [key(f"{METHOD_NAMES[d]}'s beat", **look(d)) for d in ("reward", "bayeslope")]


def _title(ax: Axes, title: str) -> None:
    """A title that never changes, and so can stay in the picture that the canvas reuses."""
    ax.set_title(title).set_gid(ABOVE_AXES)


def draw_rescue(axes: AxesByName, study: Study, span_s: SpanS) -> None:
    """The idea, for someone who has never seen an ECG. Needs the axes "ecg" and "beats"."""
    ecg, lanes, recording = axes["ecg"], axes["beats"], study.recording
    result = study.results["adaptive"]
    draw_ecg(ecg, recording, span_s, linewidth=1.1)
    part = recording.signal[round(span_s[0] * recording.fs) : round(span_s[1] * recording.fs)]
    part = np.append(part[np.isfinite(part)], [] if np.isfinite(part).any() else [0])
    low, height = part.min(), np.ptp(part) or 1.0
    ecg.set(ylim=(low - 0.04 * height, low + 1.45 * height), yticks=[])
    draw_beat_lanes(
        lanes, {d: study.results[d] for d in ("reward", "adaptive")}, study.scores, span_s
    )
    if keys := lanes.get_legend():  # the notes say the same
        keys.set_visible(False)
    for ax in (ecg, lanes):
        shade_windows(ax, result, result.triggered, span_s, joined=True)
        ax.spines[:].set_visible(False)
        ax.set_xticks([])
    shade_stretches(ecg, result, span_s)
    _name_stretches(ecg, study, span_s)
    _point_out(ecg, study, span_s, low + 1.17 * height)
    _shade_unscored(lanes, study, span_s)


def _name_stretches(ax: Axes, study: Study, span_s: SpanS) -> None:
    """Say who is at work, over each stretch that is wide enough for the words."""
    edges_s, triggered = study.window_edges_s.clip(*span_s), study.results["adaptive"].triggered
    changes = np.flatnonzero(np.diff(triggered)) + 1
    for start, end in pairwise([0, *changes, len(triggered)]):
        if edges_s[end] - edges_s[start] < 0.23 * (span_s[1] - span_s[0]):
            continue
        design = "bayeslope" if triggered[start] else "reward"
        text = "BayeSlope awake" if triggered[start] else "REWARD alone"
        style: dict[str, Any] = {"ha": "center", "va": "top", "color": COLOURS[design]}
        middle_s = (edges_s[start] + edges_s[end]) / 2
        ax.text(middle_s, 0.97, text, transform=ax.get_xaxis_transform(), weight="bold", **style)


def _point_out(ax: Axes, study: Study, span_s: SpanS, text_y: float) -> None:
    """Name one beat that REWARD found, and the first that it missed."""
    assert study.scores is not None
    recording, score, width_s = study.recording, study.scores["reward"], span_s[1] - span_s[0]
    inner_s = (span_s[0] + 0.09 * width_s, span_s[1] - 0.13 * width_s)
    missed = in_view(score.misses, recording.fs, span_s)
    style: dict[str, Any] = {"mfc": "none", "mew": 1.6, "ms": 11, "color": ERROR}
    if width_s > _WIDEST_NOTED_S:
        return
    ax.plot(missed / recording.fs, recording.signal[missed], "o", **style)
    found = in_view(score.hits, recording.fs, inner_s)
    if len(missed):
        taken_s = np.clip(missed[0] / recording.fs, *inner_s)
        found = found[abs(found / recording.fs - taken_s) > 0.25 * width_s]
    notes = ((found, "one heartbeat", INK, 3), (missed, "REWARD missed this", ERROR, 6))
    for samples, text, colour, gap_pt in notes:
        for sample in samples[:1]:
            at = (sample / recording.fs, recording.signal[sample])
            line = {"arrowstyle": "-", "color": colour, "lw": 0.7, "shrinkA": 0, "shrinkB": gap_pt}
            place = (float(np.clip(at[0], *inner_s)), text_y)
            ax.annotate(text, at, place, ha="center", color=colour, arrowprops=line)


def draw_view(
    axes: AxesByName, study: Study, design: str, span_s: SpanS, at_s: float | None = None
) -> None:
    """The ECG with one design's beats, over every design's. Needs the axes "ecg" and "beats"."""
    ecg, lanes, result = axes["ecg"], axes["beats"], study.results[design]
    for ax in axes.values():
        ax.set_axis_on()
    if at_s is not None:
        for ax in (ecg, lanes):
            ax.axvline(at_s, color=ACCENT, linewidth=12, alpha=0.2, zorder=0.6)
    draw_ecg(ecg, study.recording, span_s)
    # The two detectors always have a key, so that a change of settings does not move the legend.
    always = [each.get_label() for each in _BEAT_KEYS]
    finders = beats_by_finder(result).items()
    others = [key(name, **style) for name, (_, style) in finders if name not in always]
    draw_peaks(ecg, study.recording, result, span_s)
    draw_beat_lanes(lanes, study.results, study.scores, span_s)
    shade_windows(ecg, result, result.triggered, span_s)
    legend(ecg, [*_BEAT_KEYS, *others, triggered_key(), *shade_stretches(ecg, result, span_s)])
    _title(ecg, "ECG")
    _title(lanes, "Beats found")
    ecg.xaxis.set_visible(False)
    _shade_unscored(lanes, study, span_s)
    _time_axis(lanes, span_s)


def _shade_unscored(ax: Axes, study: Study, span_s: SpanS) -> None:
    """Outside the labels, and where the rule says so, beats are neither hits nor errors."""
    recording = study.recording
    if not study.scores:
        return
    score = study.scores["adaptive"]
    scored_s = np.concatenate([score.hits, score.misses]) / recording.fs
    if not len(scored_s):
        return
    stretches_s = [(0, scored_s.min() - TOLERANCE_S), (scored_s.max() + TOLERANCE_S, np.inf)]
    if study.rule == "standard" and recording.flutter is not None:
        stretches_s += list(np.reshape(recording.flutter, (-1, 2)) / recording.fs)
    for start_s, stop_s in np.clip(stretches_s, *span_s):
        if stop_s - start_s > max(1.0, 0.09 * (span_s[1] - span_s[0])):
            ax.axvspan(start_s, stop_s, color="white", alpha=0.75, linewidth=0, zorder=3)
            middle = ((start_s + stop_s) / 2, sum(ax.get_ylim()) / 2)
            ax.text(*middle, "not scored", ha="center", va="center", zorder=4)


def draw_workings(axes: AxesByName, study: Study, span_s: SpanS) -> None:
    """The adaptive design's error test and cores. Needs the axes "ratios" and "cores"."""
    draw_ratios(axes["ratios"], study.results["adaptive"], span_s)
    draw_cores(axes["cores"], study.energies["adaptive"], span_s)
    _title(axes["ratios"], "Rhythm check")
    _title(axes["cores"], "Core awake (modelled)")
    for name in ("beats", "ratios"):
        axes[name].xaxis.set_visible(False)
    _time_axis(axes["cores"], span_s)


def draw_energy_so_far(ax: Axes, study: Study, span_s: SpanS, *, whole_test: bool) -> None:
    """Each design's energy adding up to the end of the view, and fainter beyond it."""
    edges_s = study.window_edges_s
    step = len(edges_s) // 300 + 1
    for design, total_mj in study.cumulative_mj.items():
        ax.plot(edges_s[::step], total_mj[::step], color=COLOURS[design], linewidth=1, alpha=0.3)
        past_s = np.append(edges_s[edges_s < span_s[1]][::step], min(span_s[1], edges_s[-1]))
        spent_mj = np.interp(past_s, edges_s, total_mj)
        ax.plot(past_s, spent_mj, **look(design), linewidth=1.8, markevery=[-1], clip_on=False)
    top_mj = 1.05 * max(total_mj[-1] for total_mj in study.cumulative_mj.values())
    ax.set(ylim=(0, top_mj), ylabel="mJ")
    _title(ax, "Energy adding up (modelled)")
    for name, start_s in _TEST_STAGES.items() if whole_test else ():
        last = start_s == VO2MAX_S
        ax.text(start_s + 8, top_mj * (0.24 if last else 0.78), name, color=MUTED, size=8.5)
    if whole_test:
        starts_s = list(_TEST_STAGES.values())
        draw_bands(ax, starts_s, starts_s, 0, top_mj, color=GRID, zorder=0)
    whole_s = (0.0, study.recording.duration_s)
    _locate(ax, study, span_s, *shade_stretches(ax, study.results["adaptive"], whole_s))


def draw_whole_rate(ax: Axes, study: Study, design: str, span_s: SpanS) -> None:
    """The heart rate throughout, over the windows that the error test flagged."""
    result, adaptive = study.results[design], study.results["adaptive"]
    whole_s = (0.0, result.duration_s)
    shade_windows(ax, adaptive, adaptive.flagged, whole_s, ERROR_FILL)
    draw_heart_rate(ax, result, whole_s)
    rr_s = result.rr_s
    bpm = 60 / rr_s[np.isfinite(rr_s)]
    low, high = np.percentile(bpm, (1, 99)) if len(bpm) else (60, 180)
    limits = 20 * max(low // 20 - 1, 0), 20 * (high // 20 + 2)
    ax.set(ylim=limits, yticks=np.linspace(*limits, 3), ylabel="bpm")
    _title(ax, "Heart rate")
    flagged = Patch(color=ERROR_FILL, label="flagged window")
    _locate(ax, study, span_s, flagged, *shade_stretches(ax, result, whole_s))


def _time_axis(ax: Axes, span_s: SpanS) -> None:
    """No label reaches past the right end, so that panning never changes the layout."""
    width_s = span_s[1] - span_s[0]
    unit, unit_s = ("s", 1) if width_s < 240 else ("min", 60) if width_s < 18e3 else ("h", 3600)
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(span_s[0] / unit_s, span_s[1] / unit_s)
    ticks_s = [tick * unit_s for tick in ticks if tick * unit_s < span_s[1] - 0.025 * width_s]
    ax.xaxis.set_major_locator(FixedLocator(ticks_s))
    ax.xaxis.set_major_formatter(lambda time_s, _: f"{time_s / unit_s:.8g} {unit}")
    ax.set_xlim(*span_s)


def _locate(ax: Axes, study: Study, span_s: SpanS, *keys: Patch) -> None:
    """Make `ax` span the whole recording, and frame the part in view."""
    duration_s = study.recording.duration_s
    frame: dict[str, Any] = {"facecolor": "none", "edgecolor": INK, "linewidth": 1.0}
    place = {"transform": ax.get_xaxis_transform(), "clip_on": False, "zorder": 3}
    draw_bands(ax, span_s[:1], span_s[1:], 0, 1, **frame, **place)
    _time_axis(ax, (0, duration_s))
    legend(ax, [*keys, Patch(label="in view above", **frame)])


def draw_nothing(axes: AxesByName, message: str) -> None:
    for ax in axes.values():
        ax.set_axis_off()
        ax.set_title("")
    ecg = axes["ecg"]
    ecg.text(0.5, 0.3, message, transform=ecg.transAxes, ha="center", color=MUTED, size=11)
