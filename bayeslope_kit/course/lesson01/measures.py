"""Measure beats and their rhythm, and spoil a list of beats on purpose."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.shared.signals import labels
from bayeslope_kit.recording import Floats, Ints, Recording


def find_waves(signal: Floats, fs: float, r: int, next_r: int) -> dict[str, int]:
    """The waves around the R peak `r`, in a noiseless ECG whose beats are all alike.

    Where no dip separates T from the next P, they are one wave, "T + P".
    """
    near = round(0.06 * fs)
    waves = {"Q": r - near + int(signal[r - near : r].argmin()), "R": r}
    waves["S"] = r + int(signal[r : r + near].argmin())
    between = signal[r + near : next_r - near // 2]
    tops = r + near + 1 + np.flatnonzero(np.diff(np.sign(np.diff(between))) < 0)
    tops = tops[signal[tops] > 0.02 * signal[r]]
    if len(tops) == 1:
        return waves | {"T + P": int(tops[0])}
    return waves | {"T": int(tops[0]), "P": int(tops[-1]) - (next_r - r)}


def rr_ms(peaks: Ints, fs: float) -> Floats:
    return np.diff(peaks) * (1000 / fs)


def rmssd_ms(peaks: Ints, fs: float) -> float:
    """The root mean square of the differences between successive RR intervals."""
    return float(np.sqrt(np.mean(np.diff(rr_ms(peaks, fs)) ** 2)))


def mean_rate_bpm(peaks: Ints, fs: float) -> float:
    return 60_000 / float(rr_ms(peaks, fs).mean())


def spoilt(beats: Ints, missed: int, false: int) -> Ints:
    """`beats` less `missed` of them, with `false` ones halfway between others, well apart."""
    places = (np.array([5, 1, 7, 3, 9, 4, 8, 2, 6, 0]) + 0.5) * (len(beats) - 2) / 10
    lost, before = places[:missed].astype(int) + 1, places[5 : 5 + false].astype(int)
    return np.sort(np.append(np.delete(beats, lost), (beats[before] + beats[before + 1]) // 2))


def departures(signal: Floats, beats: Ints, fs: float) -> tuple[Floats, Floats]:
    """How far each RR interval lies from their mean in ms, and each R height from theirs in %."""
    rr, heights = rr_ms(beats, fs), signal[beats]
    return rr - rr.mean(), 100 * (heights / heights.mean() - 1)


def beat_to_beat_changes(recording: Recording) -> tuple[float, float]:
    """By how many % the RR interval, and the height of the QRS, change from a beat to the next.

    Medians, so that one wrong label decides nothing. Height runs from the lowest to the highest
    sample near the label, which needs neither a level baseline nor a label on the very tip.
    """
    beats, reach = labels(recording), round(0.05 * recording.fs)
    near = np.take(recording.signal, beats[:, None] + np.arange(-reach, reach + 1), mode="clip")

    def change(values: Floats) -> float:
        return 100 * float(np.nanmedian(np.abs(np.diff(values))) / np.nanmedian(values))

    return change(rr_ms(beats, recording.fs)), change(np.ptp(near, axis=1))
