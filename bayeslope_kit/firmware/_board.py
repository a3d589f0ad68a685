"""The emulated board: it plays the DMA, and calls the stages as board/loop.c does."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bayeslope_kit.firmware._settings import Settings, as_words
from bayeslope_kit.firmware.cores import Counts, Image, Machine
from bayeslope_kit.recording import Bools, InputError, Ints

STAGES = ("filter", "Rel-En", "REWARD", "error test", "hand-over", "BayeSlope", "start-up")

_REPORTED, _COUNT, _BEATS, _FIRST, _END, _STOP = 0, 1, 2, 66, 67, 69  # words of detector.h's Job
_MARGINS = 125  # its MAX_MARGINS
_ENDLESS = 100_000_000  # instructions in one stage of one window; the slowest needs 2 million


class Played(NamedTuple):
    """What the firmware did with a recording, in samples at 250 Hz."""

    beats: Ints
    from_bayeslope: Bools
    reported_at: Ints  #: for each beat, how many samples had arrived when it came out
    flagged: Bools
    triggered: Bools
    cycles: dict[str, int]  #: by stage
    counts: dict[str, Counts]  #: by core
    arena_bytes: int
    samples: int


def play(
    ecg_uv: NDArray[np.int16], settings: Settings, fabric: Image, cluster: Image | None
) -> Played:
    """Stream a recording through the firmware. Without `cluster`, `fabric` holds BayeSlope too."""
    fc, words = Machine(fabric), as_words(settings)
    arena_bytes = fc.call("detector_start", words, fc.reserve(0), 0)  # how much it needs
    if arena_bytes < 0:
        raise InputError(
            "A parameter is beyond the firmware's buffers: move it towards the paper's."
        )
    fc.call("detector_start", words, fc.reserve(arena_bytes), arena_bytes)
    window = int(words[1])
    inbox = fc.view(fc.call("detector_inbox"), np.int16, window)
    job = fc.array("job", np.int32)
    slopes_core = _Cluster(cluster, job, window) if cluster else None

    cycles = dict.fromkeys(STAGES, 0) | {"start-up": fc.cycles}

    def stage(name: str, core: Machine, function: str, *arguments: int) -> int:
        before = core.cycles
        answer = core.call(function, *arguments, max_instructions=_ENDLESS)
        cycles[name] += core.cycles - before
        return int(answer or 0)

    flagged, triggered = np.zeros((2, -(-len(ecg_uv) // window)), bool)
    newest_window = fc.array("newest_window", np.int32)
    beats: list[tuple[int, bool, int]] = []
    arrived = 0
    while wanted := stage("hand-over", fc, "detector_wanted"):
        block = ecg_uv[arrived : arrived + wanted]
        inbox[: len(block)] = block
        arrived += len(block)
        stage("filter", fc, "filter_window", len(block))
        stage("Rel-En", fc, "relen_window")
        stage("REWARD", fc, "reward_window")
        if stage("error test", fc, "test_window"):
            flagged[newest_window[0] // window - 1] = True
        if relen := stage("hand-over", fc, "hand_over"):
            triggered[job[_STOP] // window - 1] = True
            if slopes_core:
                slopes_core.copy_in(job, fc.view(relen, np.int32, job[_END] - job[_FIRST]))
                stage("BayeSlope", slopes_core.machine, "bayeslope", *slopes_core.addresses)
                job[:] = slopes_core.job
            else:
                stage("BayeSlope", fc, "bayeslope", fabric.symbols["job"].address, relen)
        new = job[_BEATS + job[_REPORTED] : _BEATS + job[_COUNT]]
        beats += [(beat, bool(relen), arrived) for beat in new.tolist()]

    positions, from_bayeslope, reported_at = np.array(beats, np.int64).reshape(-1, 3).T
    counts = {"fabric": fc.counts()}
    if slopes_core:
        counts["cluster"] = slopes_core.machine.counts()
    return Played(
        positions,
        from_bayeslope > 0,
        reported_at,
        flagged,
        triggered,
        cycles,
        counts,
        arena_bytes,
        len(ecg_uv),
    )


class _Cluster:
    """A cluster core, with room in its L1 memory for the job and one window of Rel-En."""

    def __init__(self, image: Image, job: NDArray[np.int32], window: int) -> None:
        self.machine = Machine(image)
        words = len(job), window + _MARGINS
        self.addresses = [self.machine.reserve(4 * count) for count in words]
        self.job, self.relen = (
            self.machine.view(address, np.int32, count)
            for address, count in zip(self.addresses, words, strict=True)
        )

    def copy_in(self, job: NDArray[np.int32], relen: NDArray[np.int32]) -> None:
        self.job[:], self.relen[: len(relen)] = job, relen
