"""The loop that runs RISC-V instructions and adds up their cycles.

Registers 0 to 31 are the integer ones, 32 to 63 the float ones, and `NOWHERE` takes what is
written to x0. An instruction with an immediate reads x0 as its second register, and one without
has an immediate of 0, so `add`, `addi` and `lui` are one operation.
"""

from __future__ import annotations

import math
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayeslope_kit.detection import kernel

BASE = 0x1C00_0000  # memory starts where Mr.Wolf's L2 does, so a null pointer points at nothing
HOST = 0xFFFF_FFF0  # the return address that ends a call
SP, FLOATS, NOWHERE = 2, 32, 64
READ, WRITE = 1, 2  # what a program may do with a byte
WORD, SIGN, NAN = 0xFFFF_FFFF, 0x8000_0000, 0x7FC0_0000
int64: Any = np.int64  # numba makes it a plain integer, as a type checker cannot know


# fmt: off
class Op(IntEnum):
    (ILLEGAL, ADD, SUB, SLL, SLT, SLTU, XOR, SRL, SRA, OR, AND,
     MUL, MULH, MULHSU, MULHU, DIV, DIVU, REM, REMU,
     LB, LH, LW, LBU, LHU, SB, SH, SW, BEQ, BNE, BLT, BGE, BLTU, BGEU, JAL, JALR,
     FADD, FSUB, FMUL, FDIV, FSQRT, FMADD, FMSUB, FNMSUB, FNMADD, FMIN, FMAX,
     FSGNJ, FSGNJN, FSGNJX, FEQ, FLT, FLE, FCLASS, TO_INT, TO_UINT, FROM_INT, FROM_UINT) = range(57)

class Stop(IntEnum):
    RETURNED, PAUSED, ILLEGAL, BAD_READ, BAD_WRITE, BAD_JUMP, STACK_OVERFLOW = range(7)

#: The program, decoded once: a row for every two bytes of code.
ROW = np.dtype([
    ("op", "u1"), ("rd", "u1"), ("rs1", "u1"), ("rs2", "u1"), ("rs3", "u1"), ("halfwords", "u1"),
    ("width", "u1"),  # bytes that a load or store moves
    ("cost", "u1"),  # cycles that it takes at least
    ("delay", "u1"),  # further cycles before its result can be used
    ("landing", "u1"),  # further cycles for a jump to here
    ("in_library", "?"), ("imm", "i4"),
    ("runs", "i8"), ("cycles", "i8"),
    ("library_cycles", "i8"),  # spent in the compiler's routines that this instruction called
], align=True)

#: What lasts from one stretch of running to the next.
STATE = np.dtype([(name, "i8") for name in (
    "row", "cycles", "instructions", "last_written", "lowest_sp", "stack_end", "is_cluster",
    "caller", "called_at",  # the program's own latest jump, and the cycle counted up to
    "address",  # of a bad read, write or jump
)])
# fmt: on


