"""The panels of lesson 7: the PULP mapping."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from bayeslope_kit.course.lesson07 import figures as plot
from bayeslope_kit.course.lesson07 import overflow_figures
from bayeslope_kit.course.lesson07.fixed_point import (
    COUNT_CAP,
    FRACTION_BITS,
    replay_fixed,
    replay_float32,
)
from bayeslope_kit.course.shared.designs import design_choice
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.datasets import real_recording
from bayeslope_kit.detection import FS_HZ, PAPER, Result, detect
from bayeslope_kit.energy import (
    L1_KIB,
    L2_KIB,
    MR_WOLF,
    PAPER_MAPPING,
    SEGMENT_S,
    Chip,
    Energy,
    Mapping,
    buffers,
    estimate_energy,
)
from bayeslope_kit.evaluation import METHOD_NAMES
from bayeslope_kit.plots import (
    AxesByName,
    Canvas,
    SpanS,
    draw_ecg,
    legend,
    shade_windows,
    triggered_key,
)
from bayeslope_kit.recording import Recording
from bayeslope_kit.ui import (
    AVERAGE,
    Panel,
    Viewport,
    choice,
    documented,
    parameters,
    provenance,
    recording_choice,
    simulated,
    slider,
)

_STORY = {
    "sleep": "Both domains are power-gated, while the DMA stores samples in L2",
    "preprocessing": "The window is full: the fabric controller wakes, filters it and takes Rel-En",
    "REWARD": "REWARD's thresholds find the peaks",
    "error test": "The error test finds a ratio in the tails",
    "transfer": "The cluster powers up, and its DMA copies two windows of Rel-En from L2 to L1",
    "BayeSlope": "One cluster core runs BayeSlope, while the fabric controller is clock-gated",
}


@documented
def one_window() -> Panel:
    """The paper's architecture, lit step by step through a window that is in error."""
    result = run(simulated(AVERAGE, 1), PAPER, "adaptive").result
    first_error = int(result.flagged.argmax())
    full_s = float(result.window_edges_s[first_error + 1])
    timeline = estimate_energy(result).timeline(full_s, full_s + 0.1)
    woken = next(n for n, span in enumerate(timeline) if span.start_s >= full_s)
    spans = timeline[woken - 1 : woken + len(_STORY)]

    def draw(axes: AxesByName, step: int) -> str:
        now = spans[step - 1]
        # Only what has happened so far, on an axis that does not tell what is to come.
        span_ms = (-1.5, 8) if now.start_s + now.duration_s < full_s + 0.008 else (-15, 80)
        plot.draw_chip(axes["c"], PAPER_MAPPING, {now.stage})
        plot.draw_power(axes["p"], spans[:step], span_ms, full_s, 1000)
        ends_ms = 1000 * (now.start_s - full_s + np.array([0, now.duration_s]))
        plot.point_at(axes["p"], float(np.clip(ends_ms, *span_ms).mean()), now.power_mw)
        axes["p"].set_xlabel("Time since the window filled (ms)")
        return (
            f"{_STORY[now.stage]}.\n{1000 * now.duration_s:.4g} ms at {now.power_mw:.3g} mW: "
            f"{1000 * now.energy_mj:.3g} µJ. Modelled; paper preset."
        )

    canvas = Canvas("c;p", (900, 430), height_ratios=(3, 1.8))
    controls = {"step": slider("Step", 1, 1, len(spans))}
    return Panel("One window on Mr.Wolf", canvas, draw, controls)


@documented
def power_timeline() -> Panel:
    """Short bursts of work on a floor of sleep."""

    def draw(axes: AxesByName, recording: Recording, design: str, span_s: SpanS) -> str:
        result = run(recording, PAPER, design).result
        energy = estimate_energy(result)
        draw_ecg(axes["e"], recording, span_s, linewidth=0.7)
        shade_windows(axes["e"], result, result.triggered, span_s)
        legend(axes["e"], [triggered_key()])
        plot.draw_power(axes["p"], energy.timeline(*span_s), span_s)
        plot.draw_mean_power(axes["p"], energy.mean_power_mw)
        axes["p"].set_xlabel("Time (s)")
        awake_s = sum(span.duration_s for span in energy.timeline() if span.state != "sleep")
        return (
            f"Whole recording: awake {100 * awake_s / energy.duration_s:.2f} % of the time, at a "
            f"mean of {1000 * energy.mean_power_mw:.0f} µW; sleep takes "
            f"{100 * energy.by_stage_mj['sleep'] / energy.total_mj:.0f} % of the energy. Modelled, "
            f"from paper-preset triggers {provenance(recording).lower()}"
        )

    controls = {
        "recording": recording_choice(simulated(AVERAGE, 1)),
        "design": design_choice(),
    }
    controls["design"].value = "reward"
    canvas = Canvas("e;p", (900, 380), height_ratios=(2, 3.5), sharex=True)
    return Panel("The power timeline", canvas, draw, controls, Viewport(25))


