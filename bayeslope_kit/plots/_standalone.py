"""The figures behind `.plot()`. Each says what it shows, so that it can stand in a report."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MultipleLocator

from bayeslope_kit.detection import Result
from bayeslope_kit.energy import Energy
from bayeslope_kit.evaluation import METRIC_TITLES, Comparison, method_name, score
from bayeslope_kit.plots._canvas import styled
from bayeslope_kit.plots._cohort import draw_by_phase, draw_by_recording
from bayeslope_kit.plots._ecg import (
    FALSE_BEAT,
    MISSED_BEAT,
    SpanS,
    beats_by_finder,
    draw_marks,
    draw_signal,
    in_view,
    shade_stretches,
    shade_windows,
    steady_limits,
    triggered_key,
)
from bayeslope_kit.plots._style import ACCENT, INK, MUTED, STATE_COLOURS, key, looks
from bayeslope_kit.recording import InputError, Ints, Recording, counted, label_kind, one_of

_CROWDED_S = 60  # in a longer span, single beats can no longer be told apart
_CORES = {"fc": "fabric controller", "transfer": "DMA", "cluster": "cluster", "sleep": "asleep"}


@contextmanager
def _drawing(ax: Axes | None, size_in: tuple[float, float]) -> Iterator[Axes]:
    if not isinstance(ax, Axes | None):
        raise InputError("ax must be one matplotlib Axes, such as axes[0] from plt.subplots(2).")
    if ax is None:
        from matplotlib import pyplot

        # This starts the backend. Within `styled`, the notebook's settings that it makes would
        # be undone, and no later figure would show.
        pyplot.draw_if_interactive()
    with styled():
        yield ax or pyplot.subplots(figsize=size_in, layout="constrained")[1]


def _caption(ax: Axes, title: str, about: str, keys: Sequence[Artist] = ()) -> None:
    """A title, then what the figures are, then the legend, each fitted to the axes' width."""
    width_pt = 72 * ax.bbox.width / ax.figure.dpi
    above_pt = 4.0
    if keys:
        needed_pt = sum(28 + 4.4 * len(str(each.get_label())) for each in keys)
        columns = math.ceil(len(keys) / math.ceil(needed_pt / width_pt))
        style: dict[str, Any] = {"ncols": columns, "borderaxespad": 0.1, "borderpad": 0.1}
        ax.legend(handles=keys, loc="lower left", bbox_to_anchor=(0, 1), **style)
        above_pt += 13.0 * math.ceil(len(keys) / columns)
    lines = textwrap.wrap(about, max(int(width_pt / 4.6), 20))
    place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
    ax.annotate(
        "\n".join(lines), (0, 1), (0, above_pt), color=MUTED, size=8.5, va="bottom", **place
    )
    title = textwrap.fill(title, max(int(width_pt / 6), 20), max_lines=2, placeholder="…")
    ax.set_title(title, loc="left", pad=above_pt + 10.5 * len(lines) + 5)


def _span(recording: Recording, start_s: Any, stop_s: Any) -> SpanS:
    end_s = recording.duration_s
    stop_s = end_s if stop_s is None else stop_s
    numbers = isinstance(start_s, Real) and isinstance(stop_s, Real)
    if not (numbers and max(float(start_s), 0) < min(float(stop_s), end_s)):
        raise InputError(
            f"There is nothing to show from {start_s!r} to {stop_s!r}: give two times in seconds, "
            f"in order, within the recording's {end_s:g} s."
        )
    return max(float(start_s), 0.0), min(float(stop_s), end_s)


def _draw_trace(ax: Axes, recording: Recording, span_s: SpanS) -> None:
    crowded = span_s[1] - span_s[0] > _CROWDED_S
    style = {"color": MUTED, "linewidth": 0.5} if crowded else {"color": INK}
    draw_signal(ax, np.asarray(recording.signal, float), recording.fs, span_s, **style)
    ax.set_ylim(*steady_limits(np.asarray(ax.lines[-1].get_ydata())))
    ax.set(xlabel="Time (s)", ylabel=f"ECG ({recording.unit or 'no unit'})")
    if span_s[1] - span_s[0] > 7200:
        ax.xaxis.set_major_locator(MultipleLocator(3600 * math.ceil(np.ptp(span_s) / 8 / 3600)))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda time_s, _: f"{time_s / 3600:g}"))
        ax.set_xlabel("Time (h)")


def _mark(
    ax: Axes, recording: Recording, span_s: SpanS, marks: dict[str, tuple[Ints, dict[str, Any]]]
) -> list[Artist]:
    """Marks on the ECG or, where they would hide it, in a lane for each kind above it."""
    length_s, (low, high) = span_s[1] - span_s[0], ax.get_ylim()
    for lane, (samples, style) in enumerate(reversed(marks.values())):
        if length_s <= _CROWDED_S:
            draw_marks(ax, recording, samples, span_s, zorder=9 - lane, **style)
            continue
        shown_s = in_view(samples, recording.fs, span_s) / recording.fs
        apart_s = np.unique(np.round(shown_s * 2000 / length_s)) * length_s / 2000
        level = np.full(len(apart_s), high + 0.07 * lane * (high - low))
        (line,) = ax.plot(apart_s, level, linestyle="none", **style)
        line.set(markersize=3.5, markeredgewidth=0.8)
        ax.set_ylim(low, high + 0.07 * (lane + 1) * (high - low))
    return [key(label, **style) for label, (_, style) in marks.items()]


def _origin(recording: Recording) -> str:
    kind = "Simulated" if recording.simulated else "Recorded"
    return f"{kind} at {recording.fs:g} Hz"


