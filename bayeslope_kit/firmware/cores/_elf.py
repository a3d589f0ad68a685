"""From the linker's ELF file to an `Image`: its bytes, and what the debug information says."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from typing import Any

from bayeslope_kit.firmware.cores._image import Image, Place, Signature, Symbol
from bayeslope_kit.firmware.cores._interpreter import BASE
from bayeslope_kit.recording import InputError

_MEMORY_BYTES = 16 << 20
#: DWARF's encodings of a base type.
_KINDS = {2: "uint", 4: "float", 5: "int", 6: "int", 7: "uint", 8: "uint"}


def read_elf(content: bytes, core: str) -> Image:
    """The image in an ELF file that was linked with our script."""
    from elftools.elf.elffile import ELFFile  # only building needs it

    elf: Any = ELFFile(io.BytesIO(content))
    sections = {section.name: section for section in elf.iter_sections()}
    code, constants, data, data_bytes = _contents(sections)
    entries = [
        entry
        for entry in sections[".symtab"].iter_symbols()
        if entry["st_value"] >= BASE and entry.name and not entry.name.startswith((".L", "$"))
    ]
    # A routine of the compiler has several names; the one that C programmers know goes last.
    entries.sort(key=lambda entry: ("." not in entry.name, -len(entry.name), entry.name))
    symbols = {entry.name: Symbol(entry["st_value"], entry["st_size"]) for entry in entries}

    functions = dict.fromkeys(range(BASE, BASE + len(code), 2), "")
    for name, (address, size) in symbols.items():
        if address in functions:
            plain = re.sub(r".*\.(?=\D)|__(func|anon)_\d+", "", name)
            functions.update(dict.fromkeys(range(address, address + size, 2), plain))
    lines: dict[int, tuple[str, int]] = {}
    signatures = {}
    if ".debug_info" in sections:
        dwarf = elf.get_dwarf_info(relocate_dwarf_sections=False)
        for unit in dwarf.iter_CUs():
            lines.update(_lines(dwarf.line_program_for_CU(unit)))
            for entry in unit.iter_DIEs():  # an outer function comes before those inlined in it
                if entry.tag == "DW_TAG_inlined_subroutine":
                    functions.update(dict.fromkeys(_addresses(entry, dwarf), _name(entry)))
                elif entry.tag == "DW_TAG_subprogram" and _is_callable(entry):
                    signatures[_name(entry)] = _signature(_origin(entry))

    runs = groupby(functions, lambda address: (functions[address], lines.get(address, ("", 0))))
    places = tuple(Place(next(addresses), name, *line) for (name, line), addresses in runs)
    symbols = {name: symbols[name] for name in sorted(symbols) if _is_plain(name)}
    return Image(core, code, constants, data, data_bytes, symbols, signatures, places)


def _is_plain(name: str) -> bool:
    """Whether a program could have chosen the name, unlike those inside the compiler's routines."""
    return name.isidentifier() and not name.startswith("__")


def _contents(sections: Mapping[str, Any]) -> tuple[bytes, bytes, bytes, int]:
    """Code, constants, the variables' first values, and the size of all variables."""
    memory, ends = b"", []
    for name in (".text", ".rodata", ".data", ".bss"):
        if name in sections and sections[name]["sh_size"]:
            if sections[name]["sh_size"] > _MEMORY_BYTES:
                raise InputError(
                    f"The program needs {sections[name]['sh_size']:,} bytes, far more than a "
                    "microcontroller has: make its arrays smaller."
                )
            memory = memory.ljust(sections[name]["sh_addr"] - BASE, b"\0") + sections[name].data()
        ends.append(len(memory))
    code, constants, data, end = ends
    return memory[:code], memory[code:constants], memory[constants:data], end - constants


def _lines(program: Any) -> Iterator[tuple[int, tuple[str, int]]]:
    files = [entry.name.decode().replace("\\", "/") for entry in program["file_entry"]]
    states = [entry.state for entry in program.get_entries() if entry.state]
    source = ("", 0)
    for state, following in pairwise(states):
        if state.line:  # code that the compiler shares between lines has none: take the last
            source = (files[state.file - 1].rpartition("/")[2], state.line)
        if not state.end_sequence and state.address >= BASE:
            for address in range(state.address, following.address, 2):
                yield address, source


def _addresses(entry: Any, dwarf: Any) -> Iterator[int]:
    values = {name: attribute.value for name, attribute in entry.attributes.items()}
    spans = []
    if "DW_AT_low_pc" in values:
        spans.append((values["DW_AT_low_pc"], values["DW_AT_low_pc"] + values["DW_AT_high_pc"]))
    elif "DW_AT_ranges" in values:
        base = entry.cu.get_top_DIE().attributes["DW_AT_low_pc"].value
        for span in dwarf.range_lists().get_range_list_at_offset(values["DW_AT_ranges"], entry.cu):
            if hasattr(span, "base_address"):
                base = span.base_address
            else:
                spans.append((base + span.begin_offset, base + span.end_offset))
    for start, stop in spans:
        if start >= BASE:
            yield from range(start, stop, 2)


def _origin(entry: Any) -> Any:
    """The entry that has the name and the types: each inlined copy points to it."""
    if "DW_AT_abstract_origin" in entry.attributes:
        return entry.get_DIE_from_attribute("DW_AT_abstract_origin")
    return entry


def _name(entry: Any) -> str:
    name = _origin(entry).attributes.get("DW_AT_name")
    return name.value.decode() if name else ""


def _is_callable(entry: Any) -> bool:
    return "DW_AT_low_pc" in entry.attributes and "DW_AT_external" in _origin(entry).attributes


def _signature(function: Any) -> Signature:
    parameters = [c for c in function.iter_children() if c.tag == "DW_TAG_formal_parameter"]
    return Signature(
        _type(function).removeprefix("const "),
        {_name(entry) or f"#{n}": _type(entry) for n, entry in enumerate(parameters, 1)},
    )


def _type(entry: Any) -> str:
    if "DW_AT_type" not in entry.attributes:
        return "void"
    kind = entry.get_DIE_from_attribute("DW_AT_type")
    match kind.tag.removeprefix("DW_TAG_"):
        case "base_type":
            encoding, size = (
                kind.attributes[f"DW_AT_{n}"].value for n in ("encoding", "byte_size")
            )
            return f"{_KINDS[encoding]}{8 * size}" if encoding in _KINDS and size <= 8 else "struct"
        case "pointer_type":
            return f"{_type(kind)}*"
        case "const_type":
            inner = _type(kind)  # a constant pointer may still write
            return inner if inner.endswith("*") else f"const {inner.removeprefix('const ')}"
        case "typedef" | "volatile_type" | "restrict_type" | "enumeration_type" | "array_type":
            return _type(kind)
    return "struct"