def _per_segment_mj(energy: Energy) -> dict[str, float]:
    return {stage: mj * SEGMENT_S / energy.duration_s for stage, mj in energy.by_stage_mj.items()}


@documented
def move_the_stages() -> Panel:
    """Other mappings of the adaptive design, and more cores."""
    result = run(simulated(AVERAGE, 2), PAPER, "adaptive").result

    def bayeslope_mj(chip: Chip, m: Mapping, **changes: Any) -> float:
        energy = estimate_energy(result, replace(m, **changes), chip=chip)
        return _per_segment_mj(energy)["BayeSlope"]

    def draw(axes: AxesByName, one_core_mw: float, **fields: Any) -> str:
        m, chip = Mapping(**fields), Chip(one_core_mw=one_core_mw)
        paper, energy = (estimate_energy(result, each, chip=chip) for each in (PAPER_MAPPING, m))
        plot.draw_chip(axes["c"], m, energy.by_stage_mj)
        rows = {"Paper's": _per_segment_mj(paper), "Yours": _per_segment_mj(energy)}
        plot.draw_stage_energy(axes["e"], rows, 4.5)
        by_cores = [
            bayeslope_mj(chip, m, bayeslope_on="cluster", cluster_cores=n + 1)
            for n in range(m.cluster_cores)
        ]
        plot.draw_core_counts(axes["n"], by_cores, bayeslope_mj(chip, m, bayeslope_on="fc"), m)
        margin = energy.real_time_margin
        pace = f"leaves {100 * margin:.0f} % of the busiest window free"
        doubt = ""
        if "cluster" in (m.preprocessing_on, m.reward_on):
            doubt = " The paper reports that integer work costs more on the cluster."
        return (
            f"Your mapping takes {energy.total_mj / paper.total_mj:.2f}× the energy of the "
            f"paper's on this chip, and {pace if margin >= 0 else 'overruns its busiest window'}. "
            f"Modelled, with {100 * result.triggered_share:.0f} % of windows triggered (paper "
            f"preset, simulated data).{doubt}"
        )

    def core(label: str, paper_core: str) -> Any:
        names = {"fc": "Fabric controller", "cluster": "Cluster"}
        options = {name + (" (paper)" if c == paper_core else ""): c for c, name in names.items()}
        return choice(label, options, paper_core)

    m = PAPER_MAPPING
    controls = {
        "preprocessing_on": core("Preprocessing", m.preprocessing_on),
        "cluster_cores": slider("Cluster cores", 1, 1, 8, paper=1),
        "reward_on": core("REWARD", m.reward_on),
        "parallel_share": slider("Parallel share, assumed", m.parallel_share, 0, 1, 0.05),
        "bayeslope_on": core("BayeSlope", m.bayeslope_on),
        "soft_float_factor": slider(
            "Software float, assumed", m.soft_float_factor, 1, 60, 1, unit="×"
        ),
        # This step stops at both readings of the paper: 3.87 and 7.30.
        "one_core_mw": slider("One core, assumed", 3.87, 2.47, 10.03, 0.07, unit="mW"),
    }
    canvas = Canvas("cc;en", (900, 385), height_ratios=(3, 1.6), width_ratios=(3, 2))
    return Panel("Move the stages", canvas, draw, controls)


@documented
def memory() -> Panel:
    """The buffers of a streaming implementation."""
    names = [buffer.name for buffer in buffers("adaptive", PAPER)]

    def draw(axes: AxesByName, design: str, **changes: Any) -> str:
        needed = buffers(design, PAPER.replace(**changes))
        plot.draw_buffers(axes["a"], needed, names)
        l2, l1 = (sum(b.kib for b in needed if b.memory == memory) for memory in ("L2", "L1"))
        return (
            f"{METHOD_NAMES[design]}: {l2:.1f} of the {L2_KIB} KiB kept in L2, and {l1:.1f} of "
            f"L1's {L1_KIB} KiB. Modelled; program code and stack are not counted."
        )

    controls = {"design": design_choice(), **parameters("window_s", "long_window_s")}
    return Panel("What has to fit in memory", Canvas("a", (900, 300)), draw, controls)


@cache
def _real_result(window_s: float) -> Result:
    return detect(real_recording(), preset=PAPER.replace(window_s=window_s))


