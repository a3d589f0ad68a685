"""A sound card's rate, brought down to one that the detectors take."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from bayeslope_kit.io._errors import check_samples
from bayeslope_kit.io._table import PREVIEW_ROWS, Column, Table
from bayeslope_kit.recording import MAX_FS_HZ, Floats

_FASTEST_HZ = 192_000
_ENOUGH_HZ = 1000  # places an R peak to a millisecond
_BLOCK = 2**13  # samples that come out at a time; an hour at 96 kHz would take 2.8 GB at once
_MARGIN = 10  # the reach of SciPy's filter, in those samples


def can_be_thinned(table: Table, rate_hz: object) -> bool:
    is_fast = isinstance(rate_hz, int | float) and MAX_FS_HZ < rate_hz <= _FASTEST_HZ
    return is_fast and all(column.part and not column.fs for column in table.columns)


def thinned(file: Path, table: Table, rate_hz: float) -> Table:
    """The table with one sample in so many, filtered first so that hiss does not fold down."""
    most = int(rate_hz // _ENOUGH_HZ)
    factor = next((n for n in range(most, most // 2, -1) if rate_hz % n == 0), most)

    def samples(column: Column, most: float = math.inf) -> Floats:
        assert column.part and column.length
        count = int(min(math.ceil(column.length / factor), most))
        check_samples(file, count)
        return _decimated(column.part, column.length, factor, count)

    columns = [
        replace(column, first_rows=partial(samples, column, PREVIEW_ROWS), part=None)
        for column in table.columns
    ]
    note = (
        f"The rate of {rate_hz:g} Hz is above {MAX_FS_HZ:g} Hz, so the signal was low-pass "
        f"filtered and resampled to {rate_hz / factor:g} Hz. Sample numbers count at that rate."
    )
    return replace(
        table,
        columns=columns,
        load=lambda positions: [samples(table.columns[i]) for i in positions],
        stated_hz=table.stated_hz and table.stated_hz / factor,
        thinned_by=factor,
        notes=[*table.notes, note],
    )


def _decimated(part: Callable[[int, int], Floats], length: int, factor: int, count: int) -> Floats:
    from scipy.signal import resample_poly

    values = np.empty(count)
    for start in range(0, count, _BLOCK):
        first, stop = max(start - _MARGIN, 0), min(start + _BLOCK, count)
        block = part(first * factor, min((stop + _MARGIN) * factor, length))
        values[start:stop] = resample_poly(block, 1, factor, padtype="edge")[
            start - first : stop - first
        ]
    return values
