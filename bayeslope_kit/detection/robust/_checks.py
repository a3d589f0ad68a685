"""The robust preset's checks of what a design found, in order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bayeslope_kit.detection._parameters import Parameters, samples
from bayeslope_kit.detection.robust._look_alikes import t_waves_like_beats
from bayeslope_kit.detection.robust._noise import doubtful, without_heartbeat
from bayeslope_kit.detection.robust._review import WEIGHTS, review
from bayeslope_kit.detection.robust._waves import Waves, nearest_waves
from bayeslope_kit.recording import Bools, Floats, Ints

_SAME_QRS = samples(0.09)


class Checked(NamedTuple):
    """Beats and stretches, in samples at 250 Hz."""

    beats: Ints
    from_bayeslope: Bools
    from_review: Bools
    noise: Ints = np.empty((0, 2), np.int64)
    doubtful: Ints = np.empty((0, 2), np.int64)
    t_waves_like_beats: bool = False


def check(
    p: Parameters,
    signal: Floats,
    band: Floats,
    waves: Waves | None,
    gaps: Ints,
    marks: Ints,
    by_bayeslope: Bools,
) -> Checked:
    """Review the `marks`, and take out those in noise, as far as `p` asks for either."""
    found = Checked(marks, by_bayeslope, np.zeros(len(marks), bool))
    if waves is None:
        return found
    wave_of = nearest_waves(waves.at, marks, _SAME_QRS)
    if p.review:
        mark_of = nearest_waves(marks, waves.at, _SAME_QRS)
        wave_of = review(band, waves, mark_of >= 0, WEIGHTS)
        beats, mark_of = waves.at[wave_of], mark_of[wave_of]
        added = mark_of < 0
        if not p.find_r_wave:
            beats[~added] = marks[mark_of[~added]]
        found = Checked(beats, np.append(by_bayeslope, False)[mark_of], added)
    if p.report_noise:
        noise = without_heartbeat(band, waves, found.beats, gaps)
        live = noise.ravel().searchsorted(found.beats, "right") % 2 == 0
        beats, wave_of = found.beats[live], wave_of[live]
        in_doubt = doubtful(band, waves, beats, wave_of, np.concatenate([gaps, noise]))
        found = Checked(beats, found.from_bayeslope[live], found.from_review[live], noise, in_doubt)
    return found._replace(t_waves_like_beats=t_waves_like_beats(signal, band, waves, wave_of))
