"""The detector in C, and the emulated cores that run it.

Instructions are counted and cycles are modelled: nothing here is measured on a chip. The C is in
`c/`, `board/loop.c` shows its stages in order, and `_board.py` does the same on the emulator.
"""

from bayeslope_kit.firmware._cell import compile_c
from bayeslope_kit.firmware._costs import counted_cycles
from bayeslope_kit.firmware._export import board_files
from bayeslope_kit.firmware._images import BUILDS
from bayeslope_kit.firmware._images import shipped as shipped  # for the course
from bayeslope_kit.firmware._run import Run, run
from bayeslope_kit.firmware._settings import refusal

__all__ = ["BUILDS", "Run", "board_files", "compile_c", "counted_cycles", "refusal", "run"]
