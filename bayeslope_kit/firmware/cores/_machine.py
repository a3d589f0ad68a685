"""One core with a program in its memory.

Memory, from `BASE` upwards: code, constants, variables, the stack, reserved buffers, and the arrays
of the call in progress. From the stack on, gaps that may be neither read nor written lie between.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from bayeslope_kit.firmware.cores import _faults
from bayeslope_kit.firmware.cores._calling import (
    A0,
    ARGUMENT_REGISTERS,
    FA0,
    as_array,
    as_words,
    copy_back,
    returned,
)
from bayeslope_kit.firmware.cores._counts import Counts, counted
from bayeslope_kit.firmware.cores._faults import GAP_BYTES, Lent
from bayeslope_kit.firmware.cores._image import Image
from bayeslope_kit.firmware.cores._interpreter import (
    BASE,
    HOST,
    NOWHERE,
    READ,
    SP,
    STATE,
    WRITE,
    Stop,
    run,
)
from bayeslope_kit.firmware.cores._timing import timed_rows
from bayeslope_kit.recording import InputError

_RA = 1
_ARRAYS_BYTES = 16 << 20  # far more than the chip has; pages that are not touched cost nothing
_STRETCH = 20_000_000  # instructions between two chances to interrupt


class Machine:
    """An emulated core that runs an image. Its memory and its counts last from call to call.

    Parameters
    ----------
    image : Image
        The program, which also says which core this is.
    stack_bytes : int
        The room for the stack. A program that needs more is stopped.

    Examples
    --------
    >>> from bayeslope_kit.firmware.cores import Machine, build
    >>> source = "int total; void add(const short *x, int n) { while (n--) total += x[n]; }"
    >>> machine = Machine(build({"add.c": source}))
    >>> machine.call("add", [1, 2, 3], 3)
    >>> machine.call("add", [10], 1)
    >>> machine.array("total", "int32").tolist()
    [16]
    """

    def __init__(self, image: Image, stack_bytes: int = 8192) -> None:
        self.image = image
        data_end = image.code_bytes + image.data_bytes
        stack_end = _aligned(data_end + GAP_BYTES)
        self._stack_top = stack_end + _aligned(stack_bytes)
        self._memory = np.zeros(self._stack_top + _ARRAYS_BYTES, np.uint8)
        loaded = image.code + image.constants + image.data
        self._memory[: len(loaded)] = np.frombuffer(loaded, np.uint8)
        self._rights = np.zeros(len(self._memory), np.uint8)
        self._rights[len(image.code) : image.code_bytes] = READ
        self._rights[image.code_bytes : data_end] = READ | WRITE
        self._rights[stack_end : self._stack_top] = READ | WRITE
        self._free, self._data_bytes = self._stack_top + GAP_BYTES, image.data_bytes
        self._registers = np.zeros(NOWHERE + 1, np.int32)
        self._ready_at = np.zeros(NOWHERE + 1, np.int64)
        self._states = np.zeros(1, STATE)
        self._state = self._states[0]
        self._state["is_cluster"] = image.core == "cluster"
        self._state["stack_end"] = BASE + stack_end
        self.reset_counts()

    @property
    def instructions(self) -> int:
        """Counted so far."""
        return int(self._state["instructions"])

    @property
    def cycles(self) -> int:
        """Modelled so far."""
        return int(self._state["cycles"])

    @property
    def stack_bytes(self) -> int:
        """The deepest that the stack has been."""
        return BASE + self._stack_top - int(self._state["lowest_sp"])

    def counts(self) -> Counts:
        """Everything run so far, by function and by line."""
        return counted(self.image, self._rows, self._data_bytes, self.stack_bytes)

    def reset_counts(self) -> None:
        """Count from zero again. The memory stays as it is."""
        self._rows = timed_rows(self.image).copy()
        self._state["instructions"] = self._state["cycles"] = 0
        self._state["lowest_sp"] = BASE + self._stack_top

    def array(self, name: str, dtype: DTypeLike = np.uint8) -> NDArray[Any]:
        """A static variable as an array that shares the core's memory: read it, or write to it."""
        if name not in self.image.symbols:
            raise InputError(f"The program has no variable {name!r}: check that it is not static.")
        address, size = self.image.symbols[name]
        if size % np.dtype(dtype).itemsize:
            raise InputError(f"{name} has {size} bytes, which is no whole number of {dtype}.")
        return self.view(address, dtype, size // np.dtype(dtype).itemsize)

    def view(self, address: int, dtype: DTypeLike, count: int) -> NDArray[Any]:
        """`count` values from an address, as an array that shares the core's memory."""
        start, size = address - BASE, count * np.dtype(dtype).itemsize
        if not 0 <= start <= start + size <= len(self._memory):
            raise InputError(f"Address {address:#x} is outside the core's memory: check it.")
        return self._memory[start : start + size].view(dtype)

    def reserve(self, size: int) -> int:
        """The address of a new buffer of `size` zero bytes, which lasts and counts as data."""
        address = BASE + self._free
        self._free = self._opened(self._free, size, READ | WRITE)
        self._data_bytes += size
        self.view(address, np.uint8, size)[:] = 0
        return address

    def call(self, function: str, *arguments: Any, max_instructions: int = 10**9) -> Any:
        """Call a C function and give back what it returns.

        Numbers and arrays are converted to the types that it declares, and what it writes to an
        array is copied back. A pointer also takes an address. After `max_instructions` it counts
        as an endless loop.
        """
        lent: list[tuple[Lent, Any, Any]] = []
        try:
            self._pass(function, arguments, lent)
            self._run(function, max_instructions, [place for place, _, _ in lent])
            for (name, address, length, _), given, dtype in lent:
                if self._rights[address - BASE] & WRITE:
                    copy_back(self.view(address, dtype, length), given, name)
        finally:
            for (_, address, length, item_bytes), _, _ in lent:
                self._rights[address - BASE :][: length * item_bytes] = 0
        kind = self.image.signatures[function].returns
        return returned(self._registers, kind, self.image.core == "cluster")

    def _pass(self, function: str, arguments: tuple[Any, ...], lent: list[Any]) -> None:
        """Put the arguments where the calling convention wants them, and list the arrays."""
        if function not in self.image.signatures:
            raise InputError(
                f"The program has no function {function!r} that is not static. "
                f"It has: {', '.join(self.image.signatures) or 'none'}."
            )
        returns, parameters = self.image.signatures[function]
        if returns == "struct":
            raise InputError(f"{function} returns a struct: write it through a pointer instead.")
        if len(arguments) != len(parameters):
            raise InputError(
                f"{function}({', '.join(parameters)}) takes {len(parameters)} arguments, "
                f"and was given {len(arguments)}."
            )
        words: list[int] = []
        floats: list[int] = []
        free = self._free
        for (name, kind), value in zip(parameters.items(), arguments, strict=True):
            what = f"{name} of {function}"
            if not kind.endswith("*"):
                in_fpu = self.image.core == "cluster" and kind.endswith("float32")
                (floats if in_fpu else words).extend(as_words(value, kind, what))
            elif isinstance(value, int | np.integer) and 0 <= int(value) - BASE < self._free:
                words.append(int(value))
            else:
                array, address = as_array(value, kind, what), BASE + free
                may_write = not kind.startswith("const ") and value.flags.writeable
                free = self._opened(free, array.nbytes, READ | WRITE if may_write else READ)
                lent.append((Lent(name, address, array.size, array.itemsize), value, array.dtype))
                self.view(address, array.dtype, array.size)[:] = array.ravel()
                words.append(address)
        if max(len(words), len(floats)) > ARGUMENT_REGISTERS:
            raise InputError(f"{function} has too many arguments: put some of them in an array.")
        self._registers[A0 : A0 + len(words)] = words
        self._registers[FA0 : FA0 + len(floats)] = floats

    def _opened(self, start: int, size: int, rights: int) -> int:
        """Let the program at some bytes, and say where the next ones can start."""
        if not start <= start + size < len(self._memory):
            raise InputError("The arrays take more than 16 MiB: pass a shorter stretch.")
        self._rights[start : start + size] = rights
        return _aligned(start + size + GAP_BYTES)

    def _run(self, function: str, max_instructions: int, arrays: list[Lent]) -> None:
        state, x = self._state, self._registers
        x[_RA], x[SP] = HOST - 2**32, BASE + self._stack_top
        state["row"] = state["caller"] = (self.image.symbols[function].address - BASE) // 2
        state["last_written"] = NOWHERE
        self._ready_at[:] = 0
        core = (self._rows, self._states, x, x.view(np.float32), self._ready_at)
        stop, left = Stop.PAUSED.value, int(max_instructions)
        while stop == Stop.PAUSED and left > 0:
            stop = run(*core, self._memory, self._rights, min(left, _STRETCH))
            left -= _STRETCH
        match stop:
            case Stop.RETURNED:
                return
            case Stop.PAUSED:
                cause = _faults.endless(max_instructions)
            case Stop.STACK_OVERFLOW:
                cause = _faults.overflow(BASE + self._stack_top - state["stack_end"])
            case Stop.BAD_JUMP:
                cause = _faults.bad_jump(state["address"])
            case Stop.ILLEGAL:
                cause = _faults.ILLEGAL
            case _:
                cause = _faults.bad_access(stop, int(state["address"]), self.image, arrays)
        at, caller = (BASE + 2 * int(state[name]) for name in ("row", "caller"))
        raise _faults.fault(self.image, at, caller, cause)


def _aligned(offset: int) -> int:
    return -(-offset // 16) * 16
