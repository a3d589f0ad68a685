"""Simulated subjects taking the paper's maximal exercise test."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from bayeslope_kit.datasets._simulator import Setting, checked_seed, render
from bayeslope_kit.recording import PHASES, Cohort, Floats, InputError, Recording

SUBJECTS = 20
REST_S, VT2_S, VO2MAX_S, TEST_S = 180.0, 1200.0, 1620.0, 1800.0
#: Where the paper cuts its five segments.
PHASE_START_S = (VT2_S - 30, VT2_S + 60, VO2MAX_S - 40, VO2MAX_S - 12.5, VO2MAX_S + 60)

_FS_HZ, _SEGMENT_S = 250.0, 25.05
_KNOTS_S = (0, REST_S, 700, VT2_S, VT2_S + 90, VO2MAX_S - 50, VO2MAX_S + 10, VO2MAX_S + 70, TEST_S)
# At each knot: the share of the heart-rate reserve in use, and how disturbed the signal is.
_RESERVE = (0.0, 0.02, 0.45, 0.80, 0.85, 0.98, 1.0, 0.76, 0.5)
_STRAIN = (0.05, 0.05, 0.25, 0.58, 0.64, 1.0, 1.0, 0.52, 0.25)
_T_WAVE = (0.8, 0.8, 0.8, 0.9, 0.95, 1.1, 1.15, 1.45, 1.2)


def pedal_power_w(time_s: Floats) -> Floats:
    """The protocol: rest, then 30 W more every three minutes until exhaustion."""
    return np.where((time_s >= REST_S) & (time_s < VO2MAX_S), 30.0 * (time_s // 180 + 1), 0.0)


def _settings(subject: int, seed: int, start_s: float, ectopic_share: float) -> dict[str, Setting]:
    if subject not in range(1, SUBJECTS + 1):
        raise InputError(f"The simulated subjects are 1 to {SUBJECTS}, not {subject!r}.")
    if not 0 <= ectopic_share <= 0.5:
        raise InputError(f"ectopic_share must be from 0 to 0.5, not {ectopic_share!r}.")

    def course(values: Floats) -> Setting:
        return lambda time_s: np.interp(start_s + time_s, _KNOTS_S, values)

    rng = np.random.default_rng((checked_seed(seed), subject))
    # Every cohort spans easy (0) to very hard (1), in a shuffled order.
    difficulty = (7 * subject + 9) % SUBJECTS / (SUBJECTS - 1)
    reserve, strain = np.array(_RESERVE), np.array(_STRAIN)
    resting_bpm, top_bpm = rng.uniform(58, 76), rng.uniform(170, 195)
    r_uv = rng.uniform(1200, 1700) * (1 - 0.4 * difficulty**2)
    return {
        "heart_rate_bpm": course(resting_bpm + (top_bpm - resting_bpm) * reserve),
        "rr_variability": course(0.006 + 0.04 * (1 - reserve) ** 3),
        "r_uv": r_uv,
        "s_over_r": course(rng.uniform(0.5, 0.85) * (0.5 + 0.5 * np.sqrt(reserve))),
        "t_over_r": course(rng.uniform(0.22, 0.4) * np.array(_T_WAVE)),
        "amplitude_swing": course(0.04 + (0.05 + 0.25 * difficulty) * strain),
        "muscle_uv": course(r_uv * (0.006 + (0.03 + 0.06 * difficulty) * strain)),
        "sway_uv": course(r_uv * (0.02 + (0.06 + 0.12 * difficulty) * strain)),
        "spikes_per_min": course(340 * max(difficulty - 0.85, 0) * strain**6),
        "ectopic_share": ectopic_share,
    }


def _recording(
    subject: int, phase: int | None, duration_s: float, seed: int, ectopic_share: float
) -> Recording:
    start_s = PHASE_START_S[phase - 1] if phase else 0.0
    settings = _settings(subject, seed, start_s, ectopic_share)
    signal, beats = render(duration_s, _FS_HZ, settings, seed, subject, phase or 0)
    # These are cached and shared, so one notebook cell must not be able to change another's.
    signal.flags.writeable = beats.flags.writeable = False
    name = f"simulated subject {subject}, {PHASES[phase - 1] if phase else 'whole test'}"
    return Recording(
        signal, _FS_HZ, beats, name, "µV", simulated=True, subject=str(subject), phase=phase
    )


@lru_cache(maxsize=4)
def simulated_test(subject: int = 3, *, seed: int = 0, ectopic_share: float = 0.0) -> Recording:
    """One simulated subject's whole test: 30 minutes from rest through exhaustion to recovery.

    Parameters
    ----------
    subject : int
        From 1 to 20, as in `simulated_cohort`. 16 is easy, 3 average and 7 hard.
    seed : int
        Another seed gives other people.
    ectopic_share : float
        The share of the beats that come early and wide.

    Returns
    -------
    Recording
        In µV at 250 Hz, with exact labels.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> bk.simulated_test(subject=7).duration_s / 60
    30.0
    """
    return _recording(subject, None, TEST_S, seed, ectopic_share)


@lru_cache(maxsize=2)
def simulated_cohort(*, seed: int = 0, ectopic_share: float = 0.0) -> Cohort:
    """20 simulated subjects in the paper's five phases, 25 s each.

    They were shaped to resemble the paper's data, so a score on them proves nothing about accuracy.

    Parameters
    ----------
    seed : int
        Another seed gives other people.
    ectopic_share : float
        The share of the beats that come early and wide.

    Returns
    -------
    Cohort

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> bk.simulated_cohort()
    <Cohort 'Simulated cohort': 100 recordings, measured on simulated data>
    """
    recordings = tuple(
        _recording(subject, phase, _SEGMENT_S, seed, ectopic_share)
        for subject in range(1, SUBJECTS + 1)
        for phase in range(1, len(PHASES) + 1)
    )
    return Cohort("Simulated cohort", recordings, "measured on simulated data")