def plot_recording(recording: Recording, start_s: Any, stop_s: Any, ax: Axes | None) -> Axes:
    span_s = _span(recording, start_s, stop_s)
    with _drawing(ax, (9, 3.2)) as ax:
        _draw_trace(ax, recording, span_s)
        keys = []
        if recording.beats is not None:
            style = {"marker": "o", "color": ACCENT, "ms": 4}
            keys = _mark(
                ax,
                recording,
                span_s,
                {f"{label_kind(recording)} beat": (np.sort(recording.beats), style)},
            )
        _caption(ax, recording.name or "ECG", f"{_origin(recording)}.", keys)
    return ax


def plot_result(result: Result, start_s: Any, stop_s: Any, ax: Axes | None) -> Axes:
    recording = result.recording
    if recording is None:
        raise InputError("This result does not hold its signal: plot what detect returned.")
    span_s = _span(recording, start_s, stop_s)
    about = f"{_origin(recording)}. In all: {counted(len(result.peaks), 'beat')}"
    if result.heart_rate_bpm:
        about += f", {result.heart_rate_bpm:.0f} bpm"
    about += f", {100 * result.triggered_share:.0f} % of windows triggered"
    marks = beats_by_finder(result)
    if recording.beats is not None:
        scored = score(result.peaks, recording.beats, recording.fs)
        marks["missed beat"] = scored.misses, MISSED_BEAT
        marks["false beat"] = scored.false_beats, FALSE_BEAT
        about += f", F1 {scored.f1:.1f} % against the {label_kind(recording)} beats"
    with _drawing(ax, (9, 3.4)) as ax:
        _draw_trace(ax, recording, span_s)
        keys = _mark(ax, recording, span_s, marks)
        if result.triggered.any():
            shade_windows(ax, result, result.triggered, span_s)
            keys.append(triggered_key())
        keys += shade_stretches(ax, result, span_s)
        about += "." if result.has_heartbeat else ". No heartbeat was found."
        title = f"{recording.name or 'ECG'}: {method_name(result.design)}, {result.preset} preset"
        _caption(ax, title, about, keys)
    return ax


def plot_comparison(comparison: Comparison, metric: str, ax: Axes | None) -> Axes:
    """Methods with no figure for `metric`, such as a baseline's energy, are named and left out."""
    needed = "energy_mj" if metric == "tradeoff" else metric
    one_of("metric", metric, [*METRIC_TITLES, "tradeoff"])
    shown = [m for m in comparison.methods if not math.isnan(comparison.value(needed, m))]
    if not shown:
        raise InputError(f"None of these methods has a figure for {needed}: choose another metric.")
    cohort, styles = comparison.cohort, looks(comparison.methods)
    about = (
        f"{counted(len(cohort), 'recording')}, {comparison.provenance}; {comparison.preset} preset."
    )
    if needed == "energy_mj":
        about += f" Our energies are {comparison.energy_provenance}."
    if left_out := [method_name(m) for m in comparison.methods if m not in shown]:
        about += f" No figure for {', '.join(left_out)}."
    with _drawing(ax, (7.5, 4.2)) as ax:
        if metric == "tradeoff":
            for method in shown:
                point = comparison.value("energy_mj", method), comparison.value("f1", method)
                ax.plot(*point, **styles[method], ms=11, mec="white", clip_on=False, zorder=3)
            ax.margins(0.15)
            ax.set(xlabel=METRIC_TITLES["energy_mj"], ylabel=METRIC_TITLES["f1"], xlim=(0, None))
            ax.set_ylim(top=min(ax.get_ylim()[1], 100))
            ax.grid(True)
        elif comparison.phases:
            draw_by_phase(ax, comparison, metric, comparison.methods, spread=True)
            about += " Large marks pool a phase; dots are its recordings."
        else:
            draw_by_recording(ax, comparison, metric, comparison.methods)
        keys = [key(method_name(method), **styles[method]) for method in shown]
        _caption(ax, cohort.name, " ".join([about, *cohort.notes]), keys)
    return ax


def plot_energy(energy: Energy, ax: Axes | None) -> Axes:
    state_of = {span.stage: span.state for span in energy.timeline()} | {"sleep": "sleep"}
    spent_mj = {stage: mj for stage, mj in energy.by_stage_mj.items() if stage in state_of}
    with _drawing(ax, (7.5, 3.2)) as ax:
        colours = [STATE_COLOURS[state_of[stage]] for stage in spent_mj]
        bars = ax.barh(range(len(spent_mj)), list(spent_mj.values()), 0.65, color=colours)
        shares = [
            f"{_digits(mj)} mJ ({100 * mj / energy.total_mj:.0f} %)" for mj in spent_mj.values()
        ]
        ax.bar_label(bars, shares, padding=4, fontsize=8.5)
        ax.set_yticks(range(len(spent_mj)), list(spent_mj))
        ax.tick_params(axis="y", length=0)
        ax.set(xlim=(0, 1.4 * max(spent_mj.values())), ylim=(len(spent_mj) - 0.4, -0.6))
        ax.set_xlabel("Modelled energy (mJ)")
        states = dict.fromkeys(state_of[stage] for stage in spent_mj)
        keys = [Patch(color=STATE_COLOURS[state], label=_CORES[state]) for state in states]
        title = f"{_digits(energy.total_mj)} mJ in {energy.duration_s:,.1f} s"
        mean_uw = _digits(1000 * energy.mean_power_mw)
        about = f"A mean of {mean_uw} µW for the processor alone, from {energy.cycles_origin}."
        _caption(ax, title, about, keys)
    return ax


def _digits(value: float) -> str:
    return np.format_float_positional(value, 3, fractional=False, trim="-")
