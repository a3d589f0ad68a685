"""Compiling C for the two cores, with the clang and linker that the ziglang package holds."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

import platformdirs

from bayeslope_kit.firmware.cores._elf import read_elf
from bayeslope_kit.firmware.cores._faults import CError
from bayeslope_kit.firmware.cores._image import CORES, Image
from bayeslope_kit.firmware.cores._interpreter import BASE
from bayeslope_kit.recording import InputError

_TARGET = ("-target", "riscv32-freestanding-none")
_CPUS = {
    "fabric": ("-mcpu=generic_rv32+m+c+relax",),
    "cluster": ("-mcpu=generic_rv32+m+f+c+relax", "-mabi=ilp32f"),
}
_FLAGS = (
    *("-O2", "-gdwarf-4", "-ffreestanding", "-fno-math-errno", "-fno-sanitize=undefined"),
    *("-fomit-frame-pointer", "-fno-unwind-tables", "-fno-asynchronous-unwind-tables"),
    # Without these, the optimiser may delete an endless loop or a null pointer's use unsaid.
    *("-fno-finite-loops", "-fno-delete-null-pointer-checks"),
)
# Everything that is not static is kept; of the compiler's routines, only those that are called.
_LINKER_SCRIPT = f"""SECTIONS {{
  . = {BASE:#x};
  .text : {{ KEEP(*.unit.o(.text .text.*)) *(.text .text.*) }}
  .rodata : {{ KEEP(*.unit.o(.rodata .rodata.* .srodata .srodata.*)) *(.rodata* .srodata*) }}
  .data : {{ KEEP(*.unit.o(.data .data.* .sdata .sdata.*)) *(.data* .sdata*) }}
  .bss : {{ KEEP(*.unit.o(.bss .bss.* .sbss .sbss.*)) *(.bss* .sbss* COMMON) }}
  /DISCARD/ : {{ *(.eh_frame*) *compiler_rt*(.debug*) }}
}}
"""
_HEADERS = Path(__file__).with_name("include")
_TIMEOUT_S = 600  # the first link builds the compiler's routines, on what may be a busy laptop

NO_COMPILER = (
    "This needs the C compiler, which is an extra of about 100 MB. In the kit's folder, run "
    'pip install ".[chip]" and then restart the kernel. Everything else works without it.'
)


class CompileError(CError):
    """C that does not compile or link. The message has the file and the line.

    Examples
    --------
    >>> from bayeslope_kit.firmware.cores import CompileError, build
    >>> try:
    ...     build({"slip.c": "int one(void) { return 1 }"})
    ... except CompileError as error:
    ...     print(str(error).splitlines()[0])
    slip.c, line 1: error: expected ';' after return statement
    """


def have_compiler() -> bool:
    """Whether the extra `chip` is installed.

    Returns
    -------
    bool

    Examples
    --------
    >>> from bayeslope_kit.firmware.cores import have_compiler
    >>> have_compiler() in (True, False)
    True
    """
    return all(find_spec(name) for name in ("ziglang", "elftools"))


@cache
def _cache_folder() -> Path:
    folder = Path(platformdirs.user_cache_dir("bayeslope-kit"), "zig")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return folder
    except OSError:
        return Path(tempfile.mkdtemp(prefix="bayeslope-kit-"))


def zig(arguments: Sequence[str], cwd: str | os.PathLike[str]) -> subprocess.CompletedProcess[str]:
    """Run the compiler as it is, with its caches in the kit's own folder and in `cwd`.

    Parameters
    ----------
    arguments : sequence of str
        What follows `zig` on a command line.
    cwd : path
        The folder to work in.

    Returns
    -------
    subprocess.CompletedProcess
        With `returncode`, `stdout` and `stderr`.

    Examples
    --------
    >>> from bayeslope_kit.firmware.cores import zig
    >>> zig(["version"], ".").stdout.strip()
    '0.17.1'
    """
    if not have_compiler():
        raise CompileError(NO_COMPILER)
    import ziglang

    # A computer's own headers must not get into a build.
    environment = {k: v for k, v in os.environ.items() if k not in ("CPATH", "C_INCLUDE_PATH")}
    environment["ZIG_GLOBAL_CACHE_DIR"] = str(_cache_folder())
    environment["ZIG_LOCAL_CACHE_DIR"] = str(Path(cwd, ".zig-cache").absolute())
    try:
        return subprocess.run(
            [str(Path(ziglang.__file__).with_name("zig")), *arguments],
            cwd=cwd,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_TIMEOUT_S,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"The C compiler did not run ({error}): reinstall ziglang.") from None


def build(sources: Mapping[str, str], core: str = "fabric", flags: Sequence[str] = ()) -> Image:
    """Compile and link freestanding C for one core.

    Parameters
    ----------
    sources : mapping
        The text of each file by its name. Those that end in .c or .S are compiled.
    core : {"fabric", "cluster"}
        The fabric controller is RV32IMC, and a cluster core RV32IMFC.
    flags : sequence of str
        Further flags for clang, such as "-DTUNED", or "-Os" in place of the usual "-O2".

    Returns
    -------
    Image
        With every function and variable that is not static.

    Examples
    --------
    >>> from bayeslope_kit.firmware.cores import build
    >>> build({"half.c": "float half(float x) { return x / 2; }"}, "cluster").signatures["half"]
    Signature(returns='float32', parameters={'x': 'float32'})
    """
    if core not in CORES:
        raise InputError(f"There is no core {core!r}: choose 'fabric' or 'cluster'.")
    if not have_compiler():
        raise CompileError(NO_COMPILER)
    return _built(tuple(sorted(sources.items())), core, tuple(flags))


@lru_cache(maxsize=64)
def _built(files: tuple[tuple[str, str], ...], core: str, flags: tuple[str, ...]) -> Image:
    sources, command = dict(files), ("cc", *_TARGET, *_CPUS[core])
    with tempfile.TemporaryDirectory(prefix="bayeslope-kit-") as folder:

        def call(*arguments: str) -> str:
            finished = zig([*command, *arguments], folder)
            if finished.returncode:
                raise CompileError(_explained(finished.stderr, folder))
            return _explained(finished.stderr, folder)

        for name, text in {**sources, "link.ld": _LINKER_SCRIPT}.items():
            if Path(name).name != name:
                raise InputError(f"{name!r} is no plain file name: leave out the folder.")
            Path(folder, name).write_text(text, "utf-8", "replace", newline="\n")
        units = {name: f"{name}.unit.o" for name in sources if name.endswith((".c", ".S"))}
        options = (*_FLAGS, "-I.", "-isystem", str(_HEADERS), *flags, "-c")
        warnings = "\n".join(call(*options, name, "-o", unit) for name, unit in units.items())
        first_link = _cache_folder() / f"{core}.linked"
        if "ipykernel" in sys.modules and not first_link.exists():
            print(f"Preparing the compiler for the {CORES[core]}: about 10 s, once.", flush=True)
        # Linking apart keeps the compiler's routines the same, whatever the flags.
        call("-O2", "-g", "-Wl,-T,link.ld", "-Wl,-e,0", *units.values(), "-o", "image.elf")
        first_link.touch()
        image = read_elf(Path(folder, "image.elf").read_bytes(), core)
        return replace(image, sources=sources, warnings=warnings.strip())


def _explained(output: str, folder: str) -> str:
    """The compiler's first complaints, in a student's terms."""
    output = output.replace(folder + os.sep, "").replace(str(_HEADERS) + os.sep, "")
    missing = re.findall(r"undefined symbol: (\S+)\n.*?by (?:\S*[/\\])?([^\s:]+):?(\d*)", output)
    if missing:
        return "\n".join(
            f"{file}{f', line {line}' if line else ''}: {name} is used but defined nowhere. "
            "The cores have no C library: write it yourself."
            for name, file, line in missing
        )
    if twice := re.search(r"duplicate symbol: (\S+)\n.*?at (?:\S*[/\\])?([^\s:]+):(\d+)", output):
        name, file, line = twice.groups()
        return f"{file}, line {line}: another file has a {name} too. Make yours static."
    output = re.sub(r"(?m)^(?:\./)?(\S+?):(\d+):\d+: ", r"\1, line \2: ", output)
    return "\n".join(output.strip().splitlines()[:24])
