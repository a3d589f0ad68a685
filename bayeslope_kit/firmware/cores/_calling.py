"""Python's values as C's arguments and back, by the types that a function declares."""

from __future__ import annotations

import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayeslope_kit.firmware.cores._interpreter import FLOATS
from bayeslope_kit.recording import InputError

A0, FA0, ARGUMENT_REGISTERS = 10, FLOATS + 10, 8


def as_array(value: Any, kind: str, what: str) -> NDArray[Any]:
    """An array of the type that a pointer points to, with no value changed but by rounding."""
    element = kind.removeprefix("const ").removesuffix("*")
    if not isinstance(value, np.ndarray | list | tuple):
        raise InputError(f"{what} is a pointer: give it a NumPy array, not {value!r}.")
    is_written = not kind.startswith("const ")
    if is_written and not isinstance(value, np.ndarray):
        raise InputError(f"{what} is not const, so C may write to it: give it a NumPy array.")
    try:
        array = np.asarray(value)
    except ValueError:  # rows of different lengths
        array = np.array([None])
    if element in ("void", "struct") and not array.dtype.hasobject:
        return array
    if element.endswith("*"):
        raise InputError(f"{what} is a pointer to pointers: take one flat array instead.")
    return _converted(array, element, what)


def as_words(value: Any, kind: str, what: str) -> list[int]:
    """A number as the one or two registers that carry it."""
    kind = kind.removeprefix("const ")
    if kind == "struct":
        raise InputError(f"{what} is a struct: take a pointer to it, or its fields one by one.")
    if kind == "int32" and type(value) is int and -(2**31) <= value < 2**31:
        return [value]  # the usual case, quickly
    if not isinstance(value, numbers.Real | np.bool_):
        raise InputError(f"{what} is one {kind}: give it a number, not {type(value).__name__}.")
    number = _converted(np.array([value]), kind, what)
    return (number.view(np.int32) if number.itemsize >= 4 else number).tolist()


def copy_back(values: NDArray[Any], given: NDArray[Any], name: str) -> None:
    """Put what C left in an array into the caller's, unless that would change a whole number."""
    with np.errstate(invalid="ignore"):
        kept = values.astype(given.dtype, copy=False)
    if kept is not values and given.dtype.kind != "f" and not np.array_equal(kept, values):
        raise InputError(
            f"C set {name} to {values[kept != values][0]}, which your array of {given.dtype} "
            f"cannot hold: make it of {values.dtype}."
        )
    given[...] = kept.reshape(given.shape)


def returned(registers: NDArray[np.int32], kind: str, has_fpu: bool) -> int | float | None:
    """What a function left in the registers for its caller."""
    if kind in ("void", "struct"):
        return None
    first = FA0 if has_fpu and kind == "float32" else A0
    return registers[first : first + 2].view("uint32" if "*" in kind else kind)[0].item()


def _converted(values: NDArray[Any], kind: str, what: str) -> NDArray[Any]:
    if values.dtype == kind:
        return values
    if values.dtype.kind not in "biuf":
        raise InputError(f"{what} holds {kind}, and these values do not fit: give plain numbers.")
    with np.errstate(invalid="ignore", over="ignore"):
        converted = values.astype(kind)
    if not kind.startswith("float") and not np.array_equal(converted, values):
        limits, misfit = np.iinfo(kind), values[converted != values].flat[0]
        raise InputError(
            f"{what} holds {kind}, whole numbers from {limits.min:,} to {limits.max:,}, and "
            f"{misfit} is not one: round or scale the values first."
        )
    return converted
