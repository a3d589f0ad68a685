"""A simulated ECG with exact beat times.

It was shaped by eye to resemble the paper's recordings, so accuracy on it proves nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from numbers import Integral, Real

import numpy as np

from bayeslope_kit.recording import Floats, InputError, Recording, checked_rate

#: A setting is one value, or a function of time in seconds.
Setting = float | Callable[[Floats], Floats]

_LIMITS = {
    "duration_s": (1, 86_400),
    "heart_rate_bpm": (25, 240),
    "rr_variability": (0, 0.2),
    "r_uv": (0, 1e5),
    "s_over_r": (0, 3),
    "t_over_r": (-3, 3),
    "amplitude_swing": (0, 0.95),
    "muscle_uv": (0, 1e5),
    "sway_uv": (0, 1e5),
    "spikes_per_min": (0, 600),
    "ectopic_share": (0, 0.5),
}
_MARGIN_S = 3.0  # the heart beats on beyond both ends


def simulate(
    duration_s: float = 25.0,
    heart_rate_bpm: float = 160.0,
    *,
    fs: float = 250.0,
    rr_variability: float = 0.01,
    r_uv: float = 1400.0,
    s_over_r: float = 0.65,
    t_over_r: float = 0.3,
    amplitude_swing: float = 0.1,
    muscle_uv: float = 25.0,
    sway_uv: float = 100.0,
    spikes_per_min: float = 0.0,
    ectopic_share: float = 0.0,
    seed: int = 0,
) -> Recording:
    """A simulated, labelled ECG in µV. The same arguments always give the same signal.

    Parameters
    ----------
    duration_s, heart_rate_bpm : float
    fs : float
        The sampling rate in Hz.
    rr_variability : float
        The RR interval's standard deviation over its mean.
    r_uv : float
        The height of the R wave.
    s_over_r, t_over_r : float
        The depth of the S wave and the height of the T wave, as shares of that.
    amplitude_swing : float
        The share by which breathing raises and lowers the R wave.
    muscle_uv, sway_uv : float
        Muscle noise and baseline sway, as RMS values.
    spikes_per_min : float
        How often an electrode is jolted.
    ectopic_share : float
        The share of the beats that come early and wide.
    seed : int
        Another seed gives other noise and another rhythm of the same kind.

    Returns
    -------
    Recording
        Its `beats` are exact.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> bk.simulate(duration_s=10, heart_rate_bpm=60, rr_variability=0)
    <Recording 'simulated ECG': 10.0 s at 250 Hz, 10 labelled beats, simulated>
    """
    given = locals()
    settings = {name: given[name] for name in _LIMITS}
    for name, (low, high) in _LIMITS.items():
        if not (isinstance(settings[name], Real) and low <= settings[name] <= high):
            raise InputError(f"{name} must be from {low:g} to {high:g}, not {settings[name]!r}.")
    signal, beats = render(duration_s, checked_rate(fs), settings, checked_seed(seed))
    return Recording(signal, float(fs), beats, "simulated ECG", "µV", simulated=True)


def checked_seed(seed: int) -> int:
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed must be a whole number from 0 up, not {seed!r}.")
    return int(seed)


def render(
    duration_s: float, fs: float, settings: Mapping[str, Setting], *seed: int
) -> tuple[Floats, np.ndarray]:
    """The signal in µV, and the sample of each R peak."""

    def at(name: str, time_s: Floats) -> Floats:
        setting = settings[name]
        return setting(time_s) if callable(setting) else np.full(len(time_s), float(setting))

    # A stream of random numbers each, so that moving one setting leaves the rest as they were.
    rhythm, shape, muscle, sway, spikes = np.random.default_rng(seed).spawn(5)
    time_s = np.arange(round(duration_s * fs)) / fs
    beat_s, breath, ectopic = _rhythm(duration_s, at, rhythm)
    beats = np.round(beat_s * fs).astype(np.int64)
    signal = _waves(len(time_s), fs, beats, breath, ectopic, at, shape)
    bursts = np.exp(0.4 * band_noise(len(time_s), fs, 0.2, 2.0, muscle) - 0.16)
    signal += at("muscle_uv", time_s) * bursts * band_noise(len(time_s), fs, 4.0, 30.0, muscle)
    signal += at("sway_uv", time_s) * band_noise(len(time_s), fs, 0.3, 2.5, sway)
    signal += _spikes(len(time_s), fs, at, spikes)
    whole = (beat_s > 0.1) & (beat_s < duration_s - 0.1)
    return signal, beats[whole]


_At = Callable[[str, Floats], Floats]


def _rhythm(duration_s: float, at: _At, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """Beat times, the state of the breath at each (−1 to 1), and which beats are ectopic."""
    grid_s = np.arange(-_MARGIN_S, duration_s + _MARGIN_S, 0.05)
    rate_hz = at("heart_rate_bpm", grid_s) / 60
    beats_per_breath = np.interp(rate_hz, (1.0, 3.0), (4.5, 3.1)) * rng.uniform(0.9, 1.15)
    breaths = np.cumsum(rate_hz / beats_per_breath) * 0.05 + rng.uniform()
    cycles = np.cumsum(rate_hz) * 0.05 + rng.uniform()
    beat_s = np.interp(np.arange(2, int(cycles[-1])), cycles, grid_s)
    breath = np.sin(2 * np.pi * np.interp(beat_s, grid_s, breaths))
    jitter, luck = rng.spawn(2)
    rr_s = 60 / at("heart_rate_bpm", beat_s)
    wobble = 0.9 * breath + 0.45 * jitter.standard_normal(len(beat_s))
    ectopic = luck.uniform(size=len(beat_s)) < at("ectopic_share", beat_s)
    ectopic[1:] &= ~ectopic[:-1]
    # An ectopic beat comes early and the next keeps its time: a short interval, then a long one.
    shift = at("rr_variability", beat_s) * wobble - 0.3 * ectopic
    return beat_s + rr_s * np.clip(shift, -0.45, 0.3), breath, ectopic


def _waves(
    n: int,
    fs: float,
    beats: np.ndarray,
    breath: Floats,
    ectopic: np.ndarray,
    at: _At,
    rng: np.random.Generator,
) -> Floats:
    """Each beat as a sum of bells: P, Q, R, S, the ST slope and T."""
    beat_s = beats / fs
    rr_s = np.minimum(60 / at("heart_rate_bpm", beat_s), 1.3)
    size = at("r_uv", beat_s)
    swing = at("amplitude_swing", beat_s) * (0.9 * breath + 0.3 * rng.standard_normal(len(beats)))
    r, s = size * np.maximum(1 + swing, 0.05), size * at("s_over_r", beat_s) * (1 + 0.3 * swing)
    t = size * at("t_over_r", beat_s) * np.where(ectopic, -1, 1)
    wide = np.where(ectopic, 2.0, 1.0)
    t_at_s = 0.1 + 0.2 * rr_s  # repolarisation speeds up with the heart
    bells = (  # height in µV, centre and width in s
        (0.11 * size * ~ectopic, -0.075 - 0.1 * rr_s, 0.021),
        (-0.16 * size, -0.027 * wide, 0.009 * wide),
        (r + 0.1 * s, 0.0, 0.0098 * wide),
        (-s, 0.032 * wide, 0.0125 * wide),
        (-0.3 * s, 0.066 * wide, 0.022),
        (t, t_at_s, 0.024 + 0.026 * rr_s),
    )
    offsets = np.arange(-round(0.32 * fs), round(0.62 * fs))
    shapes = np.zeros((len(offsets), len(beats)))
    for height, centre_s, width_s in bells:
        z = (offsets[:, None] / fs - centre_s) / width_s
        shapes += height * np.exp(-0.5 * np.minimum(z * z, 100))
    where = offsets[:, None] + beats
    inside = (where >= 0) & (where < n)
    return np.bincount(where[inside], shapes[inside], n).astype(float)


def band_noise(
    n: int, fs: float, low_hz: float, high_hz: float, rng: np.random.Generator
) -> Floats:
    """Gaussian noise of RMS 1, mostly between two frequencies."""
    size = 1 << (n - 1).bit_length()
    hz = np.fft.rfftfreq(size, 1 / fs)
    gain = hz / np.hypot(hz, low_hz) / np.sqrt(1 + (hz / high_hz) ** 6)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) * gain, size)[:n]
    return noise / noise.std()


def _spikes(n: int, fs: float, at: _At, rng: np.random.Generator) -> Floats:
    """An electrode losing contact: a sharp drop, then a slow overshoot."""
    slot_s = np.arange(0, n / fs, 0.1)
    luck, height, width_s = rng.uniform((0, 1.2, 0.005), (1, 3.0, 0.011), (len(slot_s), 3)).T
    height_uv = height * at("r_uv", slot_s)
    signal = np.zeros(n)
    for k in np.flatnonzero(luck < at("spikes_per_min", slot_s) / 600):
        start = round(slot_s[k] * fs)
        t_s = np.arange(min(round(0.6 * fs), n - start)) / fs - 0.04
        overshoot = 0.25 * np.maximum(t_s, 0) / 0.06 * np.exp(1 - np.maximum(t_s, 0) / 0.06)
        drop = np.exp(-0.5 * (t_s / width_s[k]) ** 2)
        signal[start : start + len(t_s)] += height_uv[k] * (overshoot - drop)
    return signal
