"""From the bits of RV32IMFC to instructions. A compressed one becomes the one it stands for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from bayeslope_kit.firmware.cores._interpreter import BASE, FLOATS, SP, Op


class Instruction(NamedTuple):
    """An instruction's name and operands. Float registers are numbered from 32."""

    name: str
    op: Op
    rd: int = 0
    rs1: int = 0
    rs2: int = 0
    imm: int = 0  #: for a branch or `jal`, the address; for a float conversion, the rounding
    rs3: int = 0
    size: int = 4  #: in bytes


_RA = 1
_ILLEGAL = Instruction("unimp", Op.ILLEGAL)
_ARITHMETIC = ("add", "sll", "slt", "sltu", "xor", "srl", "or", "and")
_IMMEDIATE = ("addi", "slli", "slti", "sltiu", "xori", "srli", "ori", "andi")
_MULTIPLY = ("mul", "mulh", "mulhsu", "mulhu", "div", "divu", "rem", "remu")
_BRANCHES = {0: "beq", 1: "bne", 4: "blt", 5: "bge", 6: "bltu", 7: "bgeu"}
_LOADS = {0: "lb", 1: "lh", 2: "lw", 4: "lbu", 5: "lhu"}
_STORES = {0: "sb", 1: "sh", 2: "sw"}
_FUSED = {0x43: "fmadd.s", 0x47: "fmsub.s", 0x4B: "fnmsub.s", 0x4F: "fnmadd.s"}
_FLOAT_ARITHMETIC = {0x00: "fadd.s", 0x04: "fsub.s", 0x08: "fmul.s", 0x0C: "fdiv.s"}
_FLOAT_CHOICES = {
    0x10: ("fsgnj.s", "fsgnjn.s", "fsgnjx.s"),
    0x14: ("fmin.s", "fmax.s"),
    0x50: ("fle.s", "flt.s", "feq.s"),
}
_TO_NEAREST = (0, 7)  # 7 asks the control register, which stays at "to nearest"
_OPS = (
    {op.name.lower(): op for op in Op}
    | {name: Op[plain.upper()] for name, plain in zip(_IMMEDIATE, _ARITHMETIC, strict=True)}
    | dict.fromkeys(("lui", "auipc", "fence", "fmv.x.w", "fmv.w.x"), Op.ADD)
    | {"srai": Op.SRA, "flw": Op.LW, "fsw": Op.SW, "fcvt.w": Op.TO_INT, "fcvt.wu": Op.TO_UINT}
    | {"fcvt.s.w": Op.FROM_INT, "fcvt.s.wu": Op.FROM_UINT}
)


def instructions(code: bytes) -> Iterator[tuple[int, Instruction]]:
    """Each instruction of a program's code, with its address."""
    offset = 0
    while offset < len(code):
        word = int.from_bytes(code[offset : offset + 4], "little")
        if word & 3 == 3:
            instruction = _full(word, BASE + offset)
        else:
            instruction = _compressed(word & 0xFFFF, BASE + offset)._replace(size=2)
        yield BASE + offset, instruction
        offset += instruction.size


def _named(
    name: str | None, rd: int = 0, rs1: int = 0, rs2: int = 0, imm: int = 0, rs3: int = 0
) -> Instruction:
    if name is None:
        return _ILLEGAL
    return Instruction(name, _OPS[name.removesuffix(".s")], rd, rs1, rs2, imm, rs3)


