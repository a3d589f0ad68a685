"""A built program: its bytes, its names, and where in the source each instruction came from."""

from __future__ import annotations

import json
import os
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from bayeslope_kit.recording import InputError

CORES = {"fabric": "fabric controller", "cluster": "cluster core"}
_FORMAT, _VERSION = "bayeslope-kit image", 1


class Symbol(NamedTuple):
    """Where a function or a variable lies."""

    address: int
    size: int  #: in bytes


class Place(NamedTuple):
    """The source of the instructions from `address` up to the next place."""

    address: int
    function: str  #: the innermost, where one was inlined into another
    file: str
    line: int  #: 0 in the compiler's own routines


class Signature(NamedTuple):
    """A function's types, by NumPy's names: "int16", "const float32*", "void*", "struct"."""

    returns: str
    parameters: Mapping[str, str]


@dataclass(frozen=True, repr=False)
class Image:
    """A program built for one core. Two builds of one source are equal on any computer.

    Attributes
    ----------
    core : str
        "fabric" or "cluster".
    code, constants, data : bytes
        The instructions, the read-only data and the variables' first values, which follow one
        another in memory.
    data_bytes : int
        The size of all static variables, those that start at zero too.
    symbols : mapping
        The address and size of each function and static variable, by name.
    signatures : mapping
        The types of each function that can be called from outside, by name.
    places : tuple
        The function, file and line of each run of instructions.
    sources, warnings : mapping, str
        The text of each file, and what the compiler said of it. Neither is saved or compared.

    Examples
    --------
    >>> from bayeslope_kit.firmware.cores import build
    >>> image = build({"twice.c": "int twice(int x) { return 2 * x; }"})
    >>> image.core, list(image.signatures), image.code_bytes
    ('fabric', ['twice'], 4)
    """

    core: str
    code: bytes
    constants: bytes = b""
    data: bytes = b""
    data_bytes: int = 0
    symbols: Mapping[str, Symbol] = field(default_factory=dict, hash=False)
    signatures: Mapping[str, Signature] = field(default_factory=dict, hash=False)
    places: tuple[Place, ...] = field(default=(), hash=False)
    sources: Mapping[str, str] = field(default_factory=dict, compare=False)
    warnings: str = field(default="", compare=False)

    @property
    def code_bytes(self) -> int:
        """The size of the instructions and the constants."""
        return len(self.code) + len(self.constants)

    def place(self, address: int) -> Place:
        """Where the instruction at an address came from."""
        index = bisect_right(self.places, address, key=lambda place: place.address)
        return self.places[index - 1] if index else Place(address, "", "", 0)

    def source_line(self, file: str, line: int) -> str:
        """The text of a line, or "" where the source is not at hand."""
        return "".join(self.sources.get(file, "").split("\n")[line - 1 : line]).rstrip()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the image as JSON, which `load` reads without a compiler."""
        fields = {
            name: value.hex() if isinstance(value, bytes) else value
            for name, value in {"format": _FORMAT, "version": _VERSION, **vars(self)}.items()
            if name not in ("sources", "warnings")
        }
        lines = (f'"{name}":{json.dumps(fields[name], separators=(",", ":"))}' for name in fields)
        Path(path).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8", newline="\n")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Image:
        """Read what `save` wrote."""
        try:
            saved = json.loads(Path(path).read_text("utf-8"))
            if (saved["format"], saved["version"]) != (_FORMAT, _VERSION):
                raise ValueError("another format or version")
            return cls(
                saved["core"],
                bytes.fromhex(saved["code"]),
                bytes.fromhex(saved["constants"]),
                bytes.fromhex(saved["data"]),
                saved["data_bytes"],
                {name: Symbol(*symbol) for name, symbol in saved["symbols"].items()},
                {name: Signature(*types) for name, types in saved["signatures"].items()},
                tuple(Place(*place) for place in saved["places"]),
            )
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{Path(path).name} is no firmware image that this version can read ({error}): "
                "build it again, or reinstall the kit."
            ) from None

    def __repr__(self) -> str:
        return (
            f"<Image for the {CORES[self.core]}: {self.code_bytes:,} bytes of code, "
            f"{self.data_bytes:,} of data>"
        )
