"""The loops of loops.c, run on each core. After a change to the C, run this module to build it."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bayeslope_kit.datasets import real_recording
from bayeslope_kit.detection import PAPER, samples
from bayeslope_kit.firmware import cores

LOOPS = {
    "energy": "Sum of squares",
    "greatest": "Greatest sample",
    "mean": "Running mean, integers",
    "float_mean": "Running mean, float",
}
SAMPLES = samples(PAPER.window_s)
_FILE = Path(__file__).with_name("loops.c")
SOURCE = _FILE.read_text("utf-8")


class Step(NamedTuple):
    """An instruction of a loop, or all that the loop calls."""

    text: str
    line: int  #: of the C; 0 for the routines called
    cycles: float  #: a sample


class Loop(NamedTuple):
    lines: dict[int, str]  #: its C, by line number
    steps: list[Step]
    instructions: float  #: a sample
    cycles: float  #: a sample


def image_path(core: str) -> Path:
    return _FILE.with_name(f"loops-{core}.json")


def built(core: str) -> cores.Image:
    return cores.build({_FILE.name: SOURCE}, core)


@cache
def counted(function: str, core: str) -> Loop:
    """One loop over a window's worth of the real excerpt, from the image that ships."""
    image = cores.Image.load(image_path(core))
    machine, text = cores.Machine(image), cores.assembly(image)
    machine.call(
        function, np.rint(1000 * real_recording().signal[:SAMPLES]).astype(np.int16), SAMPLES
    )
    counts = machine.counts()

    steps = [
        Step(f"{address & 0xFFFF:04x}  {text[address]}", image.place(address).line, n / SAMPLES)
        for address, (runs, n) in counts.by_address.items()
        if runs > 1 and image.place(address).function == function
    ]
    if called := counts.cycles - counts.by_function[function]:
        steps.append(Step("inside the routines called", 0, called / SAMPLES))
    return Loop(_lines_of(function), steps, counts.instructions / SAMPLES, counts.cycles / SAMPLES)


def _lines_of(function: str) -> dict[int, str]:
    lines = SOURCE.splitlines()
    first = next(k for k, line in enumerate(lines) if re.match(rf"\w+ {function}\(", line))
    return {k + 1: lines[k] for k in range(first, lines.index("}", first) + 1)}


if __name__ == "__main__":
    for name in cores.CORES:
        built(name).save(image_path(name))
