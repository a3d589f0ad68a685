"""From a signal to the firmware's beats, and what they cost."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayeslope_kit.detection import (
    DESIGNS,
    Parameters,
    Result,
    checked_recording,
    condition,
)
from bayeslope_kit.energy import MR_WOLF, Chip, Cycles, Energy, estimate_energy
from bayeslope_kit.firmware._board import play
from bayeslope_kit.firmware._costs import costs_of, label_of, window_edges
from bayeslope_kit.firmware._images import BUILDS, images_for, replaced
from bayeslope_kit.firmware._own_stage import try_alone
from bayeslope_kit.firmware._settings import checked_parameters, settings_for
from bayeslope_kit.recording import Bools, Floats, InputError, Ints, counted, one_of

_RAIL_UV = np.iinfo(np.int16).max


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What the firmware found in one signal, and at what cost. `run` returns it.

    Instructions are counted on an emulator. Cycles and energy are modelled from them.

    Attributes
    ----------
    peaks : array of int
        Sample numbers at the caller's rate `fs`, strictly increasing.
    energy : Energy
        Of these very cycles, on the chip that was given.
    delay_s : array
        How long after each beat the firmware reported it.
    flagged, triggered : array of bool
        For each window: whether the error test fired, and whether BayeSlope ran.
    samples : int
        How many the firmware was given, at 250 Hz.
    instructions : int
        On both cores.
    by_stage, by_function, by_line : dict
        Cycles. Functions and (file, line) pairs come dearest first.
    ram_bytes, code_bytes : int
        Variables, buffers and the deepest stack; and instructions with their constants. Both are
        of every core that the design uses.
    warnings : tuple of str
        What to know before trusting the beats. Unlike `detect`, the firmware does not judge
        whether they are a heart's.
    design, build, parameters, fs, duration_s
        What was run.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit import firmware
    >>> run = firmware.run(bk.simulate(duration_s=10), build="tuned")
    >>> max(run.by_stage, key=run.by_stage.get), run.ram_bytes < 16 * 1024
    ('filter', True)
    """

    peaks: Ints
    energy: Energy
    delay_s: Floats
    flagged: Bools
    triggered: Bools
    samples: int
    instructions: int
    by_stage: dict[str, int]
    by_function: dict[str, int]
    by_line: dict[tuple[str, int], int]
    ram_bytes: int
    code_bytes: int
    warnings: tuple[str, ...]
    design: str
    build: str
    parameters: Parameters
    fs: float
    duration_s: float

    @property
    def cycles(self) -> int:
        """The total, on both cores."""
        return sum(self.by_stage.values())

    @property
    def cycles_per_sample(self) -> dict[str, float]:
        """Each stage's cycles over all the samples, also those for which it slept."""
        return {stage: cycles / self.samples for stage, cycles in self.by_stage.items()}

    @property
    def costs(self) -> Cycles:
        """The cycles as `estimate_energy` takes them. A stage that never ran costs 0."""
        return self.energy.cycles

    @property
    def triggered_share(self) -> float:
        """The share of windows given to BayeSlope, from 0 to 1."""
        return float(self.triggered.mean())

    def __repr__(self) -> str:
        return (
            f"<Run: {counted(len(self.peaks), 'beat')} in {self.duration_s:.1f} s, {self.design} "
            f"design, {self.build} build; {self.instructions:,} instructions counted, "
            f"{self.cycles:,} cycles modelled"
            + "".join(f"\n  Warning: {warning}" for warning in self.warnings)
            + ">"
        )


