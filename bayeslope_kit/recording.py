"""The types that every layer shares."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
_T = TypeVar("_T")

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
    >>> import bayeslope_kit as bk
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
    """One lead of ECG, with its beat labels if it has any.

    Parameters
    ----------
    signal : array
        One value per sample, in `unit`; NaN where a sample is missing.
    fs : float
        The sampling rate in Hz.
    beats : array of int, optional
        The labelled R peaks, as sample numbers from 0.
    name, channel, subject : str, optional
    unit : str, optional
        "µV", "mV" or "V", where it is known.
    simulated : bool
    phase : int, optional
        Which of the paper's five stretches of an exercise test this is, from 1.
    notes : tuple of str
        What the reader chose or noticed, a sentence each.
    flutter : array of int, optional
        Labelled episodes of ventricular flutter, as rows of [start, stop) samples.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> bk.Recording([0.0] * 500, fs=250, name="flat")
    <Recording 'flat': 2.0 s at 250 Hz, no labels>
    """

    signal: Floats
    fs: float
    beats: Ints | None = None
    name: str = ""
    unit: str = ""
    channel: str = ""
    simulated: bool = False
    subject: str = ""
    phase: int | None = None
    notes: tuple[str, ...] = ()
    flutter: Ints | None = None

    @property
    def duration_s(self) -> float:
        return len(self.signal) / self.fs

    @property
    def time_s(self) -> Floats:
        """The time of each sample."""
        return np.arange(len(self.signal)) / self.fs

    def plot(
        self, start_s: float = 0.0, stop_s: float | None = None, *, ax: Axes | None = None
    ) -> Axes:
        """Draw the ECG, and its labelled beats if it has any.

        Parameters
        ----------
        start_s, stop_s : float, optional
            The span to show, in seconds. The whole recording by default.
        ax : matplotlib Axes, optional
            Where to draw. A new figure by default.

        Returns
        -------
        matplotlib Axes

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> bk.simulate().plot(5, 10).get_ylabel()
        'ECG (µV)'
        """
        from bayeslope_kit.plots import plot_recording

        return plot_recording(self, start_s, stop_s, ax)

    def __repr__(self) -> str:
        labels = "no labels" if self.beats is None else f"{len(self.beats)} labelled beats"
        origin = ", simulated" if self.simulated else ""
        return (
            f"<Recording {self.name!r}: {self.duration_s:.1f} s at {self.fs:g} Hz, "
            f"{labels}{origin}>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Cohort:
    """Labelled recordings that are scored together. Iterate over it to get them.

    Parameters
    ----------
    name : str
    recordings : tuple of Recording
    provenance : str
        What a score on them is, such as "measured on simulated data". Shown beside every figure.
    notes : tuple of str
        What else a reader of those figures should know, a sentence each.
    rule : {"all", "standard"}
        The rule that `compare` scores them by; see `score`.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> fast = tuple(bk.simulate(heart_rate_bpm=bpm) for bpm in (170, 180))
    >>> bk.Cohort("Fast hearts", fast, "measured on simulated data")
    <Cohort 'Fast hearts': 2 recordings, measured on simulated data>
    """

    name: str
    recordings: tuple[Recording, ...]
    provenance: str
    notes: tuple[str, ...] = ()
    rule: str = "all"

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


def one_of(what: str, value: _T, choices: Iterable[_T]) -> _T:
    """`value`, or an error that lists the choices."""
    known = list(choices)
    if isinstance(value, Hashable) and value in known:
        return value
    remedy = f"use one of {', '.join(map(repr, known))}" if known else "there are none here"
    raise InputError(f"Unknown {what} {value!r}: {remedy}.")


def label_kind(recording: Recording) -> str:
    """What to call its labels beside a score. Ours are a model's work, and must say so."""
    ours = any("model-labelled" in note for note in recording.notes)
    return "model-labelled" if ours else "labelled"
