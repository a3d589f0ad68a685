"""The figures of lesson 2: the morphological filter and Rel-En."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.course.shared.annotations import note
from bayeslope_kit.course.shared.signals import around
from bayeslope_kit.detection import FS_HZ, Parameters, Trace
from bayeslope_kit.plots import (
    ACCENT,
    COLOURS,
    FAINT,
    GRID,
    INK,
    MUTED,
    SpanS,
    draw_signal,
    legend,
    steady_limits,
)
from bayeslope_kit.recording import Floats

_ELEMENT_FILL = "#E9DFF2"
_SPECTRUM_LOOKS = ((INK, "-"), (ACCENT, "--"), ("#56B4E9", "-"), ("#D55E00", ":"))


def draw_before_and_after(
    ax: Axes, before: Floats, after: Floats, span_s: SpanS, title: str, colour: str = ACCENT
) -> None:
    draw_signal(ax, before, FS_HZ, span_s, color=FAINT, linewidth=1.4, label="ECG")
    draw_signal(ax, after, FS_HZ, span_s, color=colour, linewidth=1.4, label="result")
    ax.set(ylabel="ECG (µV)", title=title)
    legend(ax)


def draw_element(ax: Axes, before: Floats, after: Floats, i: int, width: int) -> None:
    """The element centred on sample `i`, the sample that it picks, and where that value goes."""
    first = max(i - width // 2, 0)
    under = before[first : i + width // 2 + 1]
    picked = first + int(np.abs(under - np.float64(after[i])).argmin())
    span_s = (i - width // 2) / FS_HZ, (i + width // 2) / FS_HZ
    ax.axvspan(*span_s, color=_ELEMENT_FILL, linewidth=0, zorder=0)
    ax.plot(span_s, (after[i], after[i]), color=INK, linewidth=1, linestyle=":")
    ax.plot(picked / FS_HZ, after[i], "o", color=INK, markerfacecolor="white", markersize=7)
    ax.plot(i / FS_HZ, after[i], "o", color=ACCENT, markersize=6)


def draw_baseline(ax: Axes, signal: Floats, baseline: Floats, sway: Floats, span_s: SpanS) -> None:
    draw_signal(ax, signal, FS_HZ, span_s, color=FAINT, label="ECG")
    draw_signal(ax, sway, FS_HZ, span_s, linestyle="--", label="true sway")
    draw_signal(ax, baseline, FS_HZ, span_s, color=ACCENT, linewidth=2, label="estimated baseline")
    ax.set(ylim=(-1700, 2600), ylabel="ECG (µV)", title="Opening, then closing")
    legend(ax)


def draw_levelled(ax: Axes, levelled: Floats, clean: Floats, span_s: SpanS) -> None:
    draw_signal(ax, clean, FS_HZ, span_s, color=FAINT, linewidth=1.6, label="the heart's signal")
    draw_signal(ax, levelled, FS_HZ, span_s, label="result")
    ax.set(ylim=(-1100, 2100), xlabel="Time (s)", ylabel="ECG (µV)", title="ECG − baseline")
    legend(ax)


def draw_bargain(ax: Axes, lengths_ms: Floats, curves: Mapping[str, Floats]) -> None:
    """What is kept of the R wave and of the noise, for each length of element up to this one."""
    for (name, percent), colour, y in zip(curves.items(), (INK, ACCENT), (92, 82), strict=True):
        ax.plot(lengths_ms, percent, color=colour, linestyle="-" if colour == INK else "--")
        ax.plot(lengths_ms[-1], percent[-1], "o", color=colour)
        note(ax, 100, y, ("— " if colour == INK else "- - ") + name, colour, ha="right")
    ax.set(xlim=(0, 102), ylim=(0, 105), xlabel="Noise element (ms)", ylabel="Left (%)")
    ax.set_title("The bargain")


def draw_two_windows(
    ax: Axes, filtered: Floats, now_s: float, p: Parameters, span_s: SpanS
) -> None:
    for name, length_s, fill in (
        ("long", p.long_window_s, GRID),
        ("short", p.short_window_s, "#CDB8E2"),
    ):
        edges_s = now_s - length_s / 2, now_s + length_s / 2
        ax.axvspan(*edges_s, color=fill, linewidth=0, zorder=0, label=f"{name} window")
    draw_signal(ax, filtered, FS_HZ, span_s)
    ax.set(ylim=(-1200, 1700), ylabel="µV", title="Filtered ECG")
    legend(ax)


def draw_ratio_and_product(
    ratios: Axes, product: Axes, ratio: Floats, relen: Floats, i: int, span_s: SpanS
) -> None:
    draw_signal(ratios, ratio, FS_HZ, span_s, color=ACCENT, linewidth=1.3)
    ratios.plot(i / FS_HZ, ratio[i], "o", color=ACCENT)
    ratios.set(ylim=(0, 1.08), ylabel="Ratio", title="× short energy ÷ long energy")
    draw_signal(product, relen, FS_HZ, span_s)
    product.plot(i / FS_HZ, relen[i], "o", color=ACCENT)
    product.set(
        ylim=steady_limits(relen),
        xlabel="Time (s)",
        ylabel="µV",
        title="= Rel-En",
    )


def draw_shrinking(ax: Axes, curve: Floats, now: tuple[float, float]) -> None:
    """The small beat's height after Rel-En against that before, both relative to other beats."""
    ax.plot((0, 100), (0, 100), color=FAINT, linestyle=":")
    note(ax, 62, 68, "unchanged", MUTED, ha="right", bbox=None)
    ax.axhline(40, color=COLOURS["reward"], linestyle="--", linewidth=1)
    note(ax, 2, 44.5, "REWARD's\nthreshold", COLOURS["reward"], bbox=None)
    ax.plot(*np.column_stack([now, curve[:, curve[0] > now[0]]]), color=ACCENT)  # only so far
    ax.plot(*now, "o", color=ACCENT, clip_on=False)
    ax.set(xlim=(0, 100), ylim=(0, 100), title="The small beat")
    ax.set(xlabel="Height before (% of the others)", ylabel="Height after (%)")


