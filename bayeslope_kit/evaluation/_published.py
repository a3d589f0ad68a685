"""Figures published by the paper (De Giovanni, Teijeiro, Millet and Atienza, arXiv 2112.04369).

Each row holds the five exercise phases and then the total, over its 20 subjects.
"""

from __future__ import annotations

_TABLES: dict[str, dict[str, tuple[float, ...]]] = {
    "f1": {
        "gqrs": (99.3, 99.1, 89.5, 91.3, 98.6, 95.4),
        "reward": (92.1, 90.9, 78.7, 80.2, 92.5, 86.7),
        "bayeslope": (99.0, 99.1, 97.9, 98.8, 99.3, 98.8),
        "adaptive": (98.9, 99.0, 96.2, 97.1, 98.5, 97.9),
    },
    "ppv": {
        "gqrs": (99.6, 99.5, 99.4, 99.7, 100.0, 99.6),
        "reward": (98.2, 98.2, 97.1, 96.3, 98.1, 97.6),
        "bayeslope": (98.6, 98.6, 98.9, 98.6, 98.6, 98.7),
        "adaptive": (98.3, 98.4, 97.3, 96.2, 97.5, 97.5),
    },
    "sensitivity": {
        "gqrs": (99.0, 98.7, 81.4, 84.2, 97.2, 91.6),
        "reward": (86.8, 84.5, 66.1, 68.7, 87.4, 78.0),
        "bayeslope": (99.3, 99.5, 96.9, 98.9, 100.0, 98.9),
        "adaptive": (99.4, 99.6, 95.2, 98.0, 99.6, 98.3),
    },
    "timing_mean_ms": {
        "gqrs": (0.2, 0.4, 5.5, 8.1, 3.2, 3.4),
        "reward": (0.6, 1.1, 10.4, 20.6, 9.2, 8.1),
        "bayeslope": (0.5, 0.3, 4.9, 6.8, 1.0, 2.9),
        "adaptive": (0.5, 0.3, 4.3, 7.3, 1.1, 2.8),
    },
    "timing_sd_ms": {
        "gqrs": (3.7, 4.7, 23.6, 29.2, 20.4, 19.4),
        "reward": (8.4, 11.2, 35.7, 48.6, 34.8, 32.0),
        "bayeslope": (6.5, 4.6, 24.0, 29.1, 10.3, 18.6),
        "adaptive": (6.5, 4.6, 22.3, 30.1, 11.3, 18.5),
    },
    "energy_mj": {
        "reward": (0.479, 0.479, 0.476, 0.476, 0.477, 0.477),
        "bayeslope": (2.078, 2.070, 2.071, 2.075, 2.080, 2.075),
        "adaptive": (1.348, 1.469, 1.840, 1.820, 1.275, 1.553),
    },
    "energy_sd_mj": {
        "reward": (0.004, 0.003, 0.004, 0.003, 0.002, 0.004),
        "bayeslope": (0.016, 0.032, 0.037, 0.032, 0.020, 0.028),
        "adaptive": (0.573, 0.556, 0.299, 0.409, 0.562, 0.536),
    },
}


def published(metric: str, method: str, phase: int | None = None) -> float | None:
    """The paper's figure for a phase (1 to 5) or in total, or None where it gives none."""
    if metric == "error_rate":
        f1 = published("f1", method, phase)
        return None if f1 is None else 100 - f1
    row = _TABLES.get(metric, {}).get(method)
    return None if row is None else row[-1 if phase is None else phase - 1]
