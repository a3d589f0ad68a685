"""How kernels are compiled, and where the compiled code is kept."""

from __future__ import annotations

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

_Function = TypeVar("_Function", bound=Callable[..., Any])
_config: Any = numba.config


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return True
    except OSError:
        return False


@cache
def _cache_folder() -> Path:
    # numba notices edits to a kernel's own file but not to the kernels that it calls,
    # so the folder is named after all of them.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    name = hashlib.sha256(sources + os.fsencode(__file__) + numba.__version__.encode()).hexdigest()
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("bayeslope-kit")
    folder = Path(root, f"kernels-{name[:12]}-{sys.implementation.cache_tag}")
    # The fallback is private to this process: others could plant code in a shared folder.
    return folder if _writable(folder) else Path(tempfile.mkdtemp(prefix="bayeslope-kit-"))


def _compiled(function: _Function, **options: Any) -> _Function:
    folder_before, _config.CACHE_DIR = _config.CACHE_DIR, str(_cache_folder())
    try:
        return cast(_Function, numba.njit(cache=True, error_model="numpy", **options)(function))
    finally:
        _config.CACHE_DIR = folder_before


def _reference_counting(wanted: bool) -> dict[str, bool]:
    """numba's private switch for it. Without the switch, kernels are slower and no less right."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {"_nrt": wanted} if hasattr(CPUTargetOptions, "_nrt") else {}


def kernel(function: _Function) -> _Function:
    """Compile a plain loop with numba on first use, and keep the result on disk."""
    return _compiled(function, nogil=True, **_reference_counting(True))


def lean_kernel(function: _Function) -> _Function:
    """A kernel that makes no array, so numba need not count references in its loops."""
    return _compiled(function, **_reference_counting(False))


def inline_kernel(function: _Function) -> _Function:
    """A lean kernel so short that handing it its arguments would cost more than running it."""
    return _compiled(function, forceinline=True, **_reference_counting(False))


def summing_kernel(function: _Function) -> _Function:
    """A lean kernel whose sums may be taken in any order, and so many terms at a time."""
    return _compiled(function, fastmath={"reassoc", "nsz"}, **_reference_counting(False))


@cache
def announce_compilation() -> None:
    """Explain the pause before the first detection ever."""
    if not is_compiled():
        # A notebook paints stderr red, as if something had failed; a terminal pipes stdout on.
        stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr
        print("Compiling the detectors; this takes half a minute, once.", file=stream, flush=True)


def is_compiled() -> bool:
    """Whether a detection would start without that pause."""
    return bool(_config.DISABLE_JIT) or any(_cache_folder().rglob("_adaptive*.nbi"))
