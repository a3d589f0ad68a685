"""The panels of lesson 2: preprocessing."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from bayeslope_kit.course.lesson02 import figures as plot
from bayeslope_kit.course.lesson02 import measures as measure
from bayeslope_kit.course.lesson02.measures import steady_sway
from bayeslope_kit.course.lesson02.spectra import HZ, band_passed, energy_left, spectra
from bayeslope_kit.course.shared.own_detector import Stages, yours_beside_ours
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.course.shared.signals import clean, cut, labels, with_small_beats
from bayeslope_kit.datasets import simulated_test
from bayeslope_kit.detection import (
    FS_HZ,
    PAPER,
    dilate,
    energy_ratio,
    erode,
    morphological_filter,
    relative_energy,
    samples,
)
from bayeslope_kit.plots import INK, AxesByName, Canvas, SpanS, draw_signal
from bayeslope_kit.recording import Recording
from bayeslope_kit.ui import (
    AVERAGE,
    SIMULATED,
    Panel,
    Viewport,
    choice,
    documented,
    parameters,
    provenance,
    recording_choice,
    slider,
    switch,
)

_STEPS = {erode: "erode: take the minimum", dilate: "dilate: take the maximum"}


@documented
def erode_and_dilate() -> Panel:
    """An opening or a closing, one step at a time."""
    signal = clean(3, 90, s_over_r=0.45, t_over_r=0.35).signal
    view = Viewport(2)

    def draw(axes: AxesByName, steps: Any, element_ms: int, now_s: float, span_s: SpanS) -> str:
        span_s = view.fit(len(signal) / FS_HZ, around_s=now_s)
        width, i, before = samples(element_ms / 1000) | 1, samples(now_s), signal
        picked: list[float] = []
        for number, (ax, step) in enumerate(zip(axes.values(), steps, strict=True), 1):
            after = step(before, width)
            if number == 2:
                draw_signal(ax, before, FS_HZ, span_s, linestyle=":", label="step 1")
            plot.draw_before_and_after(ax, signal, after, span_s, f"Step {number}, {_STEPS[step]}")
            plot.draw_element(ax, before, after, i, width)
            ax.set_ylim(-1200, 1600)
            before, picked = after, [*picked, after[i]]
        ax.set_xlabel("Time (s)")
        return (
            f"The element (shaded) covers {width} samples. At {now_s:.2f} s the ECG is "
            f"{signal[i]:.0f} µV; step 1 gives {picked[0]:.0f} µV and step 2 {picked[1]:.0f} µV. "
            "Simulated."
        )

    controls = {
        "steps": choice("Operation", {"Opening": (erode, dilate), "Closing": (dilate, erode)}),
        "element_ms": slider("Element", 12, 12, 300, 8, unit="ms"),
        "now_s": slider("Position", 0.66, 0.0, 2.9, 0.02, unit="s"),
    }
    canvas = Canvas("a;b", (900, 420), sharex=True)
    return Panel("Sliding an element", canvas, draw, controls, view)


@documented
def baseline_removal() -> Panel:
    """The lengths of the opening and the closing against baseline sway."""

    def draw(axes: AxesByName, sway_uv: int, sway_hz: float, span_s: SpanS, **changes: Any) -> str:
        p, heart = PAPER.replace(**changes), clean(20, 70, s_over_r=0.4)
        sway = steady_sway(heart.time_s, sway_uv, sway_hz)
        signal = heart.signal + sway
        levelled, ideal = (measure.without_baseline(x, p) for x in (signal, heart.signal))
        plot.draw_baseline(axes["a"], signal, signal - levelled, sway, span_s)
        plot.draw_levelled(axes["b"], levelled, heart.signal, span_s)
        return (
            f"Sway left: {measure.disturbance_left(levelled, ideal, sway):.0f} %. R height kept: "
            f"{measure.height_kept(levelled, heart.signal, labels(heart)):.0f} %. {SIMULATED}"
        )

    controls = {
        **parameters("opening_s", "closing_s"),
        "sway_uv": slider("Sway", 700, 0, 1000, 100, unit="µV"),
        "sway_hz": slider("Sway frequency", 0.2, 0.1, 2.0, 0.1, unit="Hz"),
    }
    canvas = Canvas("a;b", (900, 420), sharex=True)
    return Panel("Removing the baseline", canvas, draw, controls, Viewport(6, 20, start_s=2))


@documented
def noise_removal() -> Panel:
    """The length of the short element against fast noise."""

    def draw(axes: AxesByName, noise_uv: int, span_s: SpanS, **changes: Any) -> str:
        p = PAPER.replace(**changes)
        before, after, (kept, left) = measure.noise_step(noise_uv, p)
        plot.draw_before_and_after(axes["a"], before, after, span_s, "Short element", INK)
        axes["a"].set(ylim=(-900, 2000), xlabel="Time (s)")
        lengths_s = np.arange(0.004, p.noise_element_s + 0.001, 0.008).round(3)
        swept = [measure.noise_step(noise_uv, p.replace(noise_element_s=s))[2] for s in lengths_s]
        curves = dict(zip(("R height", "noise"), np.array(swept).T, strict=True))
        plot.draw_bargain(axes["b"], 1000 * lengths_s, curves)
        return f"Noise left: {left:.0f} %. R height kept: {kept:.0f} %. {SIMULATED}"

    controls = {
        **parameters("noise_element_s"),
        "noise_uv": slider("Noise", 80, 20, 200, 20, unit="µV RMS"),
    }
    canvas = Canvas("ab", (900, 320), width_ratios=(2.3, 1))
    return Panel("Removing noise", canvas, draw, controls, Viewport(1.5, 8, start_s=2))


@documented
def rel_en() -> Panel:
    """Rel-En's two windows, and what they do to a small beat."""

    def draw(
        axes: AxesByName, size: int, bpm: int, offset_ms: int, span_s: SpanS, **changes: Any
    ) -> str:
        p = PAPER.replace(**changes)
        recording = with_small_beats(clean(20, bpm), measure.SMALL_BEAT, size / 100)
        beat = labels(recording)[measure.SMALL_BEAT]
        # The small beat is always drawn at 1.5 s, so that the time axis stands still.
        view = slice(beat - samples(1.5), beat + samples(8.5) + 1)
        filtered = morphological_filter(recording.signal, p)
        ratio, relen = energy_ratio(filtered, p)[view], relative_energy(filtered, p)[view]
        i = samples(1.5 + offset_ms / 1000)
        plot.draw_two_windows(axes["f"], filtered[view], i / FS_HZ, p, span_s)
        plot.draw_ratio_and_product(axes["r"], axes["e"], ratio, relen, i, span_s)
        before, after = measure.small_beat_heights(bpm, size / 100, p)
        plot.draw_shrinking(axes["s"], measure.shrinking(bpm, p), (before, after))
        for name in "fr":
            axes[name].tick_params(labelbottom=False)
        return (
            f"At the dot, {filtered[view][i]:.0f} µV × {ratio[i]:.2f} = {relen[i]:.0f} µV. The "
            f"middle beat has {before:.0f} % of the others' height before Rel-En and {after:.0f} % "
            f"after it. {SIMULATED}"
        )

    controls = {
        "offset_ms": slider("Position after the beat", 0, -600, 600, 20, unit="ms"),
        "size": slider("Middle beat's height", 100, 20, 100, 5, unit="%"),
        "bpm": slider("Heart rate", 60, 50, 200, 10, unit="bpm"),
        **parameters("short_window_s", "long_window_s"),
    }
    canvas = Canvas("fs;rs;es", (900, 430), width_ratios=(2.2, 1), height_ratios=(3, 2, 3))
    return Panel("Relative energy", canvas, draw, controls, Viewport(3, 10))