@kernel
def run(
    rows: Any,
    states: Any,
    x: NDArray[np.int32],
    f: NDArray[np.float32],
    ready_at: NDArray[np.int64],
    memory: NDArray[np.uint8],
    rights: NDArray[np.uint8],
    budget: int,
) -> int:
    """Run up to `budget` instructions and say why it stopped. `x` and `f` are the same bytes."""
    state = states[0]
    here, now, last_written = state.row, state.cycles, state.last_written
    is_cluster = state.is_cluster != 0
    stop, done = Stop.PAUSED, 0
    while done < budget:
        row = rows[np.uint64(here)]
        op, imm = row.op, int64(row.imm)
        a, b = int64(x[row.rs1]), int64(x[row.rs2])
        following, cost, result = here + row.halfwords, np.int64(row.cost), 0

        if op == Op.ADD:
            result = a + b + imm
        elif Op.LB <= op <= Op.SW:
            at, is_store = (a + imm - BASE) & WORD, op >= Op.SB
            last, needed = at + row.width - 1, WRITE if is_store else READ
            if last >= len(memory) or not rights[at] & rights[np.uint64(last)] & needed:
                state.address = (a + imm) & WORD
                stop = Stop.BAD_WRITE if is_store else Stop.BAD_READ
                break
            if is_store:
                _store(memory, at, row.width, b)
            else:
                result = _load(memory, at, op)
        elif Op.BEQ <= op <= Op.JALR:
            if op >= Op.JAL or _is_taken(op, a, b):
                result, link = BASE + 2 * following, op >= Op.JAL
                target = (a + imm) & WORD if op == Op.JALR else imm
                following = (target - BASE) >> 1
                if not link:
                    cost += 2
                elif is_cluster and op == Op.JALR and row.rs1 == last_written:
                    cost += 1
                if 0 <= following < len(rows):
                    cost += rows[np.uint64(following)].landing
                elif target == HOST:
                    stop, budget = Stop.RETURNED, 0
                else:
                    state.address, stop = target, Stop.BAD_JUMP
                    break
        elif Op.DIV <= op <= Op.REMU:
            result = _divide(op, a, b)
            cost += _leading_zeros(b) if is_cluster else 36 * (b != 0)
        elif op >= Op.FADD:
            result = _float(op, f[row.rs1], f[row.rs2], f[row.rs3], a, b, imm)
        elif op != Op.ILLEGAL:
            result = _integer(op, a, b + imm)
        else:
            stop = Stop.ILLEGAL
            break

        # An instruction waits until its operands are ready: that gives every stall.
        end = max(now, ready_at[row.rs1], ready_at[row.rs2], ready_at[row.rs3]) + cost
        x[row.rd], ready_at[row.rd], last_written = np.int32(result), end + row.delay, row.rd
        row.runs += 1
        row.cycles += end - now
        now, done = end, done + 1

        if row.rd == SP and result & WORD < state.lowest_sp:
            if result & WORD < state.stack_end:
                stop = Stop.STACK_OVERFLOW
                break
            state.lowest_sp = result & WORD
        if op == Op.JAL or op == Op.JALR:
            # The compiler's routines have no source line, so the line that called them pays.
            if row.in_library:
                rows[state.caller].library_cycles += now - state.called_at
            else:
                state.caller = here
            state.called_at = now
        here = following

    state.row, state.cycles, state.last_written = here, now, last_written
    state.instructions += done
    return stop.value


@kernel
def _load(memory: NDArray[np.uint8], at: int, op: int) -> int:
    value = np.int64(memory[at])
    if op == Op.LB or op == Op.LBU:
        return np.int64(np.int8(value)) if op == Op.LB else value  # type: ignore[return-value]
    value |= np.int64(memory[at + 1]) << 8
    if op == Op.LH or op == Op.LHU:
        return np.int64(np.int16(value)) if op == Op.LH else value  # type: ignore[return-value]
    return value | np.int64(memory[at + 2]) << 16 | np.int64(memory[at + 3]) << 24  # type: ignore[return-value]


@kernel
def _store(memory: NDArray[np.uint8], at: int, width: int, value: int) -> None:
    memory[at] = value & 0xFF
    if width > 1:
        memory[at + 1] = value >> 8 & 0xFF
    if width > 2:
        memory[at + 2], memory[at + 3] = value >> 16 & 0xFF, value >> 24 & 0xFF


@kernel
def _is_taken(op: int, a: int, b: int) -> bool:
    if op <= Op.BNE:
        return (a == b) == (op == Op.BEQ)
    if op <= Op.BGE:
        return (a < b) == (op == Op.BLT)
    return (a & WORD < b & WORD) == (op == Op.BLTU)


