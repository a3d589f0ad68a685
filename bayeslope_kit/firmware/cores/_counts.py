"""What a program cost: instructions counted, cycles modelled, and memory."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayeslope_kit.firmware.cores._image import Image
from bayeslope_kit.firmware.cores._interpreter import BASE


@dataclass(frozen=True)
class Counts:
    """The cost of everything that a `Machine` has run.

    Attributes
    ----------
    instructions : int
        Counted on the emulator.
    cycles : int
        Modelled from the instructions, by the core's rules.
    by_function : dict
        Each function's own cycles, dearest first. An inlined function keeps its name, and the
        compiler's routines, such as software float's `__mulsf3`, have theirs.
    by_line : dict
        The cycles of each (file, line), dearest first, with the compiler's routines that it calls.
    by_address : dict
        How often each instruction ran, and its cycles.
    code_bytes, data_bytes, stack_bytes : int
        Instructions and constants; static variables and reserved buffers; the deepest
        that the stack has been.

    Examples
    --------
    >>> from bayeslope_kit.firmware.cores import Machine, build
    >>> machine = Machine(build({"square.c": "int square(int x) { return x * x; }"}))
    >>> machine.call("square", 7)
    49
    >>> counts = machine.counts()
    >>> counts.instructions, counts.cycles, counts.by_line
    (2, 5, {('square.c', 1): 5})
    """

    instructions: int
    cycles: int
    by_function: dict[str, int]
    by_line: dict[tuple[str, int], int]
    by_address: dict[int, tuple[int, int]]
    code_bytes: int
    data_bytes: int
    stack_bytes: int

    @property
    def ram_bytes(self) -> int:
        """Data and stack."""
        return self.data_bytes + self.stack_bytes

    def __repr__(self) -> str:
        return (
            f"<Counts: {self.instructions:,} instructions counted, {self.cycles:,} cycles "
            f"modelled, {self.code_bytes:,} bytes of code, {self.ram_bytes:,} of RAM>"
        )


def counted(image: Image, rows: NDArray[Any], data_bytes: int, stack_bytes: int) -> Counts:
    """Add up the interpreter's tallies."""
    functions: Counter[str] = Counter()
    lines: Counter[tuple[str, int]] = Counter()
    addresses = {}
    ran = np.flatnonzero(rows["runs"])
    tallies = rows[["runs", "cycles", "library_cycles"]][ran].tolist()
    for address, (runs, cycles, library) in zip((BASE + 2 * ran).tolist(), tallies, strict=True):
        _, function, file, line = image.place(address)
        addresses[address] = (runs, cycles)
        functions[function] += cycles
        if line:
            lines[file, line] += cycles + library
    return Counts(
        int(rows["runs"].sum()),
        int(rows["cycles"].sum()),
        dict(functions.most_common()),
        dict(lines.most_common()),
        addresses,
        image.code_bytes,
        data_bytes,
        stack_bytes,
    )
