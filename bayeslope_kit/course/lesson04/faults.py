"""One missed, false or early beat in a steady rhythm."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.course.shared.signals import clean, cut, labels
from bayeslope_kit.recording import Ints, Recording

FAULTS = ("None", "Missed beat", "False beat halfway", "False beat on a T wave", "Ectopic beat")


def with_fault(fault: str, bpm: int) -> tuple[Recording, Ints]:
    """Ten seconds with one of the `FAULTS` in the middle, and the beats that a detector reports."""
    whole = clean(90, bpm, ectopic_share=0.03 * (fault == "Ectopic beat"))
    beats = labels(whole)
    n = 20
    if fault == "Ectopic beat":  # the one that lies farthest from any other
        early = 1 + np.flatnonzero(np.diff(beats) < 0.8 * 60 / bpm * whole.fs)
        gaps = np.diff(early, prepend=0, append=len(beats))
        n = early[np.minimum(gaps[:-1], gaps[1:]).argmax()]
    part = cut(whole, beats[n] / whole.fs - 5, 10)
    beats = labels(part)
    n = int(np.searchsorted(beats, 4.99 * part.fs))
    if fault == "Missed beat":
        return part, np.delete(beats, n)
    if fault.startswith("False"):
        after = part.signal[beats[n] : beats[n + 1]]
        t_wave = 15 + int(after[15:-15].argmax())
        return part, np.insert(
            beats, n + 1, beats[n] + (t_wave if "T" in fault else len(after) // 2)
        )
    return part, beats
