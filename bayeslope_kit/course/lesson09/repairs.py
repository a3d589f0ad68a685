"""The steps from the `paper` preset to the `robust` one. Each can be switched by itself."""

from __future__ import annotations

from collections.abc import Iterable

from bayeslope_kit.detection import PAPER, ROBUST, Parameters

#: Each repair's name, and the parameters that it moves to their `robust` values.
REPAIRS = {
    "Band-pass": ("filter",),
    "Shorter Rel-En window": ("long_window_s",),
    "No width rule": ("t_wave_within_s",),
    "Look between beats": ("blind_spot_check",),
    "Centroids forget": ("forget",),
    "Limited pull": ("limit_pull",),
    "Restart": ("restart",),
    "Shorter QRS": ("qrs_max_s",),
    "Second look": ("second_look",),
    "Guarded windows": ("guard_windows",),
    "Find the R wave": ("find_r_wave",),
    "Require a heartbeat": ("require_heartbeat",),
}


def repaired(repairs: Iterable[str]) -> Parameters:
    """The `paper` preset with these repairs. With all of them it is `robust`."""
    return PAPER.replace(**{name: getattr(ROBUST, name) for r in repairs for name in REPAIRS[r]})
