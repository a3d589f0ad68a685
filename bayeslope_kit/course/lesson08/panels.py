"""The panels of lesson 8: the energy budget."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from bayeslope_kit.course.lesson08 import figures as plot
from bayeslope_kit.course.lesson08.budget import (
    BEAT_BITS_PER_S,
    RAW_BITS_PER_S,
    radio_mw,
    segment_mj,
    segment_spans,
)
from bayeslope_kit.course.lesson08.challenge import (
    SHORTCUT,
    meets_brief,
    practice_point,
    with_high_tail,
)
from bayeslope_kit.course.shared.designs import as_code, panel_table, upper_threshold
from bayeslope_kit.course.shared.operating_points import Point, operating_point, point_of
from bayeslope_kit.course.shared.runs import run
from bayeslope_kit.datasets import default_cohort, real_recording, simulate
from bayeslope_kit.detection import DESIGNS, PAPER, Parameters
from bayeslope_kit.energy import BAYESLOPE_MJ, SEGMENT_S, SLEEP_MW, battery_days
from bayeslope_kit.evaluation import Comparison, energy_saved_percent, published
from bayeslope_kit.plots import (
    AxesByName,
    Canvas,
    SpanS,
    draw_beat_lanes,
    draw_by_phase,
    draw_ecg,
    draw_energy_accuracy,
    legend,
    method_legend,
    shade_windows,
    triggered_key,
)
from bayeslope_kit.recording import Cohort, Recording
from bayeslope_kit.ui import (
    AVERAGE,
    Panel,
    Viewport,
    choice,
    cohort_choice,
    compared,
    documented,
    parameter,
    provenance,
    simulated,
    slider,
)

_HIGH_TAILS = (1.02, 1.06, 1.2, 1.46, 1.8, 1.96, 2.0, 2.04, 2.3, 3.0)
_CHALLENGE = (
    "opening_s",
    "closing_s",
    "short_window_s",
    "long_window_s",
    "upper_threshold",
    "t_wave_within_s",
    "tail_low",
    "tail_high",
)


def _rerun(cohort: Cohort, p: Parameters, affected: tuple[str, ...]) -> Comparison:
    """All the designs under `p`, which changes only the `affected` ones: the rest are not run."""
    usual = compared(cohort)
    if p == PAPER:
        return usual
    new = iter(compared(cohort, p, designs=affected).outcomes)
    outcomes = tuple(next(new) if old.method in affected else old for old in usual.outcomes)
    return replace(usual, parameters=p, outcomes=outcomes)


@documented
def power_times_time() -> Panel:
    """One segment's energy as three rectangles."""

    def draw(axes: AxesByName, percent: int) -> str:
        share, total_mj = percent / 100, segment_mj(percent / 100)
        plot.draw_areas(axes["a"], segment_spans(share))
        plot.draw_share_line(axes["s"], share)
        return (
            f"{total_mj:.3f} mJ in {SEGMENT_S} s is a mean of {1000 * total_mj / SEGMENT_S:.1f} "
            f"µW, and {100 * total_mj / BAYESLOPE_MJ:.1f} % of what BayeSlope alone takes. "
            "Modelled; paper preset."
        )

    controls = {"percent": slider("Windows triggered", 0, 0, 100, unit="%")}
    return Panel("Power × time", Canvas("as", (900, 330), width_ratios=(3, 2)), draw, controls)


@documented
def calibrated_or_predicted() -> Panel:
    """The paper's table of energy, recomputed. Only the adaptive design's row is a prediction."""
    table = widgets.HTML(layout={"overflow": "auto"})

    def draw(axes: AxesByName, cohort: Cohort, **changes: Any) -> str:
        comparison = _rerun(cohort, PAPER.replace(**changes), ("reward", "adaptive"))
        draw_by_phase(axes["a"], comparison, "energy_mj", spread=True, with_published=True)
        method_legend(axes["a"], DESIGNS, with_published=True)
        axes["a"].set_ylim(0, 2.3)
        table.value = panel_table(comparison, "energy_mj")
        return (
            f"{100 * comparison.value('triggered_share', 'adaptive'):.0f} % of windows trigger "
            f"({cohort.provenance}), which predicts {point_of(comparison).energy_mj:.3f} mJ for "
            f"the adaptive design, against the published {published('energy_mj', 'adaptive')} mJ. "
            "The other two rows are calibrated."
        )

    controls = {
        "cohort": cohort_choice(),
        "upper_threshold": upper_threshold(on_release=True),
    }
    panel = Panel("Calibrated or predicted?", Canvas("a", (900, 250)), draw, controls)
    panel.children = (*panel.children, table)
    return panel


@documented
def battery() -> Panel:
    """The processor as one part of a device."""

    def draw(axes: AxesByName, cohort: Cohort, mah: int, front_end_uw: int, nj_per_bit: int) -> str:
        def parts(processor_mw: float, bits_per_s: float) -> dict[str, float]:
            radio = radio_mw(bits_per_s, nj_per_bit)
            return {"processor": processor_mw, "front end": front_end_uw / 1000, "radio": radio}

        devices = {
            d: parts(point_of(compared(cohort), d).energy_mj / SEGMENT_S, BEAT_BITS_PER_S)
            for d in DESIGNS
        }
        devices["No detector:\nsend raw ECG"] = parts(SLEEP_MW, RAW_BITS_PER_S)
        days = {name: battery_days(sum(each.values()), mah) for name, each in devices.items()}
        plot.draw_device(axes["p"], axes["d"], devices, list(days.values()))
        return (
            f"The adaptive design saves {energy_saved_percent(compared(cohort)):.0f} % of the "
            "processor's energy against BayeSlope, and the battery lasts "
            f"{100 * (days['adaptive'] / days['bayeslope'] - 1):.0f} % longer. Modelled, from "
            f"paper-preset triggers {cohort.provenance}; the battery (ideal, 3.7 V), front end and "
            "radio are your assumptions."
        )

    controls = {
        "cohort": cohort_choice(),
        "mah": slider("Battery", 100, 10, 500, 10, unit="mAh"),
        "front_end_uw": slider("Analogue front end", 0, 0, 1000, 10, unit="µW"),
        "nj_per_bit": slider("Radio", 0, 0, 300, 5, unit="nJ per bit"),
    }
    canvas = Canvas("pd", (900, 260), width_ratios=(3, 2), sharey=True)
    return Panel("From millijoules to days", canvas, draw, controls)