@documented
def both_stages() -> Panel:
    """The whole preprocessing on any recording."""

    def draw(axes: AxesByName, recording: Recording, span_s: SpanS) -> str:
        plot.draw_stages(axes, run(recording).trace, recording.unit, span_s)
        return f"Paper preset. {provenance(recording)}"

    rest = replace(cut(simulated_test(AVERAGE), 9, 25), name="Simulated, average subject: Rest")
    controls = {"recording": recording_choice(rest)}
    canvas = Canvas("a;b;c", (900, 420), sharex=True)
    return Panel("From the electrodes to the detector", canvas, draw, controls, Viewport(6))


@documented
def band_pass() -> Panel:
    """The spectra of the QRS and of what hides it, and a band-pass on any recording."""

    def draw(
        axes: AxesByName,
        low_hz: float,
        high_hz: int,
        others: bool,
        recording: Recording,
        span_s: SpanS,
    ) -> str:
        band_hz = low_hz, high_hz
        shown = {name: power for name, power in spectra().items() if others or name == "QRS"}
        plot.draw_spectra(axes["s"], HZ, shown, band_hz)
        passed, left = band_passed(recording, band_hz), energy_left(band_hz)
        plot.draw_band_passed(axes["e"], run(recording).trace, passed, recording.unit, span_s)
        shares = ", ".join(f"{name} {left[name]:.0f} %" for name in shown)
        below = "" if recording.simulated else " The ECG below is real."
        return f"Energy that passes: {shares}. {SIMULATED}{below}"

    controls = {
        "low_hz": slider("Band from", 0.5, 0.5, 12.0, 0.5, unit="Hz"),
        "high_hz": slider("Band to", 40, 13, 45, unit="Hz"),
        "others": switch("Show the other spectra"),
        "recording": recording_choice(),
    }
    return Panel("Filtering by frequency", Canvas("s;e", (900, 430)), draw, controls, Viewport(6))


@documented
def your_detector(stages: Stages | None = None) -> Panel:
    """REWARD with your stages in it, beside ours.

    Parameters
    ----------
    stages : dict, optional
        From `my_stages()`. Ours stand in for any that are missing.
    """
    return yours_beside_ours(stages, "reward")
