"""Mr.Wolf's two kinds of core, emulated: instructions are counted, and cycles are modelled.

`build` compiles C to an `Image`, and a `Machine` runs it. `_interpreter.py` is the core itself,
and `_timing.py` has its cycles.
"""

from bayeslope_kit.firmware.cores._assembly import assembly
from bayeslope_kit.firmware.cores._counts import Counts
from bayeslope_kit.firmware.cores._faults import Fault
from bayeslope_kit.firmware.cores._image import CORES, Image
from bayeslope_kit.firmware.cores._machine import Machine
from bayeslope_kit.firmware.cores._toolchain import (
    NO_COMPILER,
    CompileError,
    build,
    have_compiler,
    zig,
)

__all__ = [
    "CORES",
    "NO_COMPILER",
    "CompileError",
    "Counts",
    "Fault",
    "Image",
    "Machine",
    "assembly",
    "build",
    "have_compiler",
    "zig",
]
