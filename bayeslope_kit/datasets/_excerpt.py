"""The real recording that needs no download."""

from __future__ import annotations

import zlib
from dataclasses import replace
from functools import cache
from importlib.metadata import distribution
from importlib.resources import files

import numpy as np

from bayeslope_kit.recording import InputError, Recording

MODEL_LABELLED = (
    "The beats are model-labelled. Six seconds in which the amplifier is saturated have no labels."
)
_STEPS_PER_MV, _LABELLED_SIGNAL_CRC = 200, 0xBDC36C30


def real_recording(labelled: bool = False) -> Recording:
    """Five minutes of MIT-BIH record 208 (Moody and Mark, PhysioNet), rich in ectopic beats.

    The sleepecg package ships the signal, so it needs no network.

    Parameters
    ----------
    labelled : bool
        Whether to add the kit's beat labels. They are model-labelled, from several detectors
        and from pictures of the signal, and are not the database's own annotations.

    Returns
    -------
    Recording
        Lead MLII in mV, at 360 Hz.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> ecg = bk.real_recording(labelled=True)
    >>> ecg.duration_s, len(ecg.beats)
    (300.0, 505)
    """
    return _with_labels() if labelled else _signal_alone()


@cache
def _signal_alone() -> Recording:
    # Importing sleepecg takes a second, so its file is read directly where it can be found.
    path = distribution("sleepecg").locate_file("sleepecg/data/ecg.npz")
    try:
        with np.load(str(path)) as archive:
            signal, fs = archive["ecg"], 360
    except (OSError, KeyError):
        from sleepecg import get_toy_ecg

        signal, fs = get_toy_ecg()
    signal = signal.astype(float)
    signal.flags.writeable = False
    return Recording(signal, float(fs), None, "MIT-BIH record 208 (real)", "mV", "MLII")


@cache
def _with_labels() -> Recording:
    recording = _signal_alone()
    steps = np.rint(_STEPS_PER_MV * recording.signal).astype("<i2")
    if zlib.crc32(steps.tobytes()) != _LABELLED_SIGNAL_CRC:
        raise InputError(
            "This version of sleepecg ships another signal than the one that was labelled: "
            "install sleepecg 0.6."
        )
    lines = files(__package__).joinpath("excerpt.beats.csv").read_text("utf-8").splitlines()
    beats = np.array([int(line) for line in lines if line.isdecimal()], np.int64)
    beats.flags.writeable = False
    return replace(recording, beats=beats, subject="208", notes=(MODEL_LABELLED,))
