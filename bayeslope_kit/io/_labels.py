"""Beat labels that lie beside a recording."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from bayeslope_kit.io._errors import check_bytes, damaged, reading, shown
from bayeslope_kit.io._paths import companion
from bayeslope_kit.io.formats._wfdb_marks import annotated_beats
from bayeslope_kit.io.lead._lead import Lead
from bayeslope_kit.io.text._cells import number
from bayeslope_kit.io.text._encoding import encoding_of
from bayeslope_kit.recording import Floats, InputError, Recording

LABEL_SUFFIXES = (".beats.csv", ".atr")
_MAX_LABEL_BYTES = 100 * 10**6  # 55 hours hold under a million beats


def label_file_of(file: Path) -> Path | None:
    return next(filter(None, (companion(file, suffix) for suffix in LABEL_SUFFIXES)), None)


def with_labels(file: Path, lead: Lead, marker: str = "") -> Recording:
    """The recording with the beats of an .atr file, or of the rows of text that hold `marker`."""
    recording, flutter = lead.recording, None
    length = len(recording.signal)
    with reading(file, "a list of beats"):
        check_bytes(file, file.stat().st_size, _MAX_LABEL_BYTES)
        if file.suffix.lower() == ".atr":
            samples, flutter = annotated_beats(file, length, lead.file_hz, lead.frame_hz)
        else:
            samples = _listed_beats(file, marker)
            if samples.max(initial=0) > length:  # they count the samples of a faster file
                samples = np.rint(samples / lead.thinned_by)
    # One past the end is let through and dropped: labels that count from 1 can be there.
    if not len(samples) or samples.min() < 0 or samples.max() > length:
        raise InputError(
            f"{shown(file.name)} has no beats, or beats outside the {length:,} "
            "samples of its recording: check that the two belong together."
        )
    beats = np.unique(samples[samples < length]).astype(np.int64)
    return replace(recording, beats=beats, flutter=flutter)


def _listed_beats(file: Path, marker: str) -> Floats:
    content = file.read_bytes()
    encoding = encoding_of(content[:65536])
    if not encoding:
        raise damaged(file, "a list of beats")
    samples: list[float] = []
    for at, line in enumerate(content.decode(encoding, "replace").splitlines(), 1):
        if not line.strip(' \t,;"') or line.startswith("#") or marker not in line:
            continue
        sample = number(re.split(r"[,;\t]", line)[0])
        if sample.is_integer():
            samples.append(sample)
        elif samples or not np.isnan(sample):  # words above the first number are a header
            raise InputError(
                f"Line {at} of {shown(file.name)} starts with “{shown(line, 20)}”: each line must "
                "start with a beat's sample number."
            )
    return np.array(samples)
