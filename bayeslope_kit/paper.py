"""The paper's method in plain NumPy, to read from top to bottom and to change.

    ECG → morphological_filter → relative_energy → reward → error_test → hand_over → beats
                                        └────────── bayeslope ──────────────┘

Signals are in µV at 250 Hz, and times are in samples. The source is De Giovanni, Teijeiro, Millet
and Atienza, arXiv 2112.04369; where it prints no value, that of the authors' code is used.
`bk.detect` gives the same beats far faster, after it has resampled and scaled a signal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from scipy import ndimage

__all__ = [
    "FS", "WINDOW", "Cluster", "bayeslope", "detect", "error_test", "hand_over", "locate",
    "morphological_filter", "relative_energy", "reward",
]  # fmt: skip

Array: TypeAlias = np.ndarray[Any, Any]
Stage: TypeAlias = Callable[..., Any]

FS = 250  # Hz
WINDOW = 437  # 1.75 s
MIN_RR, MAX_QRS, QUIET = 60, 35, 30  # 240, 140 and 120 ms


def morphological_filter(ecg_uv: Array) -> Array:
    """Remove the baseline's sway, and then fast noise.

    Parameters: `ecg_uv`, the signal.
    Returns: the filtered signal, as long as that.
    Example:
    >>> morphological_filter(np.full(3, 700.0))  # all baseline
    array([0., 0., 0.])
    """
    x = np.pad(np.asarray(ecg_uv, float), 130, mode="edge")
    # x − close(open(x)): 0.2 s of opening cuts off the peaks, 0.3 s of closing fills the pits
    x = x - ndimage.grey_closing(ndimage.grey_opening(x, 51), 75)
    # (close(x) + open(x)) / 2, each begun with a small peaked element and ended with a flat one
    element_uv = np.array([0.0, 1, 5, 1, 0])
    closed = ndimage.grey_erosion(ndimage.grey_dilation(x, structure=element_uv), 5)
    opened = ndimage.grey_dilation(ndimage.grey_erosion(x, structure=element_uv), 5)
    return ((closed + opened) / 2)[130:-130]


def relative_energy(x: Array) -> Array:
    """Rel-En: keep what stands out from its surroundings, and shrink the rest.

    Parameters: `x`, the filtered signal.
    Returns: the enhanced signal, as long as that.
    Example:
    >>> relative_energy(np.r_[30.0, np.zeros(50), 10.0])[[0, -1]]  # three times as tall: now 27
    array([27.,  1.])
    """
    # s = x · Σ x² over 0.14 s / Σ x² over 0.95 s, both sums centred on the sample
    short, long = (ndimage.convolve1d(x**2.0, np.ones(n), mode="constant") for n in (35, 237))
    return x * np.divide(short, long, out=np.zeros(len(x)), where=long > 0)


def hysteresis(relen: Array) -> Iterator[tuple[int, int]]:
    """The top and the width of each wave: from the upper threshold down to the lower."""
    opened = None
    for i, value in enumerate(relen):
        if i % WINDOW == 0:
            # threshold = mean + share · (max − mean), over this window
            mean, top = relen[i : i + WINDOW].mean(), relen[i : i + WINDOW].max()
            upper, lower = mean + 0.40 * (top - mean), mean + 0.15 * (top - mean)
        if opened is None and value >= upper and value > 0:
            opened = i
        elif opened is not None and value <= lower:
            yield opened + int(relen[opened:i].argmax()), i - opened
            opened = None


def reward(relen: Array) -> Array:
    """REWARD, the cheap detector: each wave that passes two thresholds, less the T waves.

    Parameters: `relen`, the output of `relative_energy`.
    Returns: the sample numbers of the R peaks.
    Example:
    >>> reward(np.bincount([100, 250, 400], [900, 200, 800], WINDOW))  # it misses a small beat
    array([100, 400])
    """
    kept: list[tuple[int, int]] = []
    for top, width in hysteresis(relen):
        if kept and top - kept[-1][0] < 0.5 * FS:
            ratio = kept[-1][1] / width  # earlier ÷ later: the much wider is taken for a T wave
            if ratio >= 1.54:
                kept.pop()
            elif ratio <= 0.65 or top - kept[-1][0] < 0.25 * FS:
                continue
        kept.append((top, width))
    return np.array([top for top, _ in kept], int)


def error_test(peaks: Array, n_samples: int) -> Array:
    """Where has REWARD failed? A steady heart keeps each interval close to the one before.

    Parameters: `peaks`, from `reward`; `n_samples`, the length of the signal.
    Returns: for each window, whether it is in error. The first never is.
    Example:
    >>> error_test(np.array([50, 200, 350, 500, 800]), 2 * WINDOW)  # no beat at 650
    array([False,  True])
    """
    window_of = peaks // WINDOW
    errors = np.bincount(window_of, minlength=-(-n_samples // WINDOW)) == 0  # no peak at all
    # RR(n) / RR(n−1) outside P0.5 = 0.65 to P99.5 = 1.46, in the window where RR(n) ends
    rr = np.diff(peaks)
    ratios = rr[1:] / rr[:-1]
    errors[window_of[2:][(ratios < 0.65) | (ratios > 1.46)]] = True
    errors[0] = False
    return errors


def expectation(beats: list[int]) -> tuple[float, float]:
    """μ is the last interval, and σ the SD of the last four, held within 40 to 200 ms."""
    rr = np.diff(beats[-5:])
    mu = rr[-1] if len(rr) > 0 else 0.8 * FS
    sigma = np.clip(rr.std(), 0.04 * FS, 0.2 * FS) if len(rr) > 1 else 0.1 * FS
    return float(mu), float(sigma)


def prior(t: float, mu: float, sigma: float) -> float:
    """g = exp(−(t − μ)² / 2σ²): how much a beat is expected, t after the last."""
    return np.exp(-((t - mu) ** 2) / (2 * sigma**2))


def sigmoid(x: float, high: float, low: float) -> float:
    """b = h / (1 + exp(−B (x − l)))^(1/ν), with B = ln((h − l) / 2) / 2l and 1/ν = log₂(h / l)."""
    if high - low <= 2 or low <= 0:  # no contrast to stretch, and B would not be positive
        return x
    steepness = np.log((high - low) / 2) / (2 * low)
    return high / (1 + np.exp(-steepness * (x - low))) ** np.log2(high / low)


@dataclass
class Cluster:
    """One of the two clusters of slopes, for k-means that takes a value at a time.

    Parameters: `centroid`, the mean of its members; `size`, their number.
    Example:
    >>> Cluster(10.0)
    Cluster(centroid=10.0, size=1)
    """

    centroid: float
    size: int = 1


def locate(relen: Array, opened: int, signed: list[float]) -> int:
    """Find the R peak in a QRS: climb from the steepest rise that comes before the steepest fall.

    Parameters: `relen`; `opened`, the QRS's first sample; `signed`, v · sign(slope) from there
        to its last high sample.
    Returns: the sample number of the top.
    Example:
    >>> locate(np.array([0.0, 5, 9, 2]), 1, [5, 4, -7])
    2
    """
    rise, fall = np.argmax(signed), np.argmin(signed)
    if rise >= fall:  # that rise is the way out of a deep S wave, so look before the fall
        plain = np.diff(relen[opened - 1 : opened + len(signed)])
        rise = plain[: plain.argmin() + 1].argmax()
    peak = opened + int(rise)
    while peak + 1 < min(len(relen), opened + MAX_QRS + 2) and relen[peak + 1] > relen[peak]:
        peak += 1
    while peak > max(opened - MIN_RR // 4, 0) and relen[peak - 1] > relen[peak]:
        peak -= 1
    return peak


def bayeslope(
    relen: Array, start: int, stop: int, beats: list[int], high: Cluster, low: Cluster
) -> int:
    """BayeSlope, the costly detector (Algorithm 1): lift the slopes where a beat is due.

    Parameters: `relen`, to search from `start` to `stop`; `beats`, those so far, which it adds to;
        `high` and `low`, the clusters, which it moves.
    Returns: the next sample to read. That is past `stop` if a QRS was open there.
    Example:
    >>> relen, beats = np.bincount([100, 300, 500], [900, 900, 200], 600), []
    >>> bayeslope(relen, 0, 600, beats, Cluster(900.0), Cluster(1.0)), beats  # the small one too
    (600, [100, 300, 500])
    """
    opened, signed, (mu, sigma) = None, [], expectation(beats)
    for i in range(max(start, 1), len(relen)):
        if i >= stop and opened is None:
            return i
        t = i - (beats[-1] if beats else -MIN_RR)
        slope = relen[i] - relen[i - 1]
        # v = max(x, b · g)
        x = abs(slope)
        v = max(x, sigmoid(x, high.centroid, low.centroid) * prior(t, mu, sigma))
        # k-means: v joins the nearer cluster, whose centroid stays its mean: c ← c + (v − c) / n
        is_high = v > (high.centroid + low.centroid) / 2
        nearer = high if is_high else low
        nearer.size += 1
        nearer.centroid += (v - nearer.centroid) / nearer.size
        # A QRS opens at a high slope, and closes after a quiet spell or at its longest.
        if is_high:
            last_high = i
            if opened is None and t > MIN_RR:
                opened = i
        if opened is not None:
            signed.append(v if slope > 0 else -v)
            if i - last_high >= QUIET or i - opened > MAX_QRS or i == len(relen) - 1:
                beats.append(locate(relen, opened, signed[: last_high - opened + 1]))
                opened, signed, (mu, sigma) = None, [], expectation(beats)
    return len(relen)


def hand_over(relen: Array, peaks: Array, errors: Array, bayeslope: Stage = bayeslope) -> Array:
    """The adaptive design: BayeSlope redoes each window in error, and the window before it.

    Parameters: `relen`; REWARD's `peaks`; `errors`, from `error_test`; the `bayeslope` to call.
    Returns: the sample numbers of the R peaks.
    Example:
    >>> hand_over(np.zeros(WINDOW), np.array([100, 300]), np.array([False]))  # REWARD's stand
    array([100, 300])
    """
    triggered = errors | np.append(errors[1:], False)
    beats: list[int] = []
    clusters, resume, last_costly = None, 0, -np.inf
    for w, (start, stop) in enumerate(pairwise([*range(0, len(relen), WINDOW), len(relen)])):
        if triggered[w]:
            if clusters is None:  # h = P99(x) over two windows, l = 1 µV; then they persist
                x = abs(np.diff(relen[start : start + 2 * WINDOW]))
                clusters = Cluster(float(np.percentile(x, 99)) if len(x) else 0.0), Cluster(1.0)
            before = len(beats)
            resume = bayeslope(relen, max(start, resume), stop, beats, *clusters)
            last_costly = beats[-1] if len(beats) > before else last_costly
        else:
            # The two may put one beat on opposite sides of the seam. So REWARD takes over a QRS
            # early, and skips what BayeSlope has just reported.
            first = start - MAX_QRS + 1 if w > 0 and triggered[w - 1] else start
            beats += list(peaks[(peaks >= first) & (peaks < stop) & (peaks > last_costly + MIN_RR)])
    return np.array(beats, int)


def detect(
    ecg_uv: Array,
    design: str = "adaptive",
    *,
    morphological_filter: Stage = morphological_filter,
    relative_energy: Stage = relative_energy,
    reward: Stage = reward,
    error_test: Stage = error_test,
    bayeslope: Stage = bayeslope,
    hand_over: Stage = hand_over,
) -> Array:
    """Run the stages in order. Pass a function of your own in place of any of them.

    Parameters: `ecg_uv`, in µV at 250 Hz; `design`, "reward", "bayeslope" or "adaptive"; and
        `morphological_filter`, `relative_energy`, `reward`, `error_test`, `bayeslope`, `hand_over`.
    Returns: the sample numbers of the R peaks.
    Example:
    >>> import bayeslope_kit as bk
    >>> ecg = bk.simulate(duration_s=10)
    >>> def timid(relen):
    ...     return reward(relen)[::2]
    >>> len(detect(ecg.signal, "reward", reward=timid)) < len(detect(ecg.signal, "reward"))
    True
    """
    if design not in ("reward", "bayeslope", "adaptive"):
        raise ValueError(f"Unknown design {design!r}: use 'reward', 'bayeslope' or 'adaptive'.")
    if np.ndim(ecg_uv) != 1 or len(ecg_uv) < FS or not np.isfinite(ecg_uv).all():
        raise ValueError("Give a second or more of one lead with no NaN, such as recording.signal.")
    if np.ptp(ecg_uv) < 50:
        raise ValueError("The signal swings by under 50 µV: if it is in mV, multiply it by 1000.")

    relen = np.asarray(relative_energy(np.asarray(morphological_filter(np.array(ecg_uv, float)))))
    if design == "bayeslope":  # as if every window were in error
        every_window = np.ones(-(-len(relen) // WINDOW), bool)
        return np.asarray(hand_over(relen, np.array([], int), every_window, bayeslope), int)
    peaks = np.asarray(reward(relen))
    if peaks.ndim != 1 or np.any(peaks % 1) or np.any(np.diff(peaks) <= 0):
        raise ValueError("reward must return whole sample numbers, in rising order.")
    peaks = peaks.astype(int)
    if design == "reward":
        return peaks
    errors = np.asarray(error_test(peaks, len(relen)), bool)
    return np.asarray(hand_over(relen, peaks, errors, bayeslope), int)
