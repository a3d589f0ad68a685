"""Where each value of the paper preset comes from. The paper itself gives fewer than half."""

from __future__ import annotations

_SOURCES = {
    # Its text, the tails that it reports, and its Algorithm 1.
    "paper": (
        "window_s",
        "filter",
        "tail_low",
        "tail_high",
        "tails_rule",
        "start_percentile",
        "start_low_uv",
        "start_rr_s",  # given as 75 bpm
        "start_sigma_s",
        "rr_history",  # given as five peaks
        "use_prior",
        "use_sigmoid",
        "refractory_s",
        "qrs_quiet_s",  # given as 30 samples
        "qrs_max_s",
    ),
    # The implementation that its authors published.
    "authors' code": (
        "opening_s",
        "closing_s",
        "noise_element_s",
        "noise_element_uv",
        "short_window_s",
        "long_window_s",  # the paper has 0.95 s only as a delay
        "upper_threshold",
        "lower_threshold",
        "t_wave_within_s",
        "same_beat_within_s",
        "narrow_ratio",
        "wide_ratio",
        "mirror",
        "mirror_ratio",
        "sigma_min_s",
        "sigma_max_s",
    ),
}
OURS = "ours"


def source_of(name: str) -> str:
    """For a field of `Parameters`. What neither the paper nor its code has is this kit's own."""
    return next((source for source, names in _SOURCES.items() if name in names), OURS)