def draw_stages(axes: Mapping[str, Axes], trace: Trace, unit: str, span_s: SpanS) -> None:
    stages = {"As recorded": trace.signal, "Filtered": trace.filtered, "Rel-En": trace.relen}
    for ax, (title, values) in zip(axes.values(), stages.items(), strict=True):
        draw_signal(ax, values, FS_HZ, span_s, trace.time_s[0])
        ax.set(ylim=steady_limits(values[around(*span_s)]), ylabel=unit, title=title)
    ax.set_xlabel("Time (s)")


def draw_spectra(
    ax: Axes, hz: Floats, spectra: Mapping[str, Floats], band_hz: tuple[float, float]
) -> None:
    """Each spectrum against its own top, over the band that the filter lets through."""
    ax.axvspan(*band_hz, color=GRID, linewidth=0, zorder=0, label="band")
    for (name, power), (colour, dashes) in zip(spectra.items(), _SPECTRUM_LOOKS, strict=False):
        ax.plot(hz, np.sqrt(power / power.max()), dashes, color=colour, linewidth=1.6, label=name)
    ax.set(xlim=(-0.3, 45), ylim=(0, 1.08), xlabel="Frequency (Hz)", ylabel="Amplitude (top = 1)")
    ax.set_title("Spectra, simulated")
    legend(ax)


def draw_band_passed(ax: Axes, trace: Trace, passed: Floats, unit: str, span_s: SpanS) -> None:
    first_s, near = trace.time_s[0], around(*span_s)
    draw_signal(ax, trace.signal, FS_HZ, span_s, first_s, color=FAINT, label="as recorded")
    draw_signal(ax, passed, FS_HZ, span_s, first_s, label="band-passed")
    ax.set(ylim=steady_limits(trace.signal[near], passed[near]), title="The ECG")
    ax.set(xlabel="Time (s)", ylabel=f"ECG ({unit})")
    legend(ax)
