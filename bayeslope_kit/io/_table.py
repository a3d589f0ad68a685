"""What every file format is turned into before a lead and a rate are chosen from it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from bayeslope_kit.recording import Floats, Ints

#: Columns are told apart by this many of their first rows, so that only the chosen are kept whole.
PREVIEW_ROWS = 100_000

#: Starts those of `Recording.notes` that cast doubt on a result.
WARNING = "Warning: "


@dataclass(eq=False)
class Column:
    """A column of a table, a channel of a recording or a vector in a MATLAB file."""

    name: str  #: "" where the file gives none
    first_rows: Callable[[], Floats]
    unit: str = ""  #: as the file spells it
    description: str = ""  #: a second name, such as the sensor on a numbered input
    fs: float | None = None  #: in formats that give each channel its own rate
    length: int | None = None  #: in formats whose columns may differ in length
    is_clock: bool = False  #: written as dates or times of day, and held as seconds
    words: Sequence[str] = ()  #: the words of a text column, which holds their positions
    packet_sizes: Ints | None = None  #: how many of these samples each row of the file holds
    is_per_packet: bool = False  #: has one value for each such row, as its time does
    part: Callable[[int, int], Floats] | None = None  #: rows [start, stop), in arrays and sound
    path: str = ""  #: its full name, in formats that nest

    @cached_property
    def preview(self) -> Floats:
        return self.first_rows()[:PREVIEW_ROWS].copy()

    @property
    def title(self) -> str:
        return f"{self.name} {self.description}".strip()


@dataclass(eq=False)
class Table:
    """The columns of one file, and what the file says about them."""

    kind: str  #: completes "Read as …"
    columns: list[Column]
    load: Callable[[list[int]], list[Floats]]  #: whole columns, by position
    stated_hz: float | None = None
    default: int | None = None  #: the column to take where the format has a convention
    simulated: bool = False
    frame_hz: float | None = None  #: the rate at which a WFDB record counts its annotations
    thinned_by: int = 1  #: the file has so many samples for each one here
    notes: list[str] = field(default_factory=list)
