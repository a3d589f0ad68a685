"""The C source, and the images built from it."""

from __future__ import annotations

import dataclasses
import re
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bayeslope_kit.firmware import cores
from bayeslope_kit.firmware._cell import OWN_FLAGS
from bayeslope_kit.firmware.cores import Image
from bayeslope_kit.recording import InputError

BUILDS = ("plain", "tuned", "integer")
REPLACEABLE = ("sliding_min", "sliding_max", "filter", "relative_energy", "centroid_add")

_HERE = Path(__file__).parent
_FABRIC_FILES = ("arena.c", "stream.c", "filter.c", "relen.c", "reward.c", "hand_over.c")
#: What an image holds, and its core. "alone" is everything on the fabric controller.
_PARTS = {
    "fabric": (_FABRIC_FILES, "fabric"),
    "cluster": (("bayeslope.c",), "cluster"),
    "alone": ((*_FABRIC_FILES, "bayeslope.c"), "fabric"),
}
SHIPPED = tuple((b, part) for b in BUILDS for part in _PARTS if b != "integer" or part == "alone")


@cache
def sources() -> dict[str, str]:
    """The text of each C file, by name."""
    return {file.name: file.read_text("utf-8") for file in sorted((_HERE / "c").glob("*.[ch]"))}


def compiled(build: str, part: str, own_code: str | None = None) -> Image:
    """Build an image from the source, with the functions of `own_code` in place of the kit's."""
    names, core = _PARTS[part]
    # Joined into one file, the source starts the compiler once, and builds several times faster.
    files = {name: text for name, text in sources().items() if name.endswith(".h")}
    files["firmware.c"] = "".join(f'#line 1 "{name}"\n{sources()[name]}' for name in names)
    flags = [f"-DBUILD_{build.upper()}"]
    if own_code is None:
        flags += ["-Wall", "-Wextra", "-Wconversion", "-Wdouble-promotion", "-Werror"]
    else:
        # The prototypes come first, so that a function with the wrong types does not compile.
        files["cell.c"] = f'#include "replaceable.h"\n#line 1\n{own_code}'
        flags += [*OWN_FLAGS, *(f"-DOWN_{name}" for name in replaced(own_code, build))]
    image = cores.build(files, core, flags)
    return dataclasses.replace(image, sources={**sources(), "cell.c": own_code or ""})


def replaced(own_code: str, build: str) -> tuple[str, ...]:
    """Which of the firmware's functions some C defines."""
    code = re.sub(r"(?s)/\*.*?\*/|//[^\n]*", " ", own_code)
    names = tuple(n for n in REPLACEABLE if re.search(rf"\b{n}\s*\([^;{{}}()]*\)\s*{{", code))
    if not names:
        raise InputError(
            "This C replaces no part of the firmware: define one of "
            f"{', '.join(REPLACEABLE[:-1])} or {REPLACEABLE[-1]}."
        )
    if "centroid_add" in names and build != "integer":
        raise InputError(f"The {build} build's centroids are floats: use build='integer'.")
    return names


@cache
def shipped(build: str, part: str) -> Image:
    """The image that comes with the kit, which needs no compiler."""
    return dataclasses.replace(Image.load(image_path(build, part)), sources=sources())


def images_for(
    build: str, design: str, soft_float: bool = False, own_code: str | None = None
) -> tuple[Image, Image | None]:
    """The fabric controller's image, and the cluster's if it is ever woken."""
    if soft_float and build == "integer":
        raise InputError("The integer build has no float to imitate: leave out soft_float.")
    part = "alone" if build == "integer" or soft_float else "fabric"
    fabric = shipped(build, part) if own_code is None else compiled(build, part, own_code)
    return fabric, shipped(build, "cluster") if part == "fabric" and design != "reward" else None


@cache
def simulated_ecg_uv() -> NDArray[np.int16]:
    """One segment, ready for the inbox, on which the adaptive design uses both detectors."""
    return np.loadtxt(_HERE / "simulated_ecg.txt", np.int16, encoding="utf-8").ravel()


def image_path(build: str, part: str) -> Path:
    return _HERE / "images" / f"{build}-{part}.json"