def run(
    signal: Any,
    fs: float | None = None,
    design: str = "adaptive",
    preset: str | Parameters = "paper",
    build: str = "plain",
    *,
    chip: Chip = MR_WOLF,
    code: Any = None,
    overflow: bool = False,
    soft_float: bool = False,
) -> Run:
    """Stream one lead of ECG through the firmware, on the emulated cores.

    Parameters
    ----------
    signal : Recording or array
        Samples may be in any unit, and NaN where they are missing.
    fs : float, optional
        The sampling rate in Hz. A `Recording` brings its own.
    design : {"adaptive", "reward", "bayeslope"}
        As for `detect`.
    preset : "paper" or Parameters
        Any of the paper's numbers may change. The robust preset's additions are refused.
    build : {"plain", "tuned", "integer"}
        Algorithm 1 as written; the same beats for the fewest cycles; or all on the fabric
        controller, with no float.
    chip : Chip, optional
        Its clocks and powers set the energy. The cycles are those of Mr.Wolf's two kinds of core.
    code : str or compiled C, optional
        Your own `sliding_min`, `sliding_max`, `filter`, `relative_energy` or `centroid_add`, in
        place of the firmware's. This needs the extra `chip`.
    overflow : bool
        In the integer build, update the centroids as (c·n + v) / (n + 1), which overflows.
    soft_float : bool
        In the other builds, run BayeSlope on the fabric controller, with float in software.

    Returns
    -------
    Run

    Raises
    ------
    InputError
        For input that cannot be used, and for C that does not compile or goes wrong.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit import firmware
    >>> ecg = bk.simulate(duration_s=10)
    >>> plain, tuned = (firmware.run(ecg, build=build) for build in ("plain", "tuned"))
    >>> bk.score(tuned.peaks, ecg.beats, ecg.fs).f1, tuned.cycles < plain.cycles / 2
    (100.0, True)
    """
    design, build = one_of("design", design, DESIGNS), one_of("build", build, BUILDS)
    p, own_code = checked_parameters(preset), _source_of(code)
    if overflow and build != "integer":
        raise InputError("Only fixed point overflows: use build='integer' with overflow=True.")
    recording = checked_recording(signal, fs)

    lead = condition(recording.signal, recording.fs, turn_upright=False)
    ecg_uv = np.rint(lead.signal_uv.clip(-_RAIL_UV, _RAIL_UV)).astype(np.int16)
    images = images_for(build, design, soft_float, own_code)
    settings = settings_for(design, p, overflow)
    if own_code is not None:
        try_alone(images[0], replaced(own_code, build), settings)
    played = play(ecg_uv, settings, *images)

    peaks = lead.first + np.rint(played.beats * (recording.fs / lead.fs_hz)).astype(np.int64)
    warnings = []
    if clipped := np.count_nonzero(abs(ecg_uv) == _RAIL_UV):
        warnings.append(
            f"The firmware's 16 bits clipped {clipped / lead.fs_hz:.2g} s of the signal, and beats "
            "there may be lost: remove large steps and drift first."
        )
    # The energy model reads only the windows. The firmware gives no verdict on the heartbeat.
    windows = Result(
        peaks=np.minimum(peaks, len(recording.signal) - 1),
        fs=recording.fs,
        design=design,
        parameters=p,
        duration_s=recording.duration_s,
        from_bayeslope=played.from_bayeslope,
        window_edges_s=lead.first / recording.fs + window_edges(played, p) / lead.fs_hz,
        flagged=played.flagged,
        triggered=played.triggered,
        gaps=lead.gaps,
        has_heartbeat=False,
        inverted=False,
        warnings=(),
        from_review=np.zeros(len(peaks), bool),
    )
    label = label_of(build, soft_float) + ("" if own_code is None else ", with your own C")
    counts = played.counts.values()
    return Run(
        peaks=windows.peaks,
        energy=estimate_energy(windows, chip=chip, cycles=costs_of(played, design, p, label)),
        delay_s=(played.reported_at - played.beats) / lead.fs_hz,
        flagged=played.flagged,
        triggered=played.triggered,
        samples=played.samples,
        instructions=sum(c.instructions for c in counts),
        by_stage=played.cycles,
        by_function=dict(sum((Counter(c.by_function) for c in counts), Counter()).most_common()),
        by_line=dict(sum((Counter(c.by_line) for c in counts), Counter()).most_common()),
        ram_bytes=sum(c.ram_bytes for c in counts),
        code_bytes=sum(c.code_bytes for c in counts),
        warnings=tuple(warnings),
        design=design,
        build=build,
        parameters=p,
        fs=recording.fs,
        duration_s=recording.duration_s,
    )


def _source_of(code: Any) -> str | None:
    source = getattr(code, "source", code)
    if source is not None and not isinstance(source, str):
        raise InputError(f"code must be C, as text or compiled, not {type(code).__name__}.")
    return source
