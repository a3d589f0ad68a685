"""Every constant of the method, named, in physical units, and the two presets."""

from __future__ import annotations

import dataclasses
import difflib
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

import numpy as np

from bayeslope_kit.recording import InputError

FS_HZ = 250.0  # every stage runs at the rate for which REWARD was validated
DESIGNS = ("reward", "bayeslope", "adaptive")
REVIEW_STEP_S = 1.75
_NOISE_DELAY_S = 9.0  # 5 s with no sign of a heart, 2.5 s for a sign's twin, and the filters


def samples(duration_s: float) -> int:
    """The whole samples in a duration, at the detectors' rate."""
    return int(duration_s * FS_HZ + 1e-9)


def odd_samples(duration_s: float) -> int:
    """A duration as an odd number of samples, so that it has a middle."""
    return samples(duration_s) | 1


@dataclass(frozen=True)
class Spec:
    """What a parameter means and which values it takes. Controls are built from this."""

    stage: str
    label: str
    unit: str = ""
    low: float = 0.0
    high: float = 0.0
    step: float = 0.0
    choices: tuple[Any, ...] = ()
    in_paper: bool = True  #: false for a number that only a switch of the robust preset uses

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


_Span = tuple[float, float, float]  # lowest, highest, and a slider's step


def _number(stage: str, label: str, unit: str, value: float, span: _Span) -> Any:
    return field(default=value, metadata={"spec": Spec(stage, label, unit, *span)})


def _extra(stage: str, label: str, unit: str, value: float, span: _Span) -> Any:
    spec = Spec(stage, label, unit, *span, in_paper=False)
    return field(default=value, metadata={"spec": spec})


def _choice(stage: str, label: str, *choices: Any) -> Any:
    return field(default=choices[0], metadata={"spec": Spec(stage, label, choices=choices)})


STAGES = ("Filter", "Rel-En", "REWARD", "Error test", "BayeSlope", "Output")
_F, _E, _R, _T, _B, _O = STAGES


