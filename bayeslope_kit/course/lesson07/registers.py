"""A 32-bit integer that notices when a calculation leaves 32 bits, for exercise 7.3."""

from __future__ import annotations

from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin


class TooWideError(Exception):
    """The message names the kind of number that was used."""


class Register(NDArrayOperatorsMixin):
    """Works like an `np.int32`. The result's type alone would miss a detour through floats."""

    dtype = np.dtype(np.int32)

    def __init__(self, value: Any) -> None:
        self.value = np.int32(value)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        options.pop("out", None)  # `+=` makes a new number, as it does for np.int32
        plain = [x.value if isinstance(x, Register) else x for x in inputs]
        result = getattr(ufunc, method)(*plain, **options)
        return tuple(map(_watched, result)) if isinstance(result, tuple) else _watched(result)

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        _watched(np.zeros((), dtype or np.int32))
        return np.array(self.value, dtype)

    def astype(self, dtype: Any) -> Any:
        return _watched(self.value.astype(dtype))

    def __int__(self) -> NoReturn:
        raise TooWideError("a Python integer, which never overflows")

    item = __int__

    def __float__(self) -> NoReturn:
        raise TooWideError("a Python float")

    def __round__(self, digits: int | None = None) -> Register:
        return self

    def __bool__(self) -> bool:
        return bool(self.value)

    def __format__(self, form: str) -> str:
        return format(self.value, form)

    def __repr__(self) -> str:
        return str(self.value)


def _watched(result: Any) -> Any:
    if result.dtype == bool:
        return result
    if result.dtype != np.int32:
        raise TooWideError(f"`{result.dtype}`")
    return Register(result)
