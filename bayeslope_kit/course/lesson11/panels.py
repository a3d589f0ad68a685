"""The panels of lesson 11: counting cycles."""

from __future__ import annotations

from itertools import islice

import ipywidgets as widgets
import numpy as np

from bayeslope_kit import firmware
from bayeslope_kit.course.lesson11 import figures as plot
from bayeslope_kit.course.lesson11 import loops, measures
from bayeslope_kit.course.lesson11.figures import CORE_COLOURS, rounded
from bayeslope_kit.course.shared.designs import design_choice
from bayeslope_kit.detection import DESIGNS, FS_HZ, PAPER
from bayeslope_kit.energy import FITTED, MR_WOLF
from bayeslope_kit.evaluation import METHOD_NAMES
from bayeslope_kit.firmware.cores import CORES
from bayeslope_kit.plots import (
    COLOURS,
    FAINT,
    MUTED,
    AxesByName,
    Canvas,
    SpanS,
    draw_ecg,
    draw_marks,
    legend,
)
from bayeslope_kit.recording import Recording
from bayeslope_kit.ui import (
    Panel,
    Viewport,
    choice,
    documented,
    parameter,
    recording_choice,
    slider,
    switch,
)

_COUNTED = "Instructions counted on an emulator; cycles modelled."
_STAGES_SHOWN = ("filter", "Rel-En", "REWARD", "error test", "hand-over", "BayeSlope")
_ROWS = 6
_NOW_IN_VIEW = 0.85


def _build_choice() -> widgets.ValueWidget:
    return choice("Build", {build: build for build in firmware.BUILDS})


def _real_first() -> widgets.ValueWidget:
    recordings = recording_choice()
    recordings.choose(next(name for name in recordings.options if name.startswith("Real excerpt")))
    return recordings


def _one_core_mw(label: str, most_mw: float) -> widgets.ValueWidget:
    """From the kit's reading of one core's power upwards."""
    return slider(label, measures.ONE_CORE_MW, measures.ONE_CORE_MW, most_mw, 0.01, unit="mW")


def _on(recording: Recording) -> str:
    kind = "simulated" if recording.simulated else "real"
    return f"the first {min(measures.STRETCH_S, recording.duration_s):.0f} s of this {kind} ECG"


@documented
def instructions() -> Panel:
    """A loop in C, the instructions that it becomes, and the cycles of each."""

    def draw(axes: AxesByName, function: str, core: str) -> str:
        loop = loops.counted(function, core)
        plot.draw_listing(axes["c"], axes["i"], axes["b"], loop)
        return (
            f"{loop.instructions:.1f} instructions and {loop.cycles:.1f} cycles a sample on the "
            f"{CORES[core]}, over {loops.SAMPLES} samples of real ECG.\n{_COUNTED}"
        )

    controls = {
        "function": choice("Loop", {title: name for name, title in loops.LOOPS.items()}),
        "core": choice("Core", {title: core for core, title in CORES.items()}),
    }
    canvas = Canvas("cib", (900, 330), width_ratios=(1.55, 1, 1))
    return Panel("From C to instructions", canvas, draw, controls)


@documented
def two_cores() -> Panel:
    """The same integer loops on each core: in cycles, in time and in energy."""
    names = [name for name in loops.LOOPS if name != "float_mean"]
    mhz = {"fabric": MR_WOLF.fc_mhz, "cluster": MR_WOLF.cluster_mhz}

    def draw(axes: AxesByName, measure: str, one_core_mw: float) -> str:
        mw = {"fabric": MR_WOLF.fc_mw, "cluster": one_core_mw}
        values = {}
        for core in CORES:
            cycle_ns = 1000 / mhz[core]
            each = {"Cycles": 1, "Time (ns)": cycle_ns, "Energy (pJ)": cycle_ns * mw[core]}[measure]
            values[core] = each * np.array([loops.counted(name, core).cycles for name in names])
        series = {
            f"{title}: {mhz[core]:g} MHz, {mw[core]:.2f} mW": (CORE_COLOURS[core], [*values[core]])
            for core, title in CORES.items()
        }
        plot.draw_pairs(axes["a"], [loops.LOOPS[name] for name in names], series)
        most = max(part.max() for part in values.values())
        axes["a"].set(xlim=(0, plot.ceiling(1.1 * most)), xlabel=f"{measure} for one sample")
        ratios = ", ".join(f"{ratio:.2f}" for ratio in values["cluster"] / values["fabric"])
        return (
            f"Cluster core over fabric controller, from the top: {ratios}.\n"
            "Instructions counted on an emulator; cycles, time and energy modelled."
        )

    controls = {
        "measure": choice("Show", {m: m for m in ("Cycles", "Time (ns)", "Energy (pJ)")}),
        "one_core_mw": _one_core_mw("One cluster core, our reading", 7.3),
    }
    return Panel("Two cores, one job", Canvas("a", (900, 280)), draw, controls)