@dataclass(frozen=True, kw_only=True, repr=False)
class Parameters:
    """Settings of the whole pipeline. The defaults are the `paper` preset.

    Show one, such as `bk.PAPER` or `bk.ROBUST`, to see every setting with its value and unit.

    Parameters
    ----------
    **settings
        Any of those settings, by keyword. Each is checked against its range.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> print(bk.Parameters(tail_high=1.3))  # doctest: +ELLIPSIS
    Parameters(...tail_high=1.3,  # High tail; paper preset: 1.46...)
    """

    window_s: float = _number(_R, "Window", "s", 1.75, (1.0, 4.0, 0.05))

    filter: str = _choice(_F, "Filter", "morphological", "bandpass")
    opening_s: float = _number(_F, "Opening", "s", 0.2, (0.02, 0.6, 0.02))
    closing_s: float = _number(_F, "Closing", "s", 0.3, (0.02, 0.8, 0.02))
    noise_element_s: float = _number(_F, "Noise element", "s", 0.02, (0.004, 0.1, 0.008))
    noise_element_uv: float = _number(_F, "Noise element height", "µV", 5.0, (0.0, 200.0, 5.0))
    bandpass_low_hz: float = _extra(_F, "Band-pass from", "Hz", 8.0, (2.0, 15.0, 0.5))
    bandpass_high_hz: float = _extra(_F, "Band-pass to", "Hz", 35.0, (16.0, 45.0, 1.0))
    bandpass_length_s: float = _extra(_F, "Band-pass length", "s", 0.2, (0.1, 0.6, 0.05))

    short_window_s: float = _number(_E, "Short window", "s", 0.14, (0.02, 0.3, 0.01))
    long_window_s: float = _number(_E, "Long window", "s", 0.95, (0.3, 3.0, 0.05))

    upper_threshold: float = _number(_R, "Upper threshold", "", 0.40, (0.05, 0.9, 0.01))
    lower_threshold: float = _number(_R, "Lower threshold", "", 0.15, (0.0, 0.9, 0.01))
    t_wave_within_s: float = _number(_R, "Compare widths within", "s", 0.5, (0.0, 0.8, 0.01))
    same_beat_within_s: float = _number(_R, "One beat within", "s", 0.25, (0.1, 0.4, 0.01))
    narrow_ratio: float = _number(_R, "Earlier is narrower at", "", 0.65, (0.1, 1.0, 0.01))
    wide_ratio: float = _number(_R, "Earlier is wider at", "", 1.54, (1.0, 5.0, 0.01))
    mirror: bool = _choice(_R, "Mirror the thresholds", False, True)
    mirror_ratio: float = _number(_R, "Mirror below", "", 0.7, (0.1, 1.0, 0.05))

    tail_low: float = _number(_T, "Low tail", "", 0.65, (0.3, 0.99, 0.01))
    tail_high: float = _number(_T, "High tail", "", 1.46, (1.01, 3.0, 0.01))
    tails_rule: str = _choice(_T, "Tails", "fixed", "intensity", "online")
    blind_spot_check: bool = _choice(_T, "Look between beats", False, True)
    hidden_likeness: float = _extra(_T, "Likeness of a hidden beat", "", 0.9, (0.5, 0.99, 0.01))

    start_percentile: float = _number(_B, "First high centroid", "%", 99.0, (80.0, 100.0, 0.5))
    start_low_uv: float = _number(_B, "First low centroid", "µV", 1.0, (0.1, 50.0, 0.1))
    start_rr_s: float = _number(_B, "First expected RR", "s", 0.8, (0.25, 2.0, 0.05))
    start_sigma_s: float = _number(_B, "First prior width", "s", 0.1, (0.02, 0.4, 0.01))
    sigma_min_s: float = _number(_B, "Narrowest prior", "s", 0.04, (0.005, 0.2, 0.005))
    sigma_max_s: float = _number(_B, "Widest prior", "s", 0.2, (0.02, 0.5, 0.01))
    rr_history: int = _number(_B, "Intervals remembered", "", 4, (2, 12, 1))
    use_prior: bool = _choice(_B, "Prior", True, False)
    use_sigmoid: bool = _choice(_B, "Sigmoid", True, False)
    refractory_s: float = _number(_B, "Shortest RR", "s", 0.24, (0.15, 0.5, 0.01))
    qrs_quiet_s: float = _number(_B, "Quiet that ends a QRS", "s", 0.12, (0.02, 0.2, 0.004))
    qrs_max_s: float = _number(_B, "Longest QRS", "s", 0.14, (0.04, 0.24, 0.004))
    forget: bool = _choice(_B, "Centroids forget", False, True)
    high_memory_s: float = _extra(_B, "High centroid's memory", "s", 2.0, (0.05, 5.0, 0.05))
    low_memory_s: float = _extra(_B, "Low centroid's memory", "s", 1.0, (0.1, 20.0, 0.1))
    limit_pull: bool = _choice(_B, "Limit one slope's pull", False, True)
    pull_limit: float = _extra(_B, "Largest pull", "× centroid", 3.0, (1.5, 10.0, 0.5))
    second_look: bool = _choice(_B, "Second look", False, True)
    restart: bool = _choice(_B, "Restart stranded centroids", False, True)

    guard_windows: bool = _choice(_O, "Guard end and empty windows", False, True)
    find_r_wave: bool = _choice(_O, "Find the R wave, either way up", False, True)
    require_heartbeat: bool = _choice(_O, "No beats without a heartbeat", False, True)
    remove_spikes: bool = _choice(_F, "Remove pacing spikes", False, True)
    review: bool = _choice(_O, "Review beats and intervals", False, True)
    report_noise: bool = _choice(_O, "Report noisy stretches", False, True)

    def __post_init__(self) -> None:
        for name in SPECS:
            # NumPy's numbers become Python's, which a settings file can hold.
            object.__setattr__(self, name, check_parameter(name, getattr(self, name)))
        for smaller, larger in ORDERED_PAIRS:
            if getattr(self, smaller) > getattr(self, larger):
                raise InputError(
                    f"{smaller} ({getattr(self, smaller):g}) must not exceed "
                    f"{larger} ({getattr(self, larger):g}): change one of them."
                )

    def replace(self, **changes: Any) -> Parameters:
        """A copy with some values changed.

        Parameters
        ----------
        **changes
            New values, by the settings' names.

        Returns
        -------
        Parameters

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> bk.PAPER.replace(tail_low=0.8).tail_low
        0.8
        """
        checked = {name: check_parameter(name, value) for name, value in changes.items()}
        return dataclasses.replace(self, **checked)

    @property
    def name(self) -> str:
        """`paper`, `robust`, or `custom` for anything else."""
        return next((name for name, preset in PRESETS.items() if preset == self), "custom")

    @property
    def delay_s(self) -> float:
        """No later sample changes a beat once it is this old.

        The filters look ahead; a beat then waits for its own window, for the next (whose
        error would send it to BayeSlope), and for a third (whose first peak may expose the
        second's last as a T wave). The review looks up to 3.5 s ahead of a beat.
        """
        morphological = self.opening_s + self.closing_s + self.noise_element_s
        filter_s = self.bandpass_length_s / 2 if self.filter == "bandpass" else morphological
        resampling_and_placing_s = 0.8
        windows = 4 if self.blind_spot_check else 3  # a hidden beat waits for the beat after it
        ahead_s = filter_s + self.long_window_s / 2 + resampling_and_placing_s
        waiting_s = windows * self.window_s
        if self.review:  # its steps are the usual windows, so with those it waits for one more
            waiting_s += REVIEW_STEP_S * (1 if self.window_s == REVIEW_STEP_S else 2)
        return max(ahead_s + waiting_s, _NOISE_DELAY_S if self.report_noise else 0.0)

    def __repr__(self) -> str:
        lines = ["Parameters("]
        for stage in STAGES:
            lines.append(f"    # {stage}")
            for name, spec in ((n, s) for n, s in SPECS.items() if s.stage == stage):
                value, usual = getattr(self, name), getattr(PAPER, name)
                line = f"    {name}={value!r},  # {spec.title}"
                lines.append(line if value == usual else f"{line}; paper preset: {usual!r}")
        return "\n".join([*lines, ")"])


