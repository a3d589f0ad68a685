"""Why a program had to be stopped, in words, with the line."""

from __future__ import annotations

import textwrap
from typing import NamedTuple

from bayeslope_kit.firmware.cores._image import Image
from bayeslope_kit.firmware.cores._interpreter import BASE, Stop
from bayeslope_kit.recording import InputError

GAP_BYTES = 4096  # of nothing round each array and the stack, to catch what runs over their ends


class CError(InputError):
    """A mistake in C."""

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows: the Python that led here is beside the point."""
        sentence, *code = f"{type(self).__name__}: {self}".split("\n")
        return ["\n".join([textwrap.fill(sentence, 100), *code])]


class Fault(CError):
    """C that had to be stopped: a wild pointer, a stack overflow or an endless loop.

    Examples
    --------
    >>> from bayeslope_kit.firmware.cores import Fault, Machine, build
    >>> machine = Machine(build({"null.c": "int first(void) { int *p = 0; return *p; }"}))
    >>> try:
    ...     machine.call("first")
    ... except Fault as fault:
    ...     print(str(fault).splitlines()[0])
    null.c, line 1, in first: it reads through a null pointer (address 0x0).
    """


class Lent(NamedTuple):
    """An array that lies in the core's memory for the length of a call."""

    name: str
    address: int
    length: int
    item_bytes: int


def fault(image: Image, at: int, caller: int, cause: str) -> Fault:
    """The fault of the instruction `at`; in the compiler's routines, of the line that called."""
    place = image.place(at)
    if not place.line and image.place(caller).line:
        if place.function:
            cause = f"{cause} That was inside {place.function}, which this line calls."
        place = image.place(caller)
    where = f"{place.file}, line {place.line}, in {place.function}" if place.line else f"At {at:#x}"
    text = image.source_line(place.file, place.line).strip()
    return Fault(f"{where}: {cause}" + (f"\n{place.line:5} | {text}" if text else ""))


def bad_access(stop: int, address: int, image: Image, arrays: list[Lent]) -> str:
    """What is wrong with reading or writing an address."""
    verb = "writes" if stop == Stop.BAD_WRITE else "reads"
    for name, start, length, item_bytes in arrays:
        index = (address - start) // item_bytes
        if 0 <= index < length and stop == Stop.BAD_WRITE:
            return f"it writes to {name}[{index}], but {name} is read-only."
        if -GAP_BYTES // 2 <= address - start < length * item_bytes + GAP_BYTES // 2:
            has = f"runs from {name}[0] to {name}[{length - 1}]" if length else "is empty"
            return f"it {verb} {name}[{index}], but {name} {has}. Check the index at both ends."
    if address < GAP_BYTES:
        return f"it {verb} through a null pointer (address {address:#x})."
    if BASE <= address < BASE + image.code_bytes:
        return f"it {verb} address {address:#x}, among the code and constants. Check the index."
    return (
        f"it {verb} address {address:#x}, where the program has nothing: a wild pointer, "
        "or an index outside its array."
    )


def endless(instructions: int) -> str:
    """A call that has used up its instructions."""
    return (
        f"it is still running after {instructions:,} instructions: an endless loop? Check that "
        "the loop's condition can become false."
    )


def overflow(stack_bytes: int) -> str:
    """A stack pointer below the stack."""
    return (
        f"stack overflow: it needs more than the {stack_bytes:,} bytes of stack. Make large "
        "arrays static, and check that a recursion ends."
    )


def bad_jump(address: int) -> str:
    """A jump out of the code."""
    return (
        f"it jumps to address {address:#x}, where there is no code: a wild function pointer, or a "
        "local array was overrun and the return address with it."
    )


ILLEGAL = (
    "it reaches an instruction that this core does not have. The compiler puts one where C "
    "leaves the behaviour undefined, and for __builtin_trap()."
)
