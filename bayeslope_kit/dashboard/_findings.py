"""What follows from a cohort and the settings. Changing the device runs no detector again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from bayeslope_kit import firmware
from bayeslope_kit.dashboard._background import Report
from bayeslope_kit.detection import PAPER, Parameters
from bayeslope_kit.energy import Chip, Cycles, Mapping, estimate_energy
from bayeslope_kit.evaluation import Comparison, Study, study
from bayeslope_kit.io import Settings
from bayeslope_kit.recording import Cohort, Recording
from bayeslope_kit.ui import compared

_studied = lru_cache(maxsize=3)(study)


@dataclass(frozen=True, eq=False)
class Findings:
    """What every view shows. Its parts always belong together."""

    settings: Settings
    comparison: Comparison
    reference: Comparison  #: under the paper's settings, with the same kind of costs
    refusal: str | None  #: why the firmware cannot run these settings, if a build was asked for

    @property
    def cohort(self) -> Cohort:
        return self.comparison.cohort

    @property
    def costs(self) -> str:
        """The costs that the figures rest on, which are the paper's after a refusal."""
        return "paper" if self.refusal else self.settings.costs

    @cached_property
    def at_paper_costs(self) -> Comparison:
        return _costed(self.comparison, self.settings.mapping, self.settings.chip, None)

    def rule_for(self, recording: Recording) -> str:
        return self.comparison.rule if recording in self.cohort.recordings else "all"

    def study(self, recording: Recording, *, trace: bool = False) -> Study:
        c, rule = self.comparison, self.rule_for(recording)
        return _studied(
            recording, c.parameters, c.mapping, chip=c.chip, cycles=c.cycles, rule=rule, trace=trace
        )


@dataclass(frozen=True)
class _Reporting:
    """Wraps the loop over recordings. All are equal, so a remembered comparison is found again."""

    report: Report = field(compare=False)

    def __call__(self, recordings: Sequence[Recording]) -> Iterator[Recording]:
        for done, recording in enumerate(recordings):
            self.report(done / len(recordings))
            yield recording


def work_out(cohort: Cohort, settings: Settings, report: Report = lambda _: None) -> Findings:
    """Slow for a long cohort, and for a build's first count. It touches no widget."""
    refusal = None if settings.costs == "paper" else firmware.refusal(settings.parameters)

    def under(p: Parameters, device: Settings) -> Comparison:
        counted = settings.costs != "paper" and not refusal
        cycles = firmware.counted_cycles(settings.costs, p) if counted else None
        detected = compared(cohort, p, progress=_Reporting(report))
        return _costed(detected, device.mapping, device.chip, cycles)

    reference = under(PAPER, Settings())
    return Findings(settings, under(settings.parameters, settings), reference, refusal)


@lru_cache(maxsize=32)
def _costed(c: Comparison, mapping: Mapping, chip: Chip, cycles: Cycles | None) -> Comparison:
    """The same beats, on another device or at other costs."""
    if (c.mapping, c.chip, c.cycles) == (mapping, chip, cycles):
        return c
    outcomes = []
    for outcome in c.outcomes:
        assert outcome.result is not None
        energy = estimate_energy(outcome.result, mapping, chip=chip, cycles=cycles)
        outcomes.append(replace(outcome, energy_mj=energy.per_segment_mj))
    return replace(c, outcomes=tuple(outcomes), mapping=mapping, chip=chip, cycles=cycles)