@documented
def where_the_cycles_go() -> Panel:
    """A profile of the adaptive design, by stage and by function."""

    def draw(
        axes: AxesByName, recording: Recording, build: str, opening_s: float, use_prior: bool
    ) -> str:
        p = PAPER.replace(opening_s=opening_s, use_prior=use_prior)
        run = measures.first_stretch(recording, "adaptive", build, p)
        cores = ["fabric"] * (len(_STAGES_SHOWN) - 1) + [run.costs.bayeslope_on]
        colours = [CORE_COLOURS.get(core, CORE_COLOURS["fabric"]) for core in cores]
        by_stage = {stage: run.cycles_per_sample[stage] for stage in _STAGES_SHOWN}
        plot.draw_ranking(axes["s"], axes["S"], by_stage, colours, "By stage")
        dearest = {name: n / run.samples for name, n in islice(run.by_function.items(), _ROWS)}
        plot.draw_code_ranking(axes["f"], axes["F"], dearest, FAINT, "Dearest functions", 18)
        return (
            f"{run.cycles / run.samples:,.0f} cycles a sample, and {run.energy.per_segment_mj:.3f} "
            f"mJ a segment; BayeSlope ran on {100 * run.triggered_share:.0f} % of windows. Orange "
            "is the fabric controller, and blue the cluster.\nInstructions counted on "
            f"{_on(recording)}; cycles and energy modelled."
        )

    controls = {
        "recording": _real_first(),
        "build": _build_choice(),
        "opening_s": parameter("opening_s"),
        "use_prior": parameter("use_prior"),
    }
    canvas = Canvas("sSfF", (900, 270), width_ratios=(1, 3.4, 1.7, 3.4))
    return Panel("Where the cycles go", canvas, draw, controls)


@documented
def software_float() -> Panel:
    """BayeSlope's dearest lines of C, with and without a floating-point unit."""

    def draw(axes: AxesByName, build: str, unit: bool) -> str:
        has_float = build != "integer"
        total, lines = measures.bayeslope_lines(build, has_float and not unit)
        core = "cluster" if has_float and unit else "fabric"
        dearest = dict(islice(lines.items(), _ROWS))
        title = "BayeSlope's dearest lines"
        plot.draw_code_ranking(axes["l"], axes["b"], dearest, CORE_COLOURS[core], title, 74)
        mhz = MR_WOLF.cluster_mhz if core == "cluster" else MR_WOLF.fc_mhz
        how = "float in hardware" if unit else "float in software"
        return (
            f"{total:,.0f} cycles a sample on the {CORES[core]}, with "
            f"{how if has_float else 'no float at all'}: busy for "
            f"{100 * total * FS_HZ / (mhz * 1e6):.2g} % of the time.\nA line includes the library "
            f"routines that it calls. Instructions counted on {measures.STRETCH_S} s of real ECG; "
            "cycles modelled."
        )

    controls = {"build": _build_choice(), "unit": switch("Floating-point unit", True)}
    canvas = Canvas("lb", (900, 260), width_ratios=(2.1, 1))
    return Panel("Float in hardware and in software", canvas, draw, controls)


