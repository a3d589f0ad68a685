"""Which column is the ECG."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from bayeslope_kit.io import _names as names
from bayeslope_kit.io._errors import AmbiguousChannelError, listed, shown
from bayeslope_kit.io._table import Column, Table
from bayeslope_kit.io.lead._clock import direction, steps_of
from bayeslope_kit.recording import InputError

_MOST_TRIED = 16  # columns searched for a heartbeat
_TRIED_S = 60


def labels_of(columns: list[Column]) -> list[str]:
    """A different name for each column, by which it can be asked for."""
    given = [column.name or column.description for column in columns]
    return [
        name
        if name and given.count(name) == 1
        else f"{name} (column {i})"
        if name
        else f"column {i}"
        for i, name in enumerate(given)
    ]


def signals_of(columns: list[Column]) -> list[int]:
    """The columns that can be asked for: not times, counters or text."""
    if len(columns) == 1 and not (columns[0].is_clock or names.is_time(columns[0].name)):
        return [0]
    return [i for i, column in enumerate(columns) if _may_be_signal(column)]


def choose(
    file: Path, table: Table, channel: str | int | None, rate_of: Callable[[Column], float]
) -> tuple[int, str]:
    """The position of the ECG, and why that is the one."""
    columns, labels = table.columns, labels_of(table.columns)
    if channel is None and table.default is not None:
        return table.default, "the record's first lead"
    signals = signals_of(columns)
    if channel is not None:
        return _asked_for(file, columns, channel, signals), "as asked"
    if not signals:
        raise InputError(
            f"{shown(file.name)} holds no column of samples, only times, counters or text: export "
            "the ECG's samples, with formulas as values."
        )
    named = [i for i in signals if names.is_ecg(columns[i].title)]
    pool = named or signals
    for test in (_varies, _has_no_other_name, _is_sampled):
        if len(pool) > 1:
            pool = [i for i in pool if test(columns[i])] or pool
    if len(pool) == 1:
        only = "the only signal" if len(signals) == 1 else "the only one that can be an ECG"
        return pool[0], "by its name" if named else only
    # Leads show the same beats, so the customary one will do.
    if named and len(lead_ii := [i for i in pool if names.is_lead_ii(columns[i].title)]) == 1:
        return lead_ii[0], "the usual lead for rhythm"
    if all(names.is_lead(columns[i].name) for i in pool):
        usable = (i for i in pool if _has_heartbeat(columns[i], rate_of(columns[i])))
        return next(usable, pool[0]), "the first usable lead"
    problem = "has several columns that could be the ECG" if named else "names no column as the ECG"
    # Pulses and triggers can pass for beats, so a column with a name of its own is not searched.
    if len(pool) <= _MOST_TRIED and all(names.is_anonymous(columns[i].name) for i in pool):
        beating = [i for i in pool if _has_heartbeat(columns[i], rate_of(columns[i]))]
        if len(beating) == 1:
            return beating[0], "the only one that shows a heartbeat"
        if beating and all(_are_alike(columns[beating[0]], columns[i]) for i in beating):
            return beating[0], "the first of copies that show a heartbeat"
        if not beating:
            problem = "has no column that is named ECG or shows a heartbeat"
    choices = [labels[i] for i in (pool if named else signals) if i in pool or _varies(columns[i])]
    raise AmbiguousChannelError(
        f"{shown(file.name)} {problem}: choose one of {listed(choices)}",
        choices,
        argument="channel",
    )


def _asked_for(file: Path, columns: list[Column], channel: str | int, signals: list[int]) -> int:
    labels, text = labels_of(columns), str(channel).strip()
    plain = names.words(text)
    position = int(text) if re.fullmatch(r"[0-9]{1,9}", text) else None
    tests: list[Callable[[int], bool]] = [
        lambda i: labels[i] == text and isinstance(channel, str),
        lambda i: i == position,
        lambda i: bool(columns[i].path) and columns[i].path == text.strip("/"),
        lambda i: position is None and plain == names.words(labels[i]),
        lambda i: position is None and i in signals and _mentions(columns[i].title, plain),
    ]
    for test in tests:
        if len(found := list(filter(test, range(len(columns))))) == 1:
            break
    else:
        found = []
    if found and found[0] in signals:
        return found[0]
    choices = [labels[i] for i in signals]
    problem = "has times, counts or text in" if found else "has no single"
    raise AmbiguousChannelError(
        f"{shown(file.name)} {problem} channel “{shown(text)}”: choose one of {listed(choices)}, "
        "by name or by position from 0.",
        choices,
    )


def _mentions(title: str, plain: str) -> bool:
    return bool(plain) and f" {plain} " in f" {names.words(title)} "


def _may_be_signal(column: Column) -> bool:
    if column.fs:
        return True
    if column.is_per_packet or column.is_clock or column.words or np.isnan(column.preview).all():
        return False
    return not direction(column)


def _are_alike(a: Column, b: Column) -> bool:
    return np.array_equal(a.preview, b.preview, equal_nan=True)


def _varies(column: Column) -> bool:
    """False for a switch, or an unused input that only flickers between a few levels."""
    return len(np.unique(column.preview)) > 12


def _has_no_other_name(column: Column) -> bool:
    return not (names.is_something_else(column.title) or names.is_filtered(column.title))


def _is_sampled(column: Column) -> bool:
    """False for a value that is held or left out between beats, as a heart rate is."""
    if names.is_time(column.name) or (column.fs or np.inf) < 50:
        return False
    return bool(np.count_nonzero(steps_of(column)) > 0.05 * len(column.preview))


def _has_heartbeat(column: Column, rate_hz: float) -> bool:
    from bayeslope_kit.detection import detect

    try:
        return bool(detect(column.preview[: round(_TRIED_S * rate_hz)], rate_hz).has_heartbeat)
    except InputError:
        return False
