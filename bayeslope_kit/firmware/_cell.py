"""The student's own C: compile it in a notebook cell, call it on arrays, and see what it cost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from bayeslope_kit.energy import MR_WOLF, Chip
from bayeslope_kit.firmware import _listings, cores
from bayeslope_kit.firmware._listings import CELL, Listing
from bayeslope_kit.firmware.cores import CORES, NO_COMPILER, Counts, Image, Machine
from bayeslope_kit.recording import InputError

_MAX_INSTRUCTIONS = 200_000_000  # about a second, here and on the chip
OWN_FLAGS = (
    *("-include", "stdint.h", "-Wall", "-Wno-unused-function", "-Wno-misleading-indentation"),
    "-fwrapv",  # a signed number overflows as the register does, where C would promise nothing
    # After these slips the optimiser may do anything, and no message could name the line.
    *("-Werror=return-type", "-Werror=uninitialized", "-Werror=array-bounds"),
)


def compile_c(source: str, core: str = "fabric", *, flags: Sequence[str] = ()) -> Program:
    """Compile C for one of the chip's cores, to call it from Python and count what it costs.

    Without the extra `chip` this says how to install it, and the program's calls do nothing.

    Parameters
    ----------
    source : str
        Freestanding C. `stdint.h` is included, and parts of `math.h`, `string.h` and `stdlib.h`
        can be.
    core : {"fabric", "cluster"}
        The fabric controller has no floating-point unit; a cluster core has one.
    flags : sequence of str
        Further flags for clang, such as "-O0" or "-Os" in place of the usual "-O2".

    Returns
    -------
    Program
        It has each function that is not static as a method, and can be the `code` of `run`,
        which compiles it again with the firmware's own core and flags.

    Examples
    --------
    >>> from bayeslope_kit.firmware import compile_c
    >>> program = compile_c('''
    ... int total(const int16_t *x, int n) {
    ...     int sum = 0;
    ...     for (int i = 0; i < n; i++) sum += x[i];
    ...     return sum;
    ... }''')
    >>> call = program.total([3, 4, 5], 3)
    >>> call.value, call.cycles > call.instructions
    (12, True)
    """
    if not isinstance(source, str):
        raise InputError(f"Give the C as text between triple quotes, not {type(source).__name__}.")
    if core in CORES and not cores.have_compiler():
        print(NO_COMPILER)
        return Program(source, None)
    flags = flags.split() if isinstance(flags, str) else flags
    image = cores.build({CELL: source}, core, [*OWN_FLAGS, *flags])
    if not image.signatures:
        raise InputError("This C has no function to call: define one that is not static.")
    if image.warnings:
        print(image.warnings)
    return Program(source, image)


class Program:
    """C that `compile_c` has compiled. It is false where there is no compiler.

    A function `f` is called as `program.f(...)`, or `program["f"](...)`, and gives a `Call`.
    Numbers and NumPy arrays become the types that it declares, and what it writes to an array
    comes back in that array. Static variables keep their values from call to call. A call
    also takes `chip`, for the energy, and `max_instructions`, beyond which it counts as endless.

    Attributes
    ----------
    source : str
        The C.
    image : Image or None
        Its bytes, symbols and sizes.
    assembly : listing
        The instructions, under the lines that they came from.

    Examples
    --------
    >>> from bayeslope_kit.firmware import compile_c
    >>> program = compile_c("int ticks; int tick(void) { return ++ticks; }")
    >>> program.tick().value, program.tick().value
    (1, 2)
    """

    def __init__(self, source: str, image: Image | None) -> None:
        self.source, self.image = source, image
        self._machine = Machine(image) if image else None

    @property
    def assembly(self) -> Listing | _NotRun:
        return _listings.assembly(self.image) if self.image else _NotRun()

    def __getitem__(self, function: str) -> Any:
        if self._machine is None:
            return lambda *arguments, **options: _NotRun()
        return partial(_call, self._machine, function)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if self.image and name not in self.image.signatures:
            known = ", ".join(self.image.signatures)
            raise AttributeError(f"This C has no function {name} that is not static: only {known}.")
        return self[name]

    def __dir__(self) -> list[str]:
        return ["assembly", "image", "source", *(self.image.signatures if self.image else ())]

    def __bool__(self) -> bool:
        return self._machine is not None

    def __repr__(self) -> str:
        return repr(_listings.contents(self.image) if self.image else _NotRun())


def _call(
    machine: Machine,
    function: str,
    *arguments: Any,
    chip: Chip = MR_WOLF,
    max_instructions: int = _MAX_INSTRUCTIONS,
) -> Call:
    if not isinstance(chip, Chip):
        raise InputError(f"chip must be a Chip, not {type(chip).__name__}: make one with Chip().")
    machine.reset_counts()
    value = machine.call(function, *arguments, max_instructions=max_instructions)
    counts = machine.counts()
    on_fabric = machine.image.core == "fabric"
    mhz, mw = (chip.fc_mhz, chip.fc_mw) if on_fabric else (chip.cluster_mhz, chip.cluster_mw(1))
    seconds = counts.cycles / (1e6 * mhz)
    return Call(
        **vars(counts),
        function=function,
        value=value,
        seconds=seconds,
        energy_uj=1e3 * mw * seconds,
        image=machine.image,
    )


@dataclass(frozen=True, repr=False)
class Call(Counts):
    """One call of a C function. A notebook shows its cost, line by line.

    Attributes
    ----------
    value : int, float or None
        What the function returned.
    instructions : int
        Counted on the emulator.
    cycles, seconds, energy_uj : int, float, float
        Modelled from the instructions. The energy is the chip's while this one core runs, without
        waking it or moving the data.
    by_function, by_line : dict
        The cycles of each function, and of each (file, line), dearest first.
    code_bytes, data_bytes, stack_bytes, ram_bytes : int
        The memory of the program, without the arrays that it was given.
    assembly : listing
        Each instruction, with how often it ran and its cycles.

    Examples
    --------
    >>> from bayeslope_kit.firmware import compile_c
    >>> source = "float half(float x) { return x * 0.5f; }"
    >>> soft, hard = (compile_c(source, core).half(3) for core in ("fabric", "cluster"))
    >>> soft.value, hard.value, soft.cycles > 10 * hard.cycles
    (1.5, 1.5, True)
    """

    function: str
    value: Any
    seconds: float
    energy_uj: float
    image: Image

    @property
    def assembly(self) -> Listing:
        return _listings.assembly(self.image, self)

    def _profile(self) -> Listing:
        value = f"{self.value:.7g}" if isinstance(self.value, float) else self.value
        returned = "" if value is None else f" returned {value}"
        title = f"{self.function}{returned} on the {CORES[self.image.core]}"
        return _listings.profile(title, self.image, self, self.seconds, self.energy_uj)

    def __repr__(self) -> str:
        return repr(self._profile())

    def _repr_html_(self) -> str:
        return self._profile()._repr_html_() + self.assembly.folded()


class _NotRun:
    """What stands for a result where there is no compiler, so that a notebook still runs."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        raise cores.CompileError(NO_COMPILER)

    def __repr__(self) -> str:
        return 'Not run: there is no C compiler. It comes with pip install ".[chip]".'
