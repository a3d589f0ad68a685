"""The types that every layer shares."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

MIN_FS_HZ = 60.0
MAX_FS_HZ = 10_000.0
MAX_SAMPLES = 200_000_000  # 55 hours at 1 kHz

MV_PER_UNIT = {"µV": 1e-3, "mV": 1.0, "V": 1e3}

#: The paper's five segments of the exercise test. `Recording.phase` counts them from 1.
PHASES = ("Before VT2", "After VT2", "Before VO₂max", "VO₂max", "Recovery")


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy.

    Parameters
    ----------
    message : str
        One sentence. With `argument`, it stops short of saying where to give the answer.
    argument : str, optional
        The argument that would settle the matter.

    Examples
    --------
    >>> try:
    ...     bk.detect([0, 1, 0], 250)
    ... except bk.InputError as error:
    ...     print(error)
    The signal is too short: 3 samples at 250 Hz. Pass at least 1 s.
    """

    def __init__(self, message: str = "", *more: object, argument: str = "") -> None:
        self._message, self._argument = message, argument
        super().__init__(worded(self, "with the argument {}") if argument else message, *more)


def worded(error: InputError, where: str) -> str:
    """The message for a command or a page. `where` says how it takes an argument: "with --{}"."""
    return f"{error._message} {where.format(error._argument)}." if error._argument else str(error)


def checked_rate(fs: Any) -> float:
    """Return a sampling rate in Hz as a float, or refuse it."""
    try:
        rate_hz = float(fs)
    except (TypeError, ValueError):
        raise InputError(
            f"The sampling rate must be a number in Hz, not {fs!r}: give it", argument="fs"
        ) from None
    if not MIN_FS_HZ <= rate_hz <= MAX_FS_HZ:
        raise InputError(
            f"A sampling rate of {rate_hz:g} Hz is outside the supported {MIN_FS_HZ:g} Hz to "
            f"{MAX_FS_HZ:g} Hz: check that it is in Hz, or resample the signal."
        )
    return rate_hz


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """One lead of ECG, with its beat labels if it has any."""

    signal: Floats  #: one value per sample, in `unit`; NaN where a sample is missing
    fs: float  #: sampling rate in Hz
    beats: Ints | None = None  #: labelled R peaks as sample numbers from 0
    name: str = ""
    unit: str = ""  #: "µV", "mV", "V", or "" where it is not known
    channel: str = ""
    simulated: bool = False
    subject: str = ""
    phase: int | None = None  #: 1 to 5, see `PHASES`
    notes: tuple[str, ...] = ()  #: what the reader chose or noticed, a sentence each

    @property
    def duration_s(self) -> float:
        return len(self.signal) / self.fs

    @property
    def time_s(self) -> Floats:
        """The time of each sample."""
        return np.arange(len(self.signal)) / self.fs

    def __repr__(self) -> str:
        labels = "no labels" if self.beats is None else f"{len(self.beats)} labelled beats"
        origin = ", simulated" if self.simulated else ""
        return (
            f"<Recording {self.name!r}: {self.duration_s:.1f} s at {self.fs:g} Hz, "
            f"{labels}{origin}>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Cohort:
    """Labelled recordings that are scored together."""

    name: str
    recordings: tuple[Recording, ...]
    #: What a score on them is, such as "measured on simulated data". Shown beside every figure.
    provenance: str

    @property
    def simulated(self) -> bool:
        return any(recording.simulated for recording in self.recordings)

    @property
    def subjects(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(recording.subject for recording in self.recordings))

    def __iter__(self) -> Iterator[Recording]:
        return iter(self.recordings)

    def __len__(self) -> int:
        return len(self.recordings)

    def __repr__(self) -> str:
        return f"<Cohort {self.name!r}: {len(self)} recordings, {self.provenance}>"


def counted(count: int, noun: str) -> str:
    """Such as "1 gap", or "1,200 beats"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
