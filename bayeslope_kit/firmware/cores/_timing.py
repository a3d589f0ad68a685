"""The two cores, and the cycles that each instruction takes on them: a model, from their manuals.

What depends on the data is added as the program runs: 2 for a taken branch, the rest of a
division, and the cluster core's stalls.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayeslope_kit.firmware.cores._decoder import instructions
from bayeslope_kit.firmware.cores._image import Image
from bayeslope_kit.firmware.cores._interpreter import BASE, FLOATS, NOWHERE, ROW, Op

_LOADS = (Op.LB, Op.LH, Op.LW, Op.LBU, Op.LHU)
_STORES = (Op.SB, Op.SH, Op.SW)
_WIDTHS = dict(zip(_LOADS + _STORES, (1, 2, 4, 1, 2, 1, 2, 4), strict=True))
_JUMPS = (Op.JAL, Op.JALR)
_HIGH_PRODUCTS = (Op.MULH, Op.MULHSU, Op.MULHU)
_DIVISIONS = (Op.DIV, Op.DIVU, Op.REM, Op.REMU)
_CONVERSIONS = (Op.TO_INT, Op.TO_UINT, Op.FROM_INT, Op.FROM_UINT)

#: Cycles of the instructions that take more than one.
_COSTS: dict[str, dict[tuple[Op, ...], int]] = {
    "fabric": {_LOADS + _STORES: 2, _JUMPS: 2, (Op.MUL,): 3, _HIGH_PRODUCTS: 4, _DIVISIONS: 2},
    "cluster": {_JUMPS: 2, _HIGH_PRODUCTS: 5, _DIVISIONS: 3},
}
#: Further cycles before the result can be used. Other instructions can run meanwhile.
_DELAYS: dict[str, dict[tuple[Op, ...], int]] = {
    "fabric": {},
    "cluster": {
        _LOADS: 1,
        (Op.FADD, Op.FSUB, Op.FMUL, *_CONVERSIONS): 1,
        (Op.FMADD, Op.FMSUB, Op.FNMSUB, Op.FNMADD): 2,
        (Op.FDIV, Op.FSQRT): 11,
    },
}


@lru_cache(maxsize=16)
def timed_rows(image: Image) -> NDArray[Any]:
    """The program as the interpreter wants it. Copy it before running it."""
    costs, delays = (
        {op: cycles for ops, cycles in table[image.core].items() for op in ops}
        for table in (_COSTS, _DELAYS)
    )
    is_cluster = image.core == "cluster"
    # Rows that stay zero are illegal: the middle of an instruction, and what follows the last.
    rows = np.zeros(len(image.code) // 2 + 2, ROW)
    for address, (_, op, rd, rs1, rs2, imm, rs3, size) in instructions(image.code):
        if is_cluster or max(rd, rs1, rs2) < FLOATS:
            straddles = is_cluster and size == 4 and address % 4 != 0
            rows[(address - BASE) // 2] = (
                *(op, rd or NOWHERE, rs1, rs2, rs3, size // 2, _WIDTHS.get(op, 0)),
                *(costs.get(op, 1), delays.get(op, 0), straddles, not image.place(address).line),
                *(imm, 0, 0, 0),
            )
    return rows