@documented
def energy_accuracy() -> Panel:
    """The paper's energy–accuracy plot, and the curve along which the tails move it."""

    def draw(axes: AxesByName, cohort: Cohort, high: float) -> str:
        p = PAPER if round(high, 2) == PAPER.tail_high else with_high_tail(PAPER, high)
        comparison = _rerun(cohort, p, ("adaptive",))
        first, last = sorted((PAPER.tail_high, high))
        curve = {
            t: operating_point(cohort, with_high_tail(PAPER, t))
            for t in _HIGH_TAILS
            if first <= t <= last and t != high
        }
        curve = dict(sorted((curve | {high: point_of(comparison)}).items()))
        draw_energy_accuracy(axes["a"], comparison, with_published=True)
        plot.draw_tail_curve(axes["a"], curve, comparison)
        energy_mj, f1 = point_of(comparison)
        return (
            f"With tails of {p.tail_low:.2f} and {p.tail_high:.2f}, the adaptive design scores "
            f"{f1:.1f} % ({cohort.provenance}) for a modelled {energy_mj:.2f} mJ. "
            f"{p.name.capitalize()} preset. {' '.join(cohort.notes)}"
        )

    controls = {
        "cohort": cohort_choice(),
        "high": slider("High tail", 1.46, 1.02, 3.0, 0.02, paper=PAPER.tail_high, on_release=True),
    }
    return Panel("Energy against accuracy", Canvas("a", (900, 380)), draw, controls)


@documented
def challenge() -> Panel:
    """A workbench for the design challenge, which keeps a trail of what has been tried."""
    trail: list[Point] = []

    def draw(axes: AxesByName, **changes: Any) -> str:
        p = PAPER.replace(**{name: round(value, 6) for name, value in changes.items()})
        point = practice_point(p)
        if p == PAPER:
            trail.clear()
        trail.append(point)
        plot.draw_attempts(axes["a"], trail)
        return (
            f"F1 {point.f1:.2f} % (measured on simulated data) for a modelled "
            f"{point.energy_mj:.3f} mJ: {'inside' if meets_brief(point) else 'outside'} the brief."
            f"\n{as_code(p)}"
        )

    controls = {name: parameter(name, on_release=True) for name in _CHALLENGE}
    controls["upper_threshold"] = upper_threshold(on_release=True)
    return Panel("Design challenge", Canvas("a", (900, 340)), draw, controls)


@documented
def without_bayeslope(my_design: Callable[[], Any] | None = None) -> Panel:
    """Settings that win the challenge, with and without BayeSlope, on other hearts.

    Parameters
    ----------
    my_design : function, optional
        Your answer to exercise 8.4. Once it returns parameters, the panel offers them too.
    """
    settings = {"Ours: REWARD alone meets the brief": SHORTCUT, "Paper preset": PAPER}
    with suppress(Exception):  # `check` reports what is wrong with it, and this must still show
        if my_design and isinstance(mine := my_design(), Parameters) and mine != PAPER:
            settings["Yours, from exercise 8.4"] = mine
    cohort = default_cohort()
    athletes = [] if cohort.simulated else [r for r in cohort if r.beats is not None]
    recordings = {
        "Simulated athlete": simulated(AVERAGE, 2),
        "Simulated heart at rest, tall T waves": simulate(60, 55, t_over_r=0.6),
        "Real patient with ectopic beats (MIT-BIH 208)": real_recording(labelled=True),
        **{f"Real athlete: {recording.name}": recording for recording in athletes},
    }

    def draw(axes: AxesByName, recording: Recording, p: Parameters, span_s: SpanS) -> str:
        runs = {design: run(recording, p, design) for design in ("reward", "adaptive")}
        results = {design: each.result for design, each in runs.items()}
        scores = {design: each.score for design, each in runs.items() if each.score}
        draw_ecg(axes["e"], recording, span_s, linewidth=0.7)
        shade_windows(axes["e"], results["adaptive"], results["adaptive"].triggered, span_s)
        legend(axes["e"], [triggered_key()])
        draw_beat_lanes(axes["b"], results, scores, span_s)
        axes["b"].set_xlabel("Time (s)")
        said = (
            f"Whole recording: REWARD alone scores an F1 of {scores['reward'].f1:.1f} %. The "
            f"adaptive design scores {scores['adaptive'].f1:.1f} %, and triggers "
            f"{100 * results['adaptive'].triggered_share:.0f} % of windows."
        )
        if recording in athletes:
            alone, adaptive = (operating_point(cohort, p, design).f1 for design in runs)
            said += f" Over all {len(athletes)} real recordings: {alone:.1f} and {adaptive:.1f} %."
        return f"{said} {provenance(recording)}"

    controls = {"recording": choice("Recording", recordings), "p": choice("Settings", settings)}
    canvas = Canvas("e;b", (900, 330), height_ratios=(3, 1), sharex=True)
    return Panel("Without BayeSlope", canvas, draw, controls, Viewport(20))
