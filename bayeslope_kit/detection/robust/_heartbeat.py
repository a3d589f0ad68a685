"""Is it a heart at all? Any detector finds peaks in noise, hum and calibration pulses.

Real beats resemble one another, are sharp, stand out from what lies between them, and are
not square.
"""

from __future__ import annotations

from typing import NamedTuple

from bayeslope_kit.detection._jit import lean_kernel
from bayeslope_kit.detection._parameters import FS_HZ
from bayeslope_kit.detection.robust._blind_spot import likeness
from bayeslope_kit.recording import Floats, Ints

_HALF_QRS, _HALF_BEAT = round(0.04 * FS_HZ), round(0.1 * FS_HZ)
_SHORTEST_RR = 0.26 * FS_HZ  # 230 bpm
_LEAST_LIKENESS = 0.8
_LEAST_CONTRAST = 5.0  # a sine wave has 1.6, and the peaks of Gaussian noise about 3.3
_NEAR_COPY, _CONTRAST_OF_A_COPY = 0.98, 2.5  # at 220 bpm there is little rest between beats
_CONTRAST_ALONE = 9.0  # an ectopic beat resembles no neighbour
_LEAST_SHARPNESS = 0.025  # of the raw swing that is left after the band-pass
_PLATEAU, _PLATEAU_DEPTH = round(0.06 * FS_HZ), 0.06
_RUN, _CLEAR_RUN = 12, 0.7  # beats, and the share of them that must convince
_BY_LUCK = 0.15
_ENOUGH_RUNS = 20  # judged in a long recording, unless none of them is a heartbeat


class Verdict(NamedTuple):
    has_heartbeat: bool
    clear_share: float  #: of the beats that look like one
    crowded: bool  #: full-size beats lie between those found, too close to count


@lean_kernel
def _shaped_like_a_qrs(around: Floats, band_height: float) -> bool:
    lowest = highest = around[0]
    for value in around:
        lowest, highest = min(lowest, value), max(highest, value)
    at_bottom = at_top = 0
    for value in around:
        at_bottom += value < lowest + _PLATEAU_DEPTH * (highest - lowest)
        at_top += value > highest - _PLATEAU_DEPTH * (highest - lowest)
    return min(at_bottom, at_top) < _PLATEAU and band_height > _LEAST_SHARPNESS * (highest - lowest)


@lean_kernel
def _examine(signal: Floats, band: Floats, beats: Ints, first: int, stop: int) -> tuple[int, int]:
    """How many of `beats[first:stop]` are convincing, and how many follow an uncounted twin."""
    convincing = twinned = 0
    for n in range(first, stop):
        before, beat = beats[n - 1], beats[n]
        slope = height = between = 0.0
        for i in range(max(beat - _HALF_QRS, 1), min(beat + _HALF_QRS, len(band))):
            slope, height = max(slope, abs(band[i] - band[i - 1])), max(height, abs(band[i]))
        middle, reach = (before + beat) // 2, (beat - before) // 5
        for i in range(middle - reach, middle + reach):
            between += abs(band[i + 1] - band[i]) / (2 * reach)
        twin = middle
        for i in range(before + _HALF_BEAT, beat - _HALF_BEAT):
            twin = i if band[i] * band[beat] > band[twin] * band[beat] else twin
        if abs(band[twin]) > 0.7 * height and min(twin - before, beat - twin) < _SHORTEST_RR:
            twinned += likeness(band, twin, beat, _HALF_BEAT) > 0.9
        alike = 0.0
        for k in range(max(n - 3, 0), n):  # three back, since ectopic beats can alternate
            if alike < _NEAR_COPY:
                alike = max(alike, likeness(band, beats[k], beat, _HALF_BEAT))
        contrast = _CONTRAST_OF_A_COPY if alike >= _NEAR_COPY else _LEAST_CONTRAST
        if slope > (contrast if alike > _LEAST_LIKENESS else _CONTRAST_ALONE) * between:
            around = signal[max(beat - 2 * _HALF_BEAT, 0) : beat + 2 * _HALF_BEAT]
            convincing += _shaped_like_a_qrs(around, height)
    return convincing, twinned


@lean_kernel
def _tally(signal: Floats, band: Floats, beats: Ints, most_runs: int) -> tuple[int, int, int, int]:
    """Over evenly spread runs of beats: all, the convincing, those in clear runs, the twinned."""
    runs = -(-(len(beats) - 1) // _RUN)
    seen = convincing = clear = twinned = 0
    for run in range(0, runs, -(-runs // most_runs)):
        first, stop = 1 + run * (len(beats) - 1) // runs, 1 + (run + 1) * (len(beats) - 1) // runs
        good, twins = _examine(signal, band, beats, first, stop)
        seen, convincing, twinned = seen + stop - first, convincing + good, twinned + twins
        clear += stop - first if good >= _CLEAR_RUN * (stop - first) else 0
    return seen, convincing, clear, twinned


def judge(signal_uv: Floats, band_uv: Floats, beats: Ints) -> Verdict:
    """One verdict on the whole recording, from its band-passed signal around the beats."""
    # The filter rings at the two ends, whatever the signal is.
    beats = beats[beats.searchsorted(_HALF_BEAT) : beats.searchsorted(len(band_uv) - _HALF_BEAT)]
    if len(beats) < 2:
        return Verdict(False, 0.0, False)
    seen, convincing, clear, twinned = _tally(signal_uv, band_uv, beats, _ENOUGH_RUNS)
    if clear < 0.1 * seen:  # look everywhere: a short ECG may lie in long noise
        seen, convincing, clear, twinned = _tally(signal_uv, band_uv, beats, len(beats))
    # Either some stretch is clear, or more beats convince throughout than noise manages by luck.
    found = clear >= 0.02 * seen or convincing > _BY_LUCK * seen + seen**0.5
    return Verdict(found, convincing / seen, twinned > 0.25 * seen)
