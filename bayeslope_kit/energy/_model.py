"""Windows and stages in, time and joules out. Every figure here is modelled, not measured."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bayeslope_kit.detection import Parameters, Result
from bayeslope_kit.energy._chip import MR_WOLF, PAPER_MAPPING, SLEEP_MW, Chip, Mapping, check_range
from bayeslope_kit.energy._cycles import FITTED, SEGMENT_S, Cycles
from bayeslope_kit.energy._memory import buffers
from bayeslope_kit.energy._stages import Stage, stages
from bayeslope_kit.recording import Floats, InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Span(NamedTuple):
    """A stretch of time that the chip spends in one state.

    Attributes
    ----------
    start_s, duration_s, power_mw, energy_mj : float
    state : {"fc", "transfer", "cluster", "sleep"}
    stage : str

    Examples
    --------
    >>> from bayeslope_kit.energy import Span
    >>> Span(0.0, 0.5, "fc", "REWARD", power_mw=6.0).energy_mj
    3.0
    """

    start_s: float
    duration_s: float
    state: str
    stage: str
    power_mw: float

    @property
    def energy_mj(self) -> float:
        """Power × time."""
        return self.power_mw * self.duration_s


@dataclass(frozen=True, eq=False, repr=False)
class Energy:
    """The modelled cost of one detection, from `estimate_energy`: the processor's alone.

    Attributes
    ----------
    total_mj, mean_power_mw, duration_s : float
        For the whole recording, sleep included.
    per_segment_mj : float
        Scaled to the paper's 25.05 s segment.
    by_stage_mj : dict
        In running order, then "sleep".
    cumulative_mj : array
        Spent so far, at each of the result's `window_edges_s`.
    real_time_margin : float
        The free share of the busiest window. Below 0 the chip falls behind.
    chip : Chip
        With the banks that were really kept.
    cycles : Cycles
    cycles_origin : str
        Whether those are fitted or counted, in words.
    assumed_stages : tuple of str
        The stages whose cost is neither.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> energy = bk.estimate_energy(bk.detect(bk.simulate(), design="reward", preset="paper"))
    >>> round(energy.per_segment_mj, 3), energy.cycles_origin
    (0.477, "cycles fitted to the paper's totals")
    """

    by_stage_mj: dict[str, float]
    duration_s: float
    chip: Chip
    cycles: Cycles
    _result: Result
    _stages: tuple[Stage, ...]

    @property
    def total_mj(self) -> float:
        """For the whole recording."""
        return sum(self.by_stage_mj.values())

    @property
    def mean_power_mw(self) -> float:
        """Over the whole recording."""
        return self.total_mj / self.duration_s

    @property
    def per_segment_mj(self) -> float:
        """Scaled to the paper's 25.05 s segment."""
        return self.mean_power_mw * SEGMENT_S

    @property
    def cycles_origin(self) -> str:
        """Whether the cycles are fitted or counted, in words for a caption."""
        return self.cycles.origin

    @property
    def assumed_stages(self) -> tuple[str, ...]:
        """The stages whose cost is an assumption rather than fitted or counted."""
        return tuple(dict.fromkeys(s.name for s in self._stages if not s.calibrated))

    @cached_property
    def _work_s(self) -> Floats:
        """How long each stage (row) runs when each window (column) has filled."""
        length_s, due_s = np.diff(self._result.window_edges_s), _due_s(self._result)
        handled_s = [due_s if stage.on_trigger else length_s for stage in self._stages]
        return np.array(
            [s.duty * h + s.wake_s * (h > 0) for s, h in zip(self._stages, handled_s, strict=True)]
        )

    @property
    def real_time_margin(self) -> float:
        """The share of the busiest window that is still free. Below 0 the chip falls behind."""
        return 1 - float(self._work_s.sum(axis=0).max()) / self._result.parameters.window_s

    @property
    def cumulative_mj(self) -> Floats:
        """The energy spent so far, at each of the result's `window_edges_s`."""
        awake_mj = np.array([s.power_mw for s in self._stages]) @ self._work_s
        asleep_s = self._result.window_edges_s - np.cumsum(np.r_[0.0, self._work_s.sum(axis=0)])
        return np.cumsum(np.r_[0.0, awake_mj]) + self.chip.sleep_mw * np.maximum(asleep_s, 0.0)

    def timeline(self, start_s: float = 0.0, stop_s: float = np.inf) -> list[Span]:
        """The chip's states. It sleeps while a window fills, and works once it is full.

        Parameters
        ----------
        start_s, stop_s : float, optional
            The stretch to cover. The whole recording by default.

        Returns
        -------
        list of Span
            With no overlap and no hole. Each has `start_s`, `duration_s`, `state`, `stage`,
            `power_mw` and `energy_mj`.

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> result = bk.detect(bk.simulate(), design="reward", preset="paper")
        >>> [span.stage for span in bk.estimate_energy(result).timeline(0, 1)]
        ['sleep', 'preprocessing', 'REWARD']
        """
        sleep_mw = self.chip.sleep_mw
        ends_s = self._result.window_edges_s[1:]
        first = max(int(np.searchsorted(ends_s, start_s)) - 1, 0)
        spans, now_s = [], float(ends_s[first]) if first else 0.0
        for w in range(first, min(int(np.searchsorted(ends_s, stop_s)) + 1, len(ends_s))):
            if ends_s[w] > now_s:
                spans.append(Span(now_s, float(ends_s[w]) - now_s, "sleep", "sleep", sleep_mw))
                now_s = float(ends_s[w])
            for stage, work_s in zip(self._stages, self._work_s[:, w].tolist(), strict=True):
                if work_s > 0:
                    spans.append(Span(now_s, work_s, stage.state, stage.name, stage.power_mw))
                    now_s += work_s
        return spans

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw what each stage costs, in the colour of the core that runs it.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. A new figure by default.

        Returns
        -------
        matplotlib Axes

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> bk.estimate_energy(bk.detect(bk.simulate())).plot().get_xlabel()
        'Modelled energy (mJ)'
        """
        from bayeslope_kit.plots import plot_energy

        return plot_energy(self, ax)

    def __repr__(self) -> str:
        spent = f"{self.total_mj:.3f} mJ in {self.duration_s:.1f} s"
        return f"<Energy, modelled: {spent}, from {self.cycles_origin}>"


def _due_s(result: Result) -> Floats:
    """The seconds of signal that BayeSlope takes on when each window has filled."""
    due_s: Floats = np.diff(result.window_edges_s) * result.triggered
    if result.design == "adaptive":  # a window that was not in error waits for the one that is
        waiting_s = np.where(result.flagged, 0.0, due_s)
        waiting_s[-1] = 0.0  # the last has none to wait for
        due_s += np.roll(waiting_s, 1) - waiting_s
    return due_s


@lru_cache(maxsize=256)
def _keeping_enough(chip: Chip, design: str, p: Parameters, cycles: Cycles) -> Chip:
    modelled_kib = sum(buffer.kib for buffer in buffers(design, p) if buffer.memory == "L2")
    return chip.keeping(cycles.ram_bytes / 1024 or modelled_kib)


def end_to_end(
    run: tuple[Stage, ...],
    all_s: float,
    triggered_s: float,
    duration_s: float,
    *,
    windows: int = 0,
    triggers: int = 0,
    sleep_mw: float = SLEEP_MW,
) -> list[Span]:
    """All of each stage's work in one piece, and then sleep for what is left of the duration.

    Parameters
    ----------
    run : tuple of Stage
        From `stages`.
    all_s, triggered_s, duration_s : float
        The signal in all windows, in triggered ones, and the time that it spans.
    windows, triggers : int, optional
        How often the chip wakes, and how often BayeSlope runs.
    sleep_mw : float, optional

    Returns
    -------
    list of Span

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit.energy import end_to_end, stages
    >>> spans = end_to_end(stages("reward", bk.PAPER, bk.Mapping()), 25.05, 0, 25.05)
    >>> round(sum(span.energy_mj for span in spans), 3)
    0.477
    """
    spans, now_s = [], 0.0
    for stage in run:
        handled_s, times = (triggered_s, triggers) if stage.on_trigger else (all_s, windows)
        work_s = stage.duty * handled_s + stage.wake_s * times
        spans.append(Span(now_s, work_s, stage.state, stage.name, stage.power_mw))
        now_s += work_s
    return [*spans, Span(now_s, max(duration_s - now_s, 0.0), "sleep", "sleep", sleep_mw)]


def estimate_energy(
    result: Result,
    mapping: Mapping = PAPER_MAPPING,
    *,
    chip: Chip = MR_WOLF,
    cycles: Cycles | None = None,
) -> Energy:
    """Model what a detection would have cost, from the windows that really triggered.

    Parameters
    ----------
    result : Result
        From `detect`.
    mapping : Mapping, optional
        Which core runs each stage. The paper's by default.
    chip : Chip, optional
        Mr.Wolf by default.
    cycles : Cycles, optional
        Counted cycles. By default, those fitted to the paper's totals on Mr.Wolf, whatever `chip`.

    Returns
    -------
    Energy

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> result = bk.detect(bk.simulate(), design="bayeslope", preset="paper")
    >>> round(bk.estimate_energy(result).per_segment_mj, 3)
    2.075
    >>> round(bk.estimate_energy(result, chip=bk.Chip(one_core_mw=7.3)).per_segment_mj, 1)
    3.5
    """
    if not isinstance(result, Result) or not isinstance(mapping, Mapping):
        raise InputError(
            "estimate_energy takes what detect returned and, optionally, a Mapping. "
            "Give anything else by name: chip=, cycles=."
        )
    cycles = FITTED if cycles is None else cycles
    for name, value, kind in (("chip", chip, Chip), ("cycles", cycles, Cycles)):
        if not isinstance(value, kind):
            raise InputError(f"{name} must be made with {kind.__name__}(...), not {value!r}.")
    chip = _keeping_enough(chip, result.design, result.parameters, cycles)
    run = stages(result.design, result.parameters, mapping, chip, cycles)
    edges_s = result.window_edges_s
    spans = end_to_end(
        run,
        all_s=float(edges_s[-1] - edges_s[0]),
        triggered_s=float((edges_s[1:] - edges_s[:-1]) @ result.triggered),
        duration_s=result.duration_s,
        windows=len(result.triggered),
        triggers=int(np.count_nonzero(_due_s(result))) if chip.cluster_wake_ms else 0,
        sleep_mw=chip.sleep_mw,
    )
    by_stage_mj: dict[str, float] = {}
    for span in spans:
        by_stage_mj[span.stage] = by_stage_mj.get(span.stage, 0.0) + span.energy_mj
    return Energy(by_stage_mj, result.duration_s, chip, cycles, result, run)


def battery_days(power_mw: float, capacity_mah: float = 100.0, voltage_v: float = 3.7) -> float:
    """How long an ideal battery feeds a steady draw.

    Parameters
    ----------
    power_mw : float
        The whole device's mean power: add the front end and the radio to the processor's.
    capacity_mah, voltage_v : float, optional

    Returns
    -------
    float
        Days.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> bk.battery_days(1.0, capacity_mah=240, voltage_v=3.0)
    30.0
    """
    check_range("power_mw", power_mw, 1e-9, 1e6)
    check_range("capacity_mah", capacity_mah, 0, 1e6)
    check_range("voltage_v", voltage_v, 0, 100)
    return capacity_mah * voltage_v / power_mw / 24
