"""The parameters in the form that kernels take: plain numbers, with times in samples."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from bayeslope_kit.detection._parameters import FS_HZ, Parameters, samples


class Constants(NamedTuple):
    window: int
    tail_low: float
    tail_high: float
    tails_by_intensity: bool
    tails_online: bool
    blind_spot_check: bool
    likeness: float
    start_percentile: float
    start_low: float
    start_mu: float
    start_sigma: float
    sigma_min: float
    sigma_max: float
    history: int
    use_prior: bool
    use_sigmoid: bool
    refractory: int
    quiet: int
    qrs_max: int
    high_memory: float  #: the most slopes that a centroid stands for; infinite in the paper
    low_memory: float
    pull_limit: float  #: 0 for none
    second_look: bool
    restart: bool
    guard_windows: bool


@lru_cache(maxsize=64)
def constants_of(p: Parameters) -> Constants:
    return Constants(
        window=samples(p.window_s),
        tail_low=float(p.tail_low),
        tail_high=float(p.tail_high),
        tails_by_intensity=p.tails_rule == "intensity",
        tails_online=p.tails_rule == "online",
        blind_spot_check=p.blind_spot_check,
        likeness=float(p.hidden_likeness),
        start_percentile=float(p.start_percentile),
        start_low=float(p.start_low_uv),
        # A guess of the first interval lifts noise between slow beats, so the guard expects none.
        start_mu=math.inf if p.guard_windows else p.start_rr_s * FS_HZ,
        start_sigma=p.start_sigma_s * FS_HZ,
        sigma_min=p.sigma_min_s * FS_HZ,
        sigma_max=p.sigma_max_s * FS_HZ,
        history=int(p.rr_history),
        use_prior=p.use_prior,
        use_sigmoid=p.use_sigmoid,
        refractory=samples(p.refractory_s),
        quiet=samples(p.qrs_quiet_s),
        qrs_max=samples(p.qrs_max_s),
        high_memory=p.high_memory_s * FS_HZ if p.forget else math.inf,
        low_memory=p.low_memory_s * FS_HZ if p.forget else math.inf,
        pull_limit=float(p.pull_limit) if p.limit_pull else 0.0,
        second_look=p.second_look,
        restart=p.restart,
        guard_windows=p.guard_windows,
    )
