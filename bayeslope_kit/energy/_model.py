"""Windows and stages in, time and joules out. Every figure here is modelled, not measured."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bayeslope_kit.detection import Result
from bayeslope_kit.energy._calibration import SEGMENT_S
from bayeslope_kit.energy._chip import PAPER_MAPPING, SLEEP_MW, Mapping, check_range
from bayeslope_kit.energy._stages import Stage, stages
from bayeslope_kit.recording import Floats, InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Span(NamedTuple):
    """A stretch of time that the chip spends in one state."""

    start_s: float
    duration_s: float
    state: str  #: "fc", "transfer", "cluster" or "sleep"
    stage: str
    power_mw: float

    @property
    def energy_mj(self) -> float:
        return self.power_mw * self.duration_s


@dataclass(frozen=True, eq=False, repr=False)
class Energy:
    """The modelled cost, on Mr.Wolf, of one detection. It leaves out front end and radio."""

    by_stage_mj: dict[str, float]  #: in running order, then "sleep"
    duration_s: float
    _result: Result
    _stages: tuple[Stage, ...]

    @property
    def total_mj(self) -> float:
        return sum(self.by_stage_mj.values())

    @property
    def mean_power_mw(self) -> float:
        return self.total_mj / self.duration_s

    @property
    def per_segment_mj(self) -> float:
        """Scaled to the paper's 25.05 s segment."""
        return self.mean_power_mw * SEGMENT_S

    @property
    def assumed_stages(self) -> tuple[str, ...]:
        """The stages whose cost is an assumption rather than fitted to the paper's totals."""
        return tuple(dict.fromkeys(s.name for s in self._stages if not s.calibrated))

    @cached_property
    def _work_s(self) -> Floats:
        """How long each stage (row) runs when each window (column) has filled."""
        result = self._result
        length_s = np.diff(result.window_edges_s)
        triggered_s = length_s * result.triggered
        if result.design == "adaptive":  # a window that was not in error waits for the one that is
            waiting_s = np.where(result.flagged, 0.0, triggered_s)
            waiting_s[-1] = 0.0  # the last has none to wait for
            triggered_s += np.roll(waiting_s, 1) - waiting_s
        return np.array(
            [s.duty * (triggered_s if s.on_trigger else length_s) for s in self._stages]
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
        return np.cumsum(np.r_[0.0, awake_mj]) + SLEEP_MW * np.maximum(asleep_s, 0.0)

    def timeline(self, start_s: float = 0.0, stop_s: float = np.inf) -> list[Span]:
        """The chip's states. It sleeps while a window fills, and works once it is full."""
        ends_s = self._result.window_edges_s[1:]
        first = max(int(np.searchsorted(ends_s, start_s)) - 1, 0)
        spans, now_s = [], float(ends_s[first]) if first else 0.0
        for w in range(first, min(int(np.searchsorted(ends_s, stop_s)) + 1, len(ends_s))):
            if ends_s[w] > now_s:
                spans.append(Span(now_s, float(ends_s[w]) - now_s, "sleep", "sleep", SLEEP_MW))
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
        return f"<Energy, modelled: {self.total_mj:.3f} mJ in {self.duration_s:.1f} s>"


def end_to_end(
    run: tuple[Stage, ...], all_s: float, triggered_s: float, duration_s: float
) -> list[Span]:
    """All of each stage's work in one piece, and then sleep for what is left of the duration."""
    spans, now_s = [], 0.0
    for stage in run:
        work_s = stage.duty * (triggered_s if stage.on_trigger else all_s)
        spans.append(Span(now_s, work_s, stage.state, stage.name, stage.power_mw))
        now_s += work_s
    return [*spans, Span(now_s, max(duration_s - now_s, 0.0), "sleep", "sleep", SLEEP_MW)]


def estimate_energy(result: Result, mapping: Mapping = PAPER_MAPPING) -> Energy:
    """Model what `result` would have cost on Mr.Wolf, from the windows that really triggered."""
    if not isinstance(result, Result) or not isinstance(mapping, Mapping):
        raise InputError("estimate_energy takes what detect returned and, optionally, a Mapping.")
    edges_s = result.window_edges_s
    all_s = float(edges_s[-1] - edges_s[0])
    triggered_s = float((edges_s[1:] - edges_s[:-1]) @ result.triggered)
    run = stages(result.design, result.parameters, mapping)
    by_stage_mj: dict[str, float] = {}
    for span in end_to_end(run, all_s, triggered_s, result.duration_s):
        by_stage_mj[span.stage] = by_stage_mj.get(span.stage, 0.0) + span.energy_mj
    return Energy(by_stage_mj, result.duration_s, result, run)


def battery_days(power_mw: float, capacity_mah: float = 100.0, voltage_v: float = 3.7) -> float:
    """How long an ideal battery feeds a steady draw. Add the rest of the device to `power_mw`."""
    check_range("power_mw", power_mw, 1e-9, 1e6)
    check_range("capacity_mah", capacity_mah, 0, 1e6)
    check_range("voltage_v", voltage_v, 0, 100)
    return capacity_mah * voltage_v / power_mw / 24
