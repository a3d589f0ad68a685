"""The firmware as files for a real board: source, test vectors and a guide."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from pathlib import Path

from bayeslope_kit.detection import DESIGNS, PAPER
from bayeslope_kit.firmware._board import play
from bayeslope_kit.firmware._images import BUILDS, images_for, simulated_ecg_uv, sources
from bayeslope_kit.firmware._settings import settings_for


def board_files() -> dict[str, str]:
    """Everything to take to a real board, as `bayeslope firmware` writes it.

    Returns
    -------
    dict
        The text of each file by its name: the C source, a self-test with its vectors, and a guide.

    Examples
    --------
    >>> from bayeslope_kit import firmware
    >>> {"README.md", "bayeslope.c", "vectors.h"} <= set(firmware.board_files())
    True
    """
    folder = sorted((Path(__file__).parent / "board").iterdir())
    board = {f.name: f.read_text("utf-8") for f in folder if f.suffix in (".c", ".h", ".md")}
    return {**sources(), **board, "vectors.h": _vectors()}


def _braced(numbers: Iterable[int]) -> str:
    text = ", ".join(map(str, numbers))
    return "{\n" + textwrap.fill(text, 100, initial_indent="    ", subsequent_indent="    ") + "\n}"


def _vectors() -> str:
    ecg_uv = simulated_ecg_uv()
    lines = [
        "/* Simulated ECG, the paper's settings, and the beats that the emulated cores find. */",
        '#include "detector.h"',
        "",
        "static const Settings PAPER_SETTINGS = {",
    ]
    for name, value in settings_for("adaptive", PAPER).items():
        braced = str(value).replace("[", "{").replace("]", "}")
        lines.append(f"    .{name} = {braced},")
    lines += ["};", ""]
    arena_bytes = 0
    for build in BUILDS:
        lines.append(f"#ifdef BUILD_{build.upper()}")
        for design in DESIGNS:
            played = play(ecg_uv, settings_for(design, PAPER), *images_for(build, design))
            arena_bytes = max(arena_bytes, played.arena_bytes)
            beats = _braced([*played.beats.tolist(), -1])
            lines.append(f"static const int32_t {design.upper()}_BEATS[] = {beats};")
        lines += ["#endif", ""]
    names = ", ".join(f"{design.upper()}_BEATS" for design in DESIGNS)
    lines += [
        f"static const int32_t *const EXPECTED_BEATS[] = {{{names}}};",
        "",
        f"#define ARENA_BYTES {arena_bytes}",
        f"#define ECG_SAMPLES {len(ecg_uv)}",
        f"static const int16_t ECG_UV[ECG_SAMPLES] = {_braced(ecg_uv.tolist())};",
    ]
    return "\n".join(lines) + "\n"
