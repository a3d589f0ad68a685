"""Every method's outcome on every recording of a cohort, and the ways to look at them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bayeslope_kit.detection import Parameters
from bayeslope_kit.energy import FITTED, MR_WOLF, PAPER_MAPPING, Chip, Cycles, Mapping
from bayeslope_kit.evaluation._outcome import METRICS, Outcome, method_name, pooled
from bayeslope_kit.evaluation._scoring import RULES
from bayeslope_kit.evaluation._table import summary_html
from bayeslope_kit.recording import Cohort, one_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Several detectors, scored on a cohort. `compare` returns it, and a notebook shows its table.

    Attributes
    ----------
    cohort : Cohort
    methods : tuple of str
        The designs, baselines and detectors of your own that were run.
    phases : tuple of int
        The exercise phases, from 1 to 5, that the cohort has.
    preset, parameters, mapping, chip, cycles, rule
        The settings that they were run, modelled and scored under.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> bk.compare(bk.simulated_cohort()).methods
    ('reward', 'bayeslope', 'adaptive')
    """

    cohort: Cohort
    parameters: Parameters
    outcomes: tuple[Outcome, ...]
    mapping: Mapping = PAPER_MAPPING
    rule: str = "all"
    chip: Chip = MR_WOLF
    cycles: Cycles | None = None

    @property
    def preset(self) -> str:
        return self.parameters.name

    @cached_property
    def methods(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(outcome.method for outcome in self.outcomes))

    @cached_property
    def phases(self) -> tuple[int, ...]:
        return tuple(sorted({r.phase for r in self.cohort if r.phase is not None}))

    @property
    def provenance(self) -> str:
        """What the scores are, in words that can follow a figure."""
        origin = self.cohort.provenance
        return origin if self.rule == "all" else f"{origin}, by {RULES[self.rule]}"

    @property
    def energy_provenance(self) -> str:
        """What the energies of our designs are."""
        return f"modelled per 25.05 s, from {(self.cycles or FITTED).origin}"

    def select(
        self, method: str, phase: int | None = None, subject: str | int | None = None
    ) -> list[Outcome]:
        """One method's outcome on each recording.

        Parameters
        ----------
        method, phase, subject
            As in `value`.

        Returns
        -------
        list
            Each has the `recording`, its `score` and, for our designs, the `result`.

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> outcomes = bk.compare(bk.simulated_cohort()).select("reward", subject=3)
        >>> [outcome.recording.phase for outcome in outcomes]
        [1, 2, 3, 4, 5]
        """
        one_of("method", method, self.methods)
        if phase is not None:
            one_of("phase", phase, self.phases)
        if subject is not None:
            subject = one_of("subject", str(subject), map(str, self.cohort.subjects))
        return [
            outcome
            for outcome in self.outcomes
            if outcome.method == method
            and phase in (None, outcome.recording.phase)
            and subject in (None, str(outcome.recording.subject))
        ]

    def value(
        self, metric: str, method: str, phase: int | None = None, subject: str | int | None = None
    ) -> float:
        """One figure, pooled over the recordings chosen.

        Parameters
        ----------
        metric : str
            "f1", "ppv", "sensitivity" or "error_rate" (%); "timing_mean_ms" or "timing_sd_ms";
            "triggered_share" (0 to 1); "energy_mj" or "energy_sd_mj" (modelled, per 25.05 s).
        method : str
            One of `methods`.
        phase : int, optional
            One of `phases`. All of them by default.
        subject : str or int, optional
            One of the cohort's `subjects`. All of them by default.

        Returns
        -------
        float
            NaN where there is no such figure, as for a baseline's energy.

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> comparison = bk.compare(bk.simulated_cohort())
        >>> comparison.value("f1", "adaptive", phase=4) > comparison.value("f1", "reward", phase=4)
        True
        """
        return pooled(metric, self.select(method, phase, subject))

    def to_frame(self) -> pd.DataFrame:
        """Every outcome as a table.

        Returns
        -------
        pandas.DataFrame
            A row per recording and method: `recording`, `subject`, `phase`, `method`, the numbers
            of `hits`, `misses` and `false_beats`, and the metrics of `value`. The mean of a column
            weighs recordings alike, whereas `value` weighs beats alike.

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> table = bk.compare(bk.simulated_cohort()).to_frame()
        >>> table.groupby("method")["f1"].min().idxmin()
        'reward'
        """
        import pandas as pd

        frame = pd.DataFrame(
            {
                "recording": o.recording.name,
                "subject": o.recording.subject,
                "phase": o.recording.phase,
                "method": o.method,
                **{n: len(getattr(o.score, n)) for n in ("hits", "misses", "false_beats")},
                **{metric: o.value(metric) for metric in METRICS if metric != "energy_sd_mj"},
            }
            for o in self.outcomes
        )
        frame.attrs = {"accuracy": self.provenance, "energy": self.energy_provenance}
        return frame

    def plot(self, metric: str = "f1", *, ax: Axes | None = None) -> Axes:
        """Draw every method's figure by exercise phase or, without phases, by recording.

        Parameters
        ----------
        metric : str
            A metric of `value` other than a spread, or "tradeoff" for F1 against energy.
        ax : matplotlib Axes, optional
            Where to draw. A new figure by default.

        Returns
        -------
        matplotlib Axes

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> bk.compare(bk.simulated_cohort()).plot("tradeoff").get_ylabel()
        'F1 (%)'
        """
        from bayeslope_kit.plots import plot_comparison

        return plot_comparison(self, metric, ax)

    def _repr_html_(self) -> str:
        return summary_html(self)

    def __repr__(self) -> str:
        scores = ", ".join(f"{method_name(m)} {self.value('f1', m):.1f}" for m in self.methods)
        notes = "".join(f"\n  {note}" for note in self.cohort.notes)
        return f"<Comparison, {self.preset} preset: F1 % {scores}; {self.provenance}{notes}>"


def energy_saved_percent(comparison: Comparison, phase: int | None = None) -> float:
    """By the adaptive design, against running BayeSlope always. Modelled."""
    adaptive, always = (comparison.value("energy_mj", d, phase) for d in ("adaptive", "bayeslope"))
    return 100 * (1 - adaptive / always)
