"""`Parameters` as the firmware takes them: the `Settings` of detector.h, all whole numbers."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from bayeslope_kit.detection import DESIGNS, FS_HZ, PAPER, SPECS, Parameters, resolve, samples
from bayeslope_kit.recording import InputError

_WHOLE, _RELEN_UV, _MAX_ELEMENT = 10_000, 16, 25  # as in detector.h
_SWITCHES = ("mirror", "use_prior", "use_sigmoid")  # every other belongs to the robust preset

Settings = dict[str, int | list[int]]


def refusal(preset: str | Parameters) -> str | None:
    """Why the firmware cannot run some parameters, or None if it can.

    Parameters
    ----------
    preset : str or Parameters
        The firmware takes any value of the paper's numbers, but has none of the robust preset's
        additions.

    Returns
    -------
    str or None
        A sentence or two, with the remedy.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit import firmware
    >>> firmware.refusal(bk.PAPER.replace(window_s=3.0)) is None
    True
    >>> "has no forget=True" in firmware.refusal(bk.PAPER.replace(forget=True))
    True
    """
    p = resolve(preset)
    missing = [
        f"{name}={getattr(p, name)!r}"
        for name, spec in SPECS.items()
        if spec.choices and name not in _SWITCHES and getattr(p, name) != getattr(PAPER, name)
    ]
    if not missing:
        return None
    what = "robust preset" if p.name == "robust" else " or ".join(missing)
    return (
        f"The firmware is the paper's method, and has no {what}. "
        "Use the paper preset: any of its numbers may change."
    )


def checked_parameters(preset: str | Parameters) -> Parameters:
    if why_not := refusal(preset):
        raise InputError(why_not)
    return resolve(preset)


def settings_for(design: str, p: Parameters, overflow: bool = False) -> Settings:
    """Each field by its name in C, in the order of the struct."""

    def odd(duration_s: float) -> int:
        return samples(duration_s) | 1

    def share(value: float) -> int:
        return round(value * _WHOLE)

    def variance(sigma_s: float) -> int:
        return round(256 * (sigma_s * FS_HZ) ** 2)

    width = odd(p.noise_element_s)
    shape = np.interp(np.linspace(0, 4, width), np.arange(5), (0, 0.2, 1, 0.2, 0))
    element = [round(height * p.noise_element_uv) for height in shape.tolist()]
    return {
        "design": DESIGNS.index(design),
        "window": samples(p.window_s),
        "opening": odd(p.opening_s),
        "closing": odd(p.closing_s),
        "element_width": width,
        "short_width": odd(p.short_window_s),
        "long_width": odd(p.long_window_s),
        "element": element + [0] * (_MAX_ELEMENT - width),
        "upper_share": share(p.upper_threshold),
        "lower_share": share(p.lower_threshold),
        "mirror_ratio": share(p.mirror_ratio) if p.mirror else 0,
        "t_wave": math.ceil(p.t_wave_within_s * FS_HZ),
        "same_beat": math.ceil(p.same_beat_within_s * FS_HZ),
        "narrow_ratio": share(p.narrow_ratio),
        "wide_ratio": share(p.wide_ratio),
        "tail_low": share(p.tail_low),
        "tail_high": share(p.tail_high),
        "start_share": share(1 - p.start_percentile / 100),
        "slope.start_low": round(p.start_low_uv * _RELEN_UV),
        "slope.start_mu": round(p.start_rr_s * FS_HZ),
        "slope.start_variance": variance(p.start_sigma_s),
        "slope.min_variance": variance(p.sigma_min_s),
        "slope.max_variance": variance(p.sigma_max_s),
        "slope.history": int(p.rr_history),
        "slope.use_prior": int(p.use_prior),
        "slope.use_sigmoid": int(p.use_sigmoid),
        "slope.refractory": samples(p.refractory_s),
        "slope.quiet": samples(p.qrs_quiet_s),
        "slope.qrs_max": samples(p.qrs_max_s),
        "slope.overflow": int(overflow),
    }


def as_words(settings: Settings) -> NDArray[np.int32]:
    """The struct as it lies in memory."""
    return np.hstack(list(settings.values())).astype(np.int32)
