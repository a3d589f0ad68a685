"""The dashboard's sentences. Those that state a result are built from it, so they stay true."""

from __future__ import annotations

import re
from html import unescape

from bayeslope_kit.dashboard._highlights import errors_per_100_beats
from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.evaluation import METHOD_NAMES, Comparison, energy_saved_percent
from bayeslope_kit.io import Settings
from bayeslope_kit.recording import counted
from bayeslope_kit.ui import scoring

#: In points of F1. The paper calls its own gap of 0.9 "almost the same".
_ALMOST, _SAME = 1.5, 0.05
_RELIABLE_F1 = 90  # below it there are over 20 errors in 100 beats

COSTS = {
    "paper": "paper's costs",
    "plain": "plain build",
    "tuned": "tuned build",
    "integer": "integer build",
}
PHASE_MEANINGS = (
    "hard work, just before breathing turns to panting (the second ventilatory threshold, VT2)",
    "very hard work, a minute after breathing has turned to panting (VT2)",
    "the last effort before exhaustion, when oxygen uptake peaks (VO₂max)",
    "exhaustion, when oxygen uptake peaks (VO₂max)",
    "a minute after the exercise has stopped",
)
METRICS = {
    "f1": ("F1", "F1 is 100 % when every beat is found and none is invented."),
    "ppv": ("PPV", "Positive predictive value: the share of detections that are real beats."),
    "sensitivity": ("Sensitivity", "Sensitivity: the share of real beats that are found."),
    "timing_mean_ms": (
        "Timing error",
        "How far a detection is from the true beat, as mean ± SD. Negative is early.",
    ),
    "triggered_share": (
        "Triggered",
        "The share of windows (short slices of ECG) given to BayeSlope.",
    ),
    "energy_mj": (
        "Energy",
        "Modelled for 25 s of ECG. The paper's costs are fitted to its totals for "
        "REWARD and BayeSlope, so only the adaptive design's is a prediction.",
    ),
}


def role(design: str, costs: str) -> str:
    core = "same core" if costs == "integer" else "strong core"
    roles = {"reward": "cheap, small core", "bayeslope": f"thorough, {core}"}
    return roles.get(design, "BayeSlope on demand")


def _f1s(comparison: Comparison, phase: int | None) -> list[float]:
    """Rounded as they are shown, so that a sentence agrees with the figures under it."""
    return [round(comparison.value("f1", design, phase), 1) for design in DESIGNS]


def verdict(comparison: Comparison, costs: str = "paper", phase: int | None = None) -> str:
    """The result in one sentence of HTML, and the costs that it rests on."""
    reward, always, adaptive = f1s = _f1s(comparison, phase)
    if not max(f1s) >= 50:
        return "Here all three designs <u>make more errors than hits</u>."
    if max(f1s) < _RELIABLE_F1:
        best = DESIGNS[f1s.index(max(f1s))]
        errors = errors_per_100_beats(comparison, best, phase)
        return (
            f"No design is reliable here: the best, {METHOD_NAMES[best]}, makes "
            f"<u>{errors:.0f} errors in 100 beats</u>."
        )
    if reward == max(f1s):
        cheap, ours = (comparison.value("energy_mj", d, phase) for d in ("reward", "adaptive"))
        saved_percent = 100 * (1 - cheap / ours)
        energy = f"{saved_percent:.0f} % less energy" if saved_percent > 0.5 else "the same energy"
        sentence = f"Here <u>REWARD alone does as well</u> as the adaptive design, for {energy}."
    else:
        sentence = _verdict(always - adaptive, energy_saved_percent(comparison, phase))
    return f"{sentence} <small>{COSTS[costs]}</small>"


def _verdict(gap: float, saved_percent: float) -> str:
    if gap < -_SAME:
        accuracy = "finds heartbeats <em>better than</em> BayeSlope"
    elif gap <= _SAME:
        accuracy = "finds heartbeats <em>as well as</em> BayeSlope"
    elif gap <= _ALMOST + 1e-9:
        accuracy = "finds heartbeats <em>almost as well as</em> BayeSlope"
    else:
        accuracy = f"falls <u>{gap:.1f} points of accuracy behind</u> BayeSlope"
    if saved_percent >= 5:
        energy = f"for <em>{saved_percent:.0f} % less energy</em>"
    else:
        saves = f"only {saved_percent:.0f} % of the energy" if saved_percent > 0.5 else "no energy"
        energy = f"{'and' if gap > _ALMOST + 1e-9 else 'but'} <u>saves {saves}</u>"
    return f"The adaptive design {accuracy}, {energy}."


def aside(comparison: Comparison, at_paper_costs: Comparison, phase: int | None = None) -> str:
    """What the verdict leaves out, where that would change a reader's mind."""
    reward, *_ = f1s = _f1s(comparison, phase)
    if not max(f1s) >= _RELIABLE_F1:
        return "Try the robust preset, in What if." if comparison.preset == "paper" else ""
    if comparison.cycles:
        saved_percent = energy_saved_percent(at_paper_costs, phase)
        return f"At the paper's costs, adapting saves {max(saved_percent, 0):.0f} %."
    if 0 < (gap := max(f1s) - reward) <= _ALMOST + 1e-9:
        return f"REWARD alone is only {gap:.1f} points behind."
    return ""


def about_scores(comparison: Comparison) -> str:
    cohort = comparison.cohort
    size = counted(len(cohort), "recording")
    if len(cohort.subjects) < len(cohort):
        size += f" of {counted(len(cohort.subjects), 'subject')}"
    caution = " They prove nothing about real hearts." if cohort.simulated else ""
    return f"Scores are {scoring(comparison)}: {size}.{caution}"


def about_energy(settings: Settings) -> str:
    chip = "Energy is a model of the Mr.Wolf processor, not a measurement"
    if settings.costs != "integer":
        cores = counted(settings.cluster_cores, "cluster core")
        chip += f" ({cores}; one draws {settings.one_core_mw:.1f} mW)"
    if settings.costs == "paper":
        return f"{chip}. Its cycles are fitted to the paper's totals."
    return (
        f"{chip}. The {COSTS[settings.costs]}'s instructions are counted on an emulator; "
        "its cycles are modelled."
    )


def energy_digits(comparison: Comparison) -> int:
    """Counted builds differ by thousandths of a millijoule."""
    return 3 if comparison.cycles else 2


def name_of(name: str) -> str:
    """A recording's name in a sentence, where a bare number would say nothing."""
    return f"record {name}" if name[:1].isdecimal() else name


def duration(duration_s: float) -> str:
    return f"{duration_s / 3600:.0f} h" if duration_s >= 7200 else f"{duration_s / 60:.0f} min"


def heading(title: str, line: str = "") -> str:
    """The style sheet sizes a title by its length, so that its wording moves nothing below it."""
    main, _, tag = (re.sub("<.*?>", "", part) for part in unescape(title).partition("<small>"))
    return f'<h1 style="--letters: {len(main) + 0.7 * len(tag):.0f}">{title}</h1><p>{line}</p>'


def card_title(title: str, line: str = "") -> str:
    return f"<h2>{title}</h2>" + (f"<p>{line}</p>" if line else "")
