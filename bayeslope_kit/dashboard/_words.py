"""The dashboard's sentences. Those that state a result are built from it, so they stay true."""

from __future__ import annotations

from bayeslope_kit.evaluation import Comparison, energy_saved_percent

#: In points of F1. The paper calls its own gap of 0.9 "almost the same".
_ALMOST, _SAME = 1.5, 0.05

PHASE_MEANINGS = (
    "hard work, just before breathing turns to panting (the second ventilatory threshold, VT2)",
    "very hard work, a minute after breathing has turned to panting (VT2)",
    "the last effort before exhaustion, when oxygen uptake peaks (VO₂max)",
    "exhaustion, when oxygen uptake peaks (VO₂max)",
    "a minute after the exercise has stopped",
)
ROLES = {
    "reward": "cheap, on a small core",
    "bayeslope": "thorough, on a strong core",
    "adaptive": "BayeSlope on demand",
}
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
        "Modelled for 25 s of ECG, as mean ± SD. The model is calibrated to the paper's totals "
        "for REWARD and BayeSlope, so only the adaptive design's is a prediction.",
    ),
}


def verdict(comparison: Comparison, phase: int | None = None) -> str:
    """The adaptive design against BayeSlope, in one sentence of HTML."""
    # Rounded as they are shown, so that the sentence agrees with the figures under it.
    adaptive, always = (
        round(comparison.value("f1", d, phase), 1) for d in ("adaptive", "bayeslope")
    )
    if not max(adaptive, always) >= 50:
        return "Here the adaptive design and BayeSlope <u>both make more errors than hits</u>."
    return _verdict(always - adaptive, energy_saved_percent(comparison, phase))


def _verdict(gap: float, saved_percent: float) -> str:
    if gap < -_SAME:
        accuracy = "finds heartbeats <em>better than</em> BayeSlope"
    elif gap <= _SAME:
        accuracy = "finds heartbeats <em>as well as</em> BayeSlope"
    elif gap <= _ALMOST:
        accuracy = "finds heartbeats <em>almost as well as</em> BayeSlope"
    else:
        accuracy = f"falls <u>{gap:.1f} points of accuracy behind</u> BayeSlope"
    if saved_percent >= 5:
        energy = f"for <em>{saved_percent:.0f} % less energy</em>"
    else:
        saves = f"only {saved_percent:.0f} % of the energy" if saved_percent > 0.5 else "no energy"
        energy = f"{'and' if gap > _ALMOST else 'but'} <u>saves {saves}</u>"
    return f"The adaptive design {accuracy}, {energy}."


def heading(title: str, line: str = "") -> str:
    return f"<h1>{title}</h1><p>{line}</p>"


def card_title(title: str, line: str = "") -> str:
    return f"<h2>{title}</h2>" + (f"<p>{line}</p>" if line else "")