@documented
def sleep_and_wake() -> Panel:
    """What memory, waking and the window's length cost the adaptive design, on real ECG."""
    windows_s = np.arange(1, 4.01, 0.25).tolist()
    paper = estimate_energy(_real_result(PAPER.window_s))

    def overheads_mj(energy: Energy) -> dict[str, float]:
        spent = _per_segment_mj(energy)
        bare_mj = spent["sleep"] * energy.chip.deep_sleep_uw / 1000 / energy.chip.sleep_mw
        return {
            "deep sleep": bare_mj,
            "memory kept": spent["sleep"] - bare_mj,
            "waking": spent.get("waking", 0.0),
        }

    def bar_mj(energy: Energy) -> dict[str, float]:
        spent = _per_segment_mj(energy)
        on_fc_mj = spent["preprocessing"] + spent["REWARD"] + spent["error test"]
        work = {"fabric controller": on_fc_mj, "BayeSlope": spent["transfer"] + spent["BayeSlope"]}
        return work | overheads_mj(energy)

    def draw(axes: AxesByName, window_s: float, banks: int, wake_ms: float) -> str:
        chip = Chip(kept_banks=banks, fc_wake_ms=wake_ms, cluster_wake_ms=wake_ms)
        each = [overheads_mj(estimate_energy(_real_result(w), chip=chip)) for w in windows_s]
        parts_mj = {part: [spent[part] for spent in each] for part in each[0]}
        plot.draw_overheads(axes["o"], windows_s, parts_mj, window_s)
        result = _real_result(window_s)
        energy = estimate_energy(result, chip=chip)
        plot.draw_stage_energy(axes["e"], {"Paper's": bar_mj(paper), "Yours": bar_mj(energy)}, 3.0)
        spent = overheads_mj(energy)
        return (
            f"{energy.per_segment_mj:.3f} mJ in all, modelled, of which keeping "
            f"{energy.chip.kept_kib:.0f} KiB takes {spent['memory kept']:.3f} mJ and waking "
            f"{spent['waking']:.3f} mJ. {100 * result.triggered_share:.0f} % of windows trigger, "
            f"measured on {real_recording().name}."
        )

    controls = {
        "window_s": slider("Window", PAPER.window_s, 1, 4, 0.25, unit="s", paper=PAPER.window_s),
        "banks": slider("Banks kept, at least", MR_WOLF.kept_banks, 1, 32, paper=8),
        "wake_ms": slider("Waking takes, assumed", 0.0, 0, 2, 0.1, unit="ms"),
    }
    canvas = Canvas("oe", (900, 290), width_ratios=(2, 3))
    return Panel("Sleeping and waking", canvas, draw, controls)


@documented
def fixed_point() -> Panel:
    """The centroid update in wrapping 32-bit integers, on BayeSlope's own normalised slopes."""
    span_s, shown = (0.0, 25.0), slice(0, round(25 * FS_HZ))

    def draw(axes: AxesByName, recording: Recording, bits: int, update: str, gain: float) -> str:
        trace = run(recording, PAPER, "bayeslope").trace
        uv_per_unit = gain * (1000 if recording.unit == "mV" else 1)
        fixed = replay_fixed(trace, uv_per_unit, bits, update)
        floating = replay_float32(trace, uv_per_unit)
        overflow_s = None if fixed.overflow is None else float(fixed.time_s[fixed.overflow])
        overflow_figures.draw_widest(axes["w"], fixed, shown)
        overflow_figures.draw_centroids(axes["c"], fixed, floating, shown)
        overflow_figures.draw_labels(axes["l"], fixed, floating, shown)
        for ax in axes.values():
            overflow_figures.shade_overflow(ax, overflow_s, span_s)
        outcome = f"no overflow in {recording.duration_s:.0f} s"
        if overflow_s is not None:
            outcome = f"the first overflow comes at {overflow_s:.1f} s"
        if bits == FRACTION_BITS and update == "sum":
            outcome += " (the paper reports about 15 s)"
        return (
            f"In 1 + {31 - bits} + {bits} bits, {outcome}. "
            f"{100 * np.mean(fixed.is_high != floating.is_high):.1f} % of the labels differ "
            f"from float32's. Paper preset. {provenance(recording)}"
        )

    updates = {
        "(c·n + v) / (n + 1)": "sum",
        "c + (v − c) / (n + 1)": "step",
        f"The same, with n capped at {COUNT_CAP}": "capped",
    }
    controls = {
        "recording": recording_choice(simulated(AVERAGE, 1)),
        "bits": slider("Fraction bits", 8, 0, 22, paper=FRACTION_BITS),
        "update": choice("Update", updates),
        "gain": slider("Signal size", 1.0, 0.25, 4.0, 0.25, unit="×"),
    }
    canvas = Canvas("w;c;l", (900, 440), height_ratios=(2.6, 3, 1), sharex=True)
    return Panel("The centroids in fixed point", canvas, draw, controls)