@kernel
def _integer(op: int, a: int, b: int) -> int:
    if op == Op.SUB:
        return a - b
    if op == Op.SLL:
        return a << (b & 31)
    if op == Op.SRL:
        return (a & WORD) >> (b & 31)
    if op == Op.SRA:
        return a >> (b & 31)
    if op == Op.SLT:
        return int(a < b)
    if op == Op.SLTU:
        return int(a & WORD < b & WORD)
    if op == Op.XOR:
        return a ^ b
    if op == Op.OR:
        return a | b
    if op == Op.AND:
        return a & b
    if op == Op.MUL:
        return a * b
    if op == Op.MULH:
        return a * b >> 32
    if op == Op.MULHSU:
        return a * (b & WORD) >> 32
    return (a & WORD) * (b & WORD) >> 32


@kernel
def _divide(op: int, a: int, b: int) -> int:
    wants_quotient = op <= Op.DIVU
    if b == 0:  # RISC-V does not trap
        return -1 if wants_quotient else a
    if op == Op.DIVU or op == Op.REMU:
        a, b = a & WORD, b & WORD
    quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
    return quotient if wants_quotient else a - quotient * b


@kernel
def _leading_zeros(value: int) -> int:
    return 32 - math.frexp(float(value & WORD))[1]


@kernel
def _float(op: int, p: Any, q: Any, r: Any, a: int, b: int, rounding: int) -> int:
    """The bits of the result. `p`, `q` and `r` are the operands, `a` and `b` the same as bits."""
    if op == Op.FADD:
        return _bits(p + q)
    if op == Op.FSUB:
        return _bits(p - q)
    if op == Op.FMUL:
        return _bits(p * q)
    if op == Op.FDIV:
        return _bits(p / q)
    if op == Op.FSQRT:
        return _bits(np.sqrt(p))
    if op <= Op.FNMADD:
        return _fused(-p if op >= Op.FNMSUB else p, q, -r if op in (Op.FMSUB, Op.FNMADD) else r)
    if op <= Op.FMAX:
        if np.isnan(p) or np.isnan(q):
            return _bits(q if np.isnan(p) else p)
        return a if (p < q or (p == q and a < b)) == (op == Op.FMIN) else b  # -0 is below +0
    if op <= Op.FSGNJX:
        sign = b if op == Op.FSGNJ else ~b if op == Op.FSGNJN else a ^ b
        return a & ~SIGN | sign & SIGN
    if op <= Op.FLE:
        return int(p == q if op == Op.FEQ else p < q if op == Op.FLT else p <= q)
    if op == Op.FCLASS:
        return _float_class(a)
    if op == Op.TO_INT:
        return _rounded(np.float64(p), rounding, -SIGN, SIGN - 1)
    if op == Op.TO_UINT:
        return _rounded(np.float64(p), rounding, 0, WORD)
    return _bits(np.float32(a if op == Op.FROM_INT else a & WORD))


@kernel
def _bits(value: Any) -> Any:
    return NAN if np.isnan(value) else np.int64(np.float32(value).view(np.int32))


@kernel
def _fused(p: Any, q: Any, r: Any) -> int:
    product, addend = np.float64(p) * np.float64(q), np.float64(r)  # both exact
    total = product + addend
    part = total - product
    lost = (product - (total - part)) + (addend - part)
    # The core rounds once. Making an inexact double odd keeps our second rounding harmless.
    if np.isfinite(total) and lost != 0 and not np.float64(total).view(np.int64) & 1:
        total = np.nextafter(total, lost * np.inf)
    return _bits(np.float32(total))


@kernel
def _rounded(value: float, rounding: int, lowest: int, highest: int) -> int:
    if np.isnan(value):
        return highest
    away = math.copysign(np.floor(abs(value) + 0.5), value)
    modes = (np.rint(value), np.trunc(value), np.floor(value), np.ceil(value), away)
    return int(min(max(modes[rounding], lowest), highest))


@kernel
def _float_class(bits: int) -> int:
    size, infinity = bits & (SIGN - 1), 0x7F80_0000
    if size > infinity:
        return 1 << (9 if size >= NAN else 8)
    kind = int(size > 0) + int(size >= 1 << 23) + int(size == infinity)
    return 1 << (3 - kind if bits < 0 else 4 + kind)
