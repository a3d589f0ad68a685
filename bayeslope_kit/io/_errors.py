"""The ways in which reading a file is refused."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from bayeslope_kit.recording import MAX_SAMPLES, InputError

MAX_FILE_BYTES = 20 * 10**9  # 48 hours at 1 kHz, as text with over 100 characters a row
MAX_UNPACKED_BYTES = 16 * MAX_SAMPLES  # the longest signal and its times, as doubles
MAX_COLUMNS = 512


class MissingRateError(InputError):
    """The file does not settle its sampling rate: ask for one and read it again.

    Parameters
    ----------
    message, argument : str
        As for `InputError`, of which this is a kind.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import numpy as np
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit.io import MissingRateError
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "bare.txt")
    ...     np.savetxt(file, bk.simulate(duration_s=10).signal)
    ...     try:
    ...         recording = bk.read(file)
    ...     except MissingRateError:
    ...         recording = bk.read(file, fs=250)
    >>> recording.notes[1]
    'The sampling rate is 250 Hz, as given.'
    """


class AmbiguousChannelError(InputError):
    """The file does not settle which channel is the ECG: ask for one of `choices`.

    Parameters
    ----------
    message, argument : str
        As for `InputError`, of which this is a kind.
    choices : sequence of str

    Attributes
    ----------
    choices : tuple of str
        The columns that could be the ECG. Each is a valid `channel` for `read`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import numpy as np
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit.io import AmbiguousChannelError
    >>> ecg = bk.simulate(duration_s=10).signal
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "two.txt")
    ...     np.savetxt(file, np.column_stack([ecg, -ecg]), header="left right")
    ...     try:
    ...         bk.read(file, fs=250)
    ...     except AmbiguousChannelError as error:
    ...         print(error.choices)
    ('left', 'right')
    """

    def __init__(self, message: str, choices: Sequence[str] = (), *, argument: str = "") -> None:
        super().__init__(message, argument=argument)
        self.choices = tuple(choices)


def shown(text: object, longest: int = 80) -> str:
    """Text from a file, made fit for a one-line message: no control codes, and not endless."""
    plain = "".join(c if c.isprintable() else " " for c in str(text)[: longest + 1]).strip()
    return plain if len(plain) <= longest else plain[: longest - 1] + "…"


def listed(names: Sequence[str], most: int = 16) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(f"“{shown(name)}”" for name in names[:most]) + more


def check_samples(file: Path, count: float) -> None:
    """Refuse a signal above the limit, before any memory is spent on it."""
    if count > MAX_SAMPLES:
        raise InputError(
            f"{shown(file.name)} holds or claims more than the limit of {MAX_SAMPLES:,} samples "
            f"({MAX_SAMPLES // 3_600_000} hours at 1 kHz): export a shorter part."
        )


def check_bytes(file: Path, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(
            f"{shown(file.name)} holds or unpacks to more than the limit of {limit / 1e6:,.0f} MB "
            "for its kind: export a shorter part, or the ECG alone."
        )


def most_unpacked(file: Path) -> int:
    """The bytes that a compressed file may unpack to. Real ECG shrinks about tenfold at best."""
    return min(max(100 * file.stat().st_size, 50 * 10**6), MAX_UNPACKED_BYTES)


def too_wide(file: Path) -> InputError:
    return InputError(
        f"{shown(file.name)} has more than {MAX_COLUMNS} columns: export the ECG alone, one "
        "sample to a row."
    )


def damaged(file: Path, kind: str) -> InputError:
    return InputError(
        f"{shown(file.name)} is cut short, damaged or not {kind}: copy or export it again."
    )


@contextmanager
def storing(file: Path) -> Iterator[None]:
    """For writing a temporary copy: a full disk is not the file's fault."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"A copy of {shown(file.name)} could not be stored ({error.strerror}): free some disk "
            "space."
        ) from None


@contextmanager
def reading(file: Path, kind: str) -> Iterator[None]:
    """Turn whatever a format's library raises on a bad file into one sentence."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except PermissionError as error:
        raise InputError(
            f"{shown(file.name)} may not be read: close it in other programs, or check its "
            "permissions."
        ) from error
    except MemoryError as error:
        raise InputError(
            f"{shown(file.name)} needs more memory than is free: export a shorter part."
        ) from error
    except Exception as error:
        raise damaged(file, kind) from error
