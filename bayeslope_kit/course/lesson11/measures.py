"""The sums behind lesson 11's panels."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any, NamedTuple

from bayeslope_kit import firmware
from bayeslope_kit.datasets import real_recording
from bayeslope_kit.detection import FS_HZ, PAPER, Parameters, detect, samples
from bayeslope_kit.energy import (
    FITTED,
    MR_WOLF,
    PAPER_MAPPING,
    SEGMENT_S,
    Chip,
    Cycles,
    end_to_end,
    stages,
)
from bayeslope_kit.recording import Ints, Recording

STRETCH_S = 25
ONE_CORE_MW = round(MR_WOLF.one_core_mw, 2)  # as a slider can hold it
#: The arguments of `firmware.counted_cycles` for each choice of code.
CODES: dict[str, dict[str, Any]] = {
    "plain build": {"build": "plain"},
    "plain build, software float": {"build": "plain", "soft_float": True},
    "tuned build": {"build": "tuned"},
    "integer build": {"build": "integer"},
}


@lru_cache(maxsize=64)
def first_stretch(
    recording: Recording, design: str, build: str, p: Parameters = PAPER, soft_float: bool = False
) -> firmware.Run:
    """The firmware on the start of a recording, which is short enough to follow a slider."""
    signal = recording.signal[: round(STRETCH_S * recording.fs)]
    return firmware.run(signal, recording.fs, design, p, build, soft_float=soft_float)


@lru_cache(maxsize=8)
def library_peaks(recording: Recording, design: str, p: Parameters) -> Ints:
    """For a whole recording, which would take the emulator too long."""
    return detect(recording, design=design, preset=p).peaks


def costs(code: str) -> Cycles:
    """Those of one of `CODES`, or without one those fitted to the paper."""
    return firmware.counted_cycles(**CODES[code]) if code else FITTED


@cache
def _sources() -> dict[str, str]:
    return firmware.board_files()


def bayeslope_lines(build: str, soft_float: bool) -> tuple[float, dict[str, float]]:
    """BayeSlope's cycles a sample on the real excerpt: in all, and by line of C, dearest first."""
    run = first_stretch(real_recording(), "bayeslope", build, PAPER, soft_float)
    lines: dict[str, float] = {}
    for (file, number), cycles in run.by_line.items():
        if "slope" in file:
            text = _sources()[file].splitlines()[number - 1].split("/*")[0].strip()
            lines[text] = lines.get(text, 0) + cycles / run.samples
    return run.cycles_per_sample["BayeSlope"], lines


class Held(NamedTuple):
    """The stretch of the recording, in seconds, that each buffer holds while the chip sleeps."""

    inbox: tuple[float, float]
    raw: tuple[float, float]
    filtered: tuple[float, float]
    relen: tuple[float, float]

    @property
    def decided_s(self) -> float:
        """Every beat before this has been reported."""
        return self.relen[0]


def _geometry(design: str, p: Parameters) -> tuple[int, int, int, int]:
    """In samples: the window, how far the filter and Rel-En look ahead, and what then waits."""
    window = samples(p.window_s)
    # Widths are made odd. An opening or a closing looks ahead by half of its width, twice.
    reach = sum((samples(s) | 1) - 1 for s in (p.opening_s, p.closing_s, p.noise_element_s))
    return window, reach, samples(p.long_window_s) // 2, window * (2 if design == "adaptive" else 1)


def delays_s(design: str, p: Parameters) -> tuple[float, float]:
    """How long the last and the first sample of a window wait until its beats are reported."""
    window, *others = _geometry(design, p)
    return sum(others) / FS_HZ, (sum(others) + window) / FS_HZ


def held_at(now_s: float, design: str, p: Parameters) -> Held:
    """The picture at the top of the firmware's stream.c, at one moment."""
    window, reach, half, waiting = _geometry(design, p)
    done = (round(now_s * FS_HZ) - reach - half) // window * window  # where Rel-En has got to
    arrived = done + half + reach

    def stretch(stop: float, length: float) -> tuple[float, float]:
        return max(stop - length, 0) / FS_HZ, max(stop, 0) / FS_HZ

    return Held(
        inbox=(max(arrived, 0) / FS_HZ, now_s),
        raw=stretch(arrived, 2 * reach),
        filtered=stretch(arrived - reach, 2 * half),
        relen=stretch(done, waiting),
    )


def implied_cycles(power_mw: float) -> float:
    """The cycles a sample that BayeSlope's fitted energy buys, if the chip draws `power_mw`."""
    return FITTED.bayeslope * (ONE_CORE_MW - MR_WOLF.sleep_mw) / (power_mw - MR_WOLF.sleep_mw)


def segment_mj(design: str, share: float, cycles: Cycles, chip: Chip) -> dict[str, float]:
    """A segment's energy in three parts, if the adaptive design triggers `share` of its windows."""
    share = {"reward": 0.0, "bayeslope": 1.0}.get(design, share)
    chip = chip.keeping(cycles.ram_bytes / 1024)
    windows = 1000  # enough for any share to be a whole number of them
    all_s = windows * PAPER.window_s
    spans = end_to_end(
        stages(design, PAPER, PAPER_MAPPING, chip, cycles),
        all_s,
        share * all_s,
        all_s,
        windows=windows,
        triggers=round(share * windows),
        sleep_mw=chip.sleep_mw,
    )
    parts = dict.fromkeys(("sleep", "every window", "BayeSlope"), 0.0)
    for span in spans:
        on_trigger = span.stage == "BayeSlope" or span.state == "transfer"
        part = "sleep" if span.state == "sleep" else "BayeSlope" if on_trigger else "every window"
        parts[part] += span.energy_mj * SEGMENT_S / all_s
    return parts


def saving_percent(share: float, cycles: Cycles, chip: Chip) -> float:
    """What the adaptive design saves on BayeSlope alone."""
    adaptive, always = (
        sum(segment_mj(design, share, cycles, chip).values())
        for design in ("adaptive", "bayeslope")
    )
    return 100 * (1 - adaptive / always)