def _signed(value: int, bits: int) -> int:
    return (value + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


def _scattered(word: int, top: int, *places: int) -> int:
    """The bits of `word` from bit `top` downwards, each moved to its place in an immediate."""
    return sum((word >> top - index & 1) << place for index, place in enumerate(places))


def _full(word: int, pc: int) -> Instruction:
    opcode, funct3, funct7 = word & 0x7F, word >> 12 & 7, word >> 25
    rd, rs1, rs2 = word >> 7 & 31, word >> 15 & 31, word >> 20 & 31
    imm, store_offset = _signed(word >> 20, 12), _signed(funct7 << 5 | rd, 12)
    match opcode, funct3, funct7:
        case 0x37, _, _:
            return _named("lui", rd, imm=_signed(word & ~0xFFF, 32))
        case 0x17, _, _:
            return _named("auipc", rd, imm=_signed(pc + (word & ~0xFFF), 32))
        case 0x6F, _, _:
            offset = _scattered(word, 31, 20, *range(10, 0, -1), 11) | word & 0xFF000
            return _named("jal", rd, imm=pc + _signed(offset, 21))
        case 0x67, 0, _:
            return _named("jalr", rd, rs1, imm=imm)
        case 0x63, _, _:
            offset = _scattered(word, 31, 12, 10, 9, 8, 7, 6, 5) | _scattered(rd, 4, 4, 3, 2, 1, 11)
            return _named(_BRANCHES.get(funct3), 0, rs1, rs2, pc + _signed(offset, 13))
        case 0x03, _, _:
            return _named(_LOADS.get(funct3), rd, rs1, imm=imm)
        case 0x23, _, _:
            return _named(_STORES.get(funct3), 0, rs1, rs2, store_offset)
        case (0x13, 1 | 5, 0) | (0x13, 0 | 2 | 3 | 4 | 6 | 7, _):
            return _named(_IMMEDIATE[funct3], rd, rs1, imm=imm)
        case 0x13, 5, 0x20:
            return _named("srai", rd, rs1, imm=rs2)
        case 0x33, _, 0 | 1:
            return _named((_MULTIPLY if funct7 else _ARITHMETIC)[funct3], rd, rs1, rs2)
        case 0x33, 0 | 5, 0x20:
            return _named("sra" if funct3 else "sub", rd, rs1, rs2)
        case 0x0F, 0, _:
            return _named("fence")
        case 0x07, 2, _:
            return _named("flw", FLOATS + rd, rs1, imm=imm)
        case 0x27, 2, _:
            return _named("fsw", 0, rs1, FLOATS + rs2, store_offset)
        case 0x53, _, _:
            return _float(funct7, funct3, rd, rs1, rs2)
    if opcode in _FUSED and funct3 in _TO_NEAREST and funct7 & 3 == 0:
        fd, fs1, fs2, fs3 = (FLOATS + register for register in (rd, rs1, rs2, word >> 27))
        return _named(_FUSED[opcode], fd, fs1, fs2, rs3=fs3)
    return _ILLEGAL


def _float(funct7: int, funct3: int, rd: int, rs1: int, rs2: int) -> Instruction:
    fd, fs1, fs2 = FLOATS + rd, FLOATS + rs1, FLOATS + rs2
    if funct7 in _FLOAT_ARITHMETIC and funct3 in _TO_NEAREST:
        return _named(_FLOAT_ARITHMETIC[funct7], fd, fs1, fs2)
    if funct3 < len(_FLOAT_CHOICES.get(funct7, ())):
        return _named(_FLOAT_CHOICES[funct7][funct3], rd if funct7 == 0x50 else fd, fs1, fs2)
    match funct7, rs2, funct3:
        case 0x2C, 0, 0 | 7:
            return _named("fsqrt.s", fd, fs1)
        case 0x60, 0 | 1, 0 | 1 | 2 | 3 | 4 | 7:
            return _named("fcvt.wu.s" if rs2 else "fcvt.w.s", rd, fs1, imm=funct3 % 7)
        case 0x68, 0 | 1, _:
            # C asks for another rounding here only in floorf and the like, where none is needed.
            return _named("fcvt.s.wu" if rs2 else "fcvt.s.w", fd, rs1)
        case 0x70, 0, 0 | 1:
            return _named("fclass.s" if funct3 else "fmv.x.w", rd, fs1)
        case 0x78, 0, 0:
            return _named("fmv.w.x", fd, rs1)
    return _ILLEGAL


def _compressed(word: int, pc: int) -> Instruction:
    quadrant, funct3, bit12 = word & 3, word >> 13, word >> 12 & 1
    rd, rs2 = word >> 7 & 31, word >> 2 & 31
    high, low = 8 + (rd & 7), 8 + (rs2 & 7)  # three bits reach x8 to x15
    imm = _signed(bit12 << 5 | rs2, 6)
    floats = FLOATS if funct3 & 1 else 0  # of a load or store
    match quadrant, funct3:
        case 0, 0 if word >> 5:
            return _named("addi", low, SP, imm=_scattered(word, 12, 5, 4, 9, 8, 7, 6, 2, 3))
        case 0, 2 | 3 | 6 | 7:
            offset = _scattered(word, 12, 5, 4, 3) | _scattered(word, 6, 2, 6)
            if funct3 < 4:
                return _named("flw" if floats else "lw", floats + low, high, imm=offset)
            return _named("fsw" if floats else "sw", 0, high, floats + low, offset)
        case 1, 0 | 2:
            return _named("addi", rd, 0 if funct3 else rd, imm=imm)
        case 1, 1 | 5:
            offset = _signed(_scattered(word, 12, 11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5), 12)
            return _named("jal", _RA if funct3 == 1 else 0, imm=pc + offset)
        case 1, 3 if rd == SP:
            offset = bit12 << 9 | _scattered(word, 6, 4, 6, 8, 7, 5)
            return _named("addi", SP, SP, imm=_signed(offset, 10))
        case 1, 3:
            return _named("lui", rd, imm=imm << 12)
        case 1, 4 if rd >> 3 < 3:
            return _named(("srli", "srai", "andi")[rd >> 3], high, high, imm=imm)
        case 1, 4 if not bit12:
            return _named(("sub", "xor", "or", "and")[rs2 >> 3], high, high, low)
        case 1, 6 | 7:
            offset = _scattered(word, 12, 8, 4, 3) | _scattered(word, 6, 7, 6, 2, 1, 5)
            return _named(_BRANCHES[funct3 - 6], 0, high, 0, pc + _signed(offset, 9))
        case 2, 0:
            return _named("slli", rd, rd, imm=imm)
        case 2, 2 | 3:
            offset = bit12 << 5 | _scattered(word, 6, 4, 3, 2, 7, 6)
            return _named("flw" if floats else "lw", floats + rd, SP, imm=offset)
        case 2, 4 if rs2:
            return _named("add", rd, rd if bit12 else 0, rs2)
        case 2, 4 if rd:
            return _named("jalr", _RA if bit12 else 0, rd)
        case 2, 6 | 7:
            offset = _scattered(word, 12, 5, 4, 3, 2, 7, 6)
            return _named("fsw" if floats else "sw", 0, SP, floats + rs2, offset)
    return _ILLEGAL