SPECS: dict[str, Spec] = {f.name: f.metadata["spec"] for f in fields(Parameters)}
ORDERED_PAIRS = (("lower_threshold", "upper_threshold"), ("sigma_min_s", "sigma_max_s"))


def check_parameter(name: str, value: Any) -> Any:
    """`value`, as a plain Python one, if the parameter `name` can take it."""
    if name not in SPECS:
        nearest = difflib.get_close_matches(name, SPECS, n=1, cutoff=0)[0]
        raise InputError(f"There is no parameter {name!r}; the nearest is {nearest!r}.")
    spec, value = SPECS[name], value.item() if isinstance(value, np.generic) else value
    if spec.choices:
        if not isinstance(value, type(spec.choices[0])) or value not in spec.choices:
            allowed = " or ".join(map(repr, spec.choices))
            raise InputError(f"{name} must be {allowed}, not {value!r}.")
        return value
    whole = isinstance(spec.step, int)
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and spec.low - 1e-9 <= value <= spec.high + 1e-9) or (whole and value % 1):
        span = f"{spec.low:g} to {spec.high:g} {spec.unit}".strip()
        kind = "whole number" if whole else "number"
        raise InputError(f"{name} must be a {kind} from {span}, not {value!r}.")
    return value


PAPER = Parameters()
ROBUST = Parameters(
    filter="bandpass",
    restart=True,
    guard_windows=True,
    find_r_wave=True,
    require_heartbeat=True,
    remove_spikes=True,
    review=True,
    report_noise=True,
)
PRESETS = {"paper": PAPER, "robust": ROBUST}


def resolve(preset: str | Parameters) -> Parameters:
    """The parameters that a preset's name stands for."""
    if isinstance(preset, Parameters):
        return preset
    if isinstance(preset, str) and preset in PRESETS:
        return PRESETS[preset]
    raise InputError(f"Unknown preset {preset!r}: use 'paper', 'robust' or a Parameters object.")
