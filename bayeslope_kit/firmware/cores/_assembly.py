"""A program's instructions as a programmer would write them."""

from __future__ import annotations

from bayeslope_kit.firmware.cores._decoder import Instruction, instructions
from bayeslope_kit.firmware.cores._image import Image
from bayeslope_kit.firmware.cores._interpreter import BASE, WORD, Op


def _numbered(prefix: str, first: int, last: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(first, last + 1)]


_REGISTERS = [
    *("zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1"),
    *(_numbered("a", 0, 7) + _numbered("s", 2, 11) + _numbered("t", 3, 6)),
    *(_numbered("ft", 0, 7) + _numbered("fs", 0, 1)),
    *(_numbered("fa", 0, 7) + _numbered("fs", 2, 11) + _numbered("ft", 8, 11)),
]
_ROUNDINGS = ("", ", rtz", ", rdn", ", rup", ", rmm")


def assembly(image: Image) -> dict[int, str]:
    """The text of each instruction.

    Parameters
    ----------
    image : Image

    Returns
    -------
    dict
        By address. A jump names the function that it calls, or else the end of its target's
        address in hexadecimal.

    Examples
    --------
    >>> from bayeslope_kit.firmware.cores import assembly, build
    >>> list(assembly(build({"next.c": "int next(int x) { return x + 1; }"})).values())
    ['addi a0, a0, 1', 'ret']
    """
    starts = {place.address: place.function for place in image.places if not place.line}
    starts |= {address: name for name, (address, _) in image.symbols.items()}
    return {at: _text(instruction, at, starts) for at, instruction in instructions(image.code)}


def _text(instruction: Instruction, at: int, starts: dict[int, str]) -> str:
    name, op, imm = instruction.name, instruction.op, instruction.imm
    rd, rs1, rs2, rs3 = (_REGISTERS[getattr(instruction, r)] for r in ("rd", "rs1", "rs2", "rs3"))
    target = starts.get(imm) or f"{imm - BASE:04x}"
    match name, rd, rs1:
        case "unimp" | "fence", _, _:
            return name
        case "jalr", "zero", "ra" if imm == 0:
            return "ret"
        case "jal", _, _:
            return {"zero": f"j {target}", "ra": f"call {target}"}.get(rd, f"jal {rd}, {target}")
        case "lui" | "auipc", _, _:
            return f"{name} {rd}, {((imm - at if name == 'auipc' else imm) & WORD) >> 12:#x}"
        case "addi", _, "zero":
            return f"li {rd}, {imm}"
        case "add", _, "zero":
            return f"mv {rd}, {rs2}"
    if Op.LB <= op <= Op.SW or op == Op.JALR:
        return f"{name} {rs2 if Op.SB <= op <= Op.SW else rd}, {imm}({rs1})"
    if Op.BEQ <= op <= Op.BGEU:
        return f"{name} {rs1}, {rs2}, {target}"
    if name.startswith("f"):  # no float register is number 0
        operands = [rd, rs1, *(register for register in (rs2, rs3) if register != "zero")]
        return f"{name} {', '.join(operands)}{_ROUNDINGS[imm]}"
    return f"{name} {rd}, {rs1}, {imm if name.endswith(('i', 'iu')) else rs2}"