@documented
def streaming() -> Panel:
    """What the buffers hold at one moment, and which beats have come out. Drag to move in time."""

    def draw(
        axes: AxesByName, recording: Recording, design: str, window_s: float, span_s: SpanS
    ) -> str:
        p = PAPER.replace(window_s=window_s)
        now_s = span_s[0] + _NOW_IN_VIEW * (span_s[1] - span_s[0])
        held = measures.held_at(now_s, design, p)
        peaks = measures.library_peaks(recording, design, p)
        out, passed = np.searchsorted(peaks, np.multiply((held.decided_s, now_s), recording.fs))
        draw_ecg(axes["e"], recording, span_s, linewidth=0.8)
        for label, marks, style in (
            ("reported", peaks[:out], {"color": COLOURS["adaptive"]}),
            ("not reported yet", peaks[out:passed], {"color": MUTED, "markerfacecolor": "white"}),
        ):
            draw_marks(axes["e"], recording, marks, span_s, label=label, marker="o", **style)
        legend(axes["e"])
        plot.draw_buffers(axes["b"], held, span_s)
        for ax in axes.values():
            plot.draw_now(ax, now_s, span_s)

        run = measures.first_stretch(recording, design, "tuned", p)
        shortest_s, longest_s = measures.delays_s(design, p)
        return (
            f"The line is now, {now_s:.1f} s: drag the picture to move it. A beat is reported "
            f"{shortest_s:.1f} to {longest_s:.1f} s after it happens.\nData and stack take "
            f"{run.ram_bytes / 1024:.1f} KiB, counted on an emulator for the tuned build. The "
            "marks are the library's beats."
        )

    design = design_choice()
    design.value = "reward"
    controls = {
        "recording": _real_first(),
        "design": design,
        "window_s": parameter("window_s"),
    }
    canvas = Canvas("e;b", (900, 360), height_ratios=(1.3, 1), sharex=True)
    return Panel("Streaming", canvas, draw, controls, Viewport(12, start_s=2))


@documented
def beside_the_paper() -> Panel:
    """Our counts beside the cycles that the paper's energies imply."""

    def draw(axes: AxesByName, code: str, power_mw: float) -> str:
        ours, implied = measures.costs(code), measures.implied_cycles(power_mw)
        series = {
            "implied by the paper's energies": (
                FAINT,
                [FITTED.preprocessing, FITTED.reward, implied],
            ),
            f"counted: {code}": (
                COLOURS["adaptive"],
                [ours.preprocessing, ours.reward, ours.bayeslope],
            ),
        }
        plot.draw_pairs(axes["a"], ["Filter and Rel-En", "REWARD's search", "BayeSlope"], series)
        axes["a"].set(
            xlim=(0, max(plot.ceiling(1.1 * ours.bayeslope), 8000)),
            xlabel="Cycles for each sample that the stage handles",
        )
        return (
            f"For BayeSlope the paper implies {rounded(implied / ours.bayeslope)} times our "
            f"cycles. Ours takes {rounded(ours.bayeslope / ours.reward)} times those of REWARD's "
            "search, where the paper publishes 104 on a single core.\nGrey is fitted. Green is "
            "from instructions counted on simulated ECG, with cycles modelled."
        )

    controls = {
        "code": choice("Our code", {code: code for code in measures.CODES}),
        "power_mw": _one_core_mw("Power during BayeSlope, our reading", 19.85),
    }
    return Panel("Counted beside implied", Canvas("a", (900, 280)), draw, controls)


@documented
def when_it_pays() -> Panel:
    """What the adaptive design saves, for any code, share of triggers and chip."""

    def draw(axes: AxesByName, code: str, percent: int, banks: int, wake_ms: float) -> str:
        cycles = measures.costs(code)
        chip = MR_WOLF.replace(kept_banks=banks, cluster_wake_ms=wake_ms)
        parts = {d: measures.segment_mj(d, percent / 100, cycles, chip) for d in DESIGNS}
        plot.draw_energy_parts(axes["e"], {METHOD_NAMES[d]: parts[d] for d in DESIGNS})
        saving, *ends = (measures.saving_percent(s, cycles, chip) for s in (percent / 100, 0, 1))
        plot.draw_saving(axes["s"], ends, percent, saving)
        asleep = parts["adaptive"]["sleep"] / sum(parts["adaptive"].values())
        return (
            f"The adaptive design {'saves' if saving >= 0 else 'loses'} {abs(saving):.1f} %, and "
            f"spends {100 * asleep:.0f} % of its energy asleep.\nModelled, from {cycles.origin}."
        )

    controls = {
        "code": choice("Cycles", {"fitted to the paper": "", **{c: c for c in measures.CODES}}),
        "percent": slider("Windows triggered", 67, 0, 100, unit="%"),
        "banks": slider("Memory banks kept", MR_WOLF.kept_banks, 2, 32, paper=MR_WOLF.kept_banks),
        "wake_ms": slider("Waking the cluster, assumed", 0.0, 0.0, 20.0, 0.5, unit="ms"),
    }
    canvas = Canvas("es", (900, 300), width_ratios=(1.6, 1))
    return Panel("When adaptivity pays", canvas, draw, controls)
