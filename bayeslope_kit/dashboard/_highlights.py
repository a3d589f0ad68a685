"""The few figures and examples that sum a comparison up."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.energy import SEGMENT_S, battery_days
from bayeslope_kit.evaluation import Comparison, Outcome, pool
from bayeslope_kit.recording import Floats, Recording

_EXAMPLE_WINDOWS = 4


def errors_per_100_beats(comparison: Comparison, design: str, phase: int | None = None) -> float:
    """Missed and false beats together: F1 in plainer terms."""
    score = pool(outcome.score for outcome in comparison.select(design, phase))
    return 100 * score.errors / max(len(score.hits) + len(score.misses), 1)


def days(energy_mj: float, battery_mah: float, other_draw_mw: float = 0.0) -> float:
    """Battery life, from the processor's energy per 25.05 s and the rest of the device's draw."""
    return battery_days(energy_mj / SEGMENT_S + other_draw_mw, battery_mah)


def life_gained_percent(
    comparison: Comparison, other_draw_mw: Floats | float, phase: int | None = None
) -> Floats | float:
    """How much longer any battery lasts under the adaptive design than under BayeSlope."""
    adaptive, always = (comparison.value("energy_mj", d, phase) for d in ("adaptive", "bayeslope"))
    return 100 * (always - adaptive) / (adaptive + other_draw_mw * SEGMENT_S)


def cases(comparison: Comparison) -> dict[str, Recording]:
    """The adaptive design's best, average and worst recording, by F1 and then by energy."""
    ranked = sorted(comparison.select("adaptive"), key=lambda o: (_f1(o), -o.energy_mj))
    f1, energy_mj = (comparison.value(metric, "adaptive") for metric in ("f1", "energy_mj"))
    average = min(ranked, key=lambda o: (round(abs(_f1(o) - f1)), abs(o.energy_mj - energy_mj)))
    chosen = {"best": ranked[-1], "average": average, "worst": ranked[0]}
    return {name: outcome.recording for name, outcome in chosen.items()}


def _f1(outcome: Outcome) -> float:
    return float(np.nan_to_num(outcome.score.f1))


def clearest_rescue(
    comparison: Comparison, phase: int | None = None
) -> tuple[Recording, tuple[float, float]]:
    """A recording, and a few windows of it, that show the hand-over as plainly as any."""
    pairs = zip(*(comparison.select(d, phase) for d in ("reward", "adaptive")), strict=True)
    _, recording, span_s = max((_best_stretch(*pair) for pair in pairs), key=lambda each: each[0])
    return recording, span_s


def _best_stretch(
    reward: Outcome, adaptive: Outcome
) -> tuple[float, Recording, tuple[float, float]]:
    result, recording = adaptive.result, adaptive.recording
    assert result is not None
    edges_s, n = result.window_edges_s, min(_EXAMPLE_WINDOWS, len(result.triggered))

    def per_stretch(per_window: np.ndarray) -> np.ndarray:
        return np.convolve(per_window, np.ones(n), "valid")

    def counts(*samples: np.ndarray) -> np.ndarray:
        return np.histogram(np.concatenate(samples) / result.fs, edges_s)[0]

    scored = counts(adaptive.score.hits, adaptive.score.misses)
    asleep = ~result.triggered
    rescued = per_stretch(counts(reward.score.misses) * result.triggered)
    merit = (
        -20 * per_stretch(scored == 0)  # outside the labels, or left out by the rule
        - 8 * per_stretch(counts(adaptive.score.misses, adaptive.score.false_beats))
        + 6 * (rescued > 0)
        + 2 * asleep[: len(rescued)]
        + 1 * asleep[n - 1 :]
        - 0.5 * per_stretch(counts(reward.score.false_beats))
        - 0.3 * np.abs(rescued - 2)
    )
    first = int(np.argmax(merit))
    return float(merit[first]), recording, (float(edges_s[first]), float(edges_s[first + n]))
