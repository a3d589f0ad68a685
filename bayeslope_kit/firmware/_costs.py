"""From the cycles that a run took to the costs that the energy model takes."""

from __future__ import annotations

import dataclasses
from functools import lru_cache

import numpy as np

from bayeslope_kit.detection import Parameters, samples
from bayeslope_kit.energy import Cycles
from bayeslope_kit.firmware._board import Played, play
from bayeslope_kit.firmware._images import BUILDS, images_for, simulated_ecg_uv
from bayeslope_kit.firmware._settings import checked_parameters, settings_for
from bayeslope_kit.recording import Ints, one_of


def costs_of(played: Played, design: str, p: Parameters, label: str) -> Cycles:
    """Every cycle of a run, charged to one of the stages that the model has for its design."""
    edges = window_edges(played, p)
    triggered_samples = int(np.diff(edges) @ played.triggered)
    each = {stage: cycles / played.samples for stage, cycles in played.cycles.items()}
    reward = 0.0 if design == "bayeslope" else each.pop("REWARD")
    error_test = each.pop("error test") + each.pop("hand-over") if design == "adaptive" else 0.0
    del each["BayeSlope"]
    # The cluster's L1 is lost in sleep. Both programs stay in L2, beside the other's data.
    code_bytes = sum(counts.code_bytes for counts in played.counts.values())
    return Cycles(
        preprocessing=sum(each.values()),
        reward=reward,
        error_test=error_test,
        bayeslope=played.cycles["BayeSlope"] / max(triggered_samples, 1),
        bayeslope_on="cluster" if "cluster" in played.counts else "fc",
        ram_bytes=played.counts["fabric"].ram_bytes + code_bytes,
        label=label,
    )


def window_edges(played: Played, p: Parameters) -> Ints:
    return np.minimum(np.arange(len(played.triggered) + 1) * samples(p.window_s), played.samples)


def label_of(build: str, soft_float: bool) -> str:
    return f"{build} build, software float" if soft_float else f"{build} build"


def counted_cycles(
    build: str = "tuned", preset: str | Parameters = "paper", *, soft_float: bool = False
) -> Cycles:
    """A build's cycles for each stage, to give to `estimate_energy` with any design's result.

    They are counted on 25 s of simulated ECG, and remembered. For one recording's own, use `run`.

    Parameters
    ----------
    build : {"plain", "tuned", "integer"}
    preset : "paper" or Parameters
    soft_float : bool
        All as for `run`.

    Returns
    -------
    Cycles

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit import firmware
    >>> result = bk.detect(bk.simulate(), preset="paper")
    >>> bk.estimate_energy(result, cycles=firmware.counted_cycles("tuned")).per_segment_mj < 0.3
    True
    """
    return _counted(one_of("build", build, BUILDS), checked_parameters(preset), bool(soft_float))


@lru_cache(maxsize=256)
def _counted(build: str, p: Parameters, soft_float: bool) -> Cycles:
    def costs(design: str) -> Cycles:
        images = images_for(build, design, soft_float)
        played = play(simulated_ecg_uv(), settings_for(design, p), *images)
        return costs_of(played, design, p, label_of(build, soft_float))

    # With some parameters the adaptive design never wakes BayeSlope, so that has a run of its own.
    return dataclasses.replace(costs("adaptive"), bayeslope=costs("bayeslope").bayeslope)
