"""Run and score the designs, and anybody else's detectors, over a cohort (lesson 6)."""

from __future__ import annotations

from collections import abc
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from bayeslope_kit.detection import DESIGNS, Parameters, Result, detect_designs, resolve
from bayeslope_kit.energy import (
    MR_WOLF,
    PAPER_MAPPING,
    Chip,
    Cycles,
    Energy,
    Mapping,
    estimate_energy,
)
from bayeslope_kit.evaluation._baselines import baseline_peaks
from bayeslope_kit.evaluation._comparison import Comparison
from bayeslope_kit.evaluation._outcome import Outcome, scored
from bayeslope_kit.evaluation._own_detectors import (
    Detector,
    checked_detectors,
    energies_mj,
    own_peaks,
)
from bayeslope_kit.evaluation._scoring import RULES
from bayeslope_kit.recording import Cohort, InputError, Recording, label_kind, one_of


def compare(
    cohort: Cohort | Recording | Sequence[Recording],
    preset: str | Parameters = "paper",
    *,
    designs: str | Sequence[str] = DESIGNS,
    baselines: str | Sequence[str] = (),
    detectors: abc.Mapping[str, Detector] | None = None,
    cycles_per_sample: abc.Mapping[str, float] | None = None,
    mapping: Mapping = PAPER_MAPPING,
    chip: Chip = MR_WOLF,
    cycles: Cycles | None = None,
    rule: str | None = None,
    progress: Callable[[Sequence[Recording]], Iterable[Recording]] = iter,
) -> Comparison:
    """Run and score detectors on labelled recordings.

    Parameters
    ----------
    cohort : Cohort, Recording or list of Recording
    preset : {"paper", "robust"} or Parameters
        The settings of our designs.
    designs : str or list of str
        Which of "reward", "bayeslope" and "adaptive" to run.
    baselines : str or list of str
        Any of "sleepecg", "gqrs" and "xqrs". The last two are slow.
    detectors : dict, optional
        Your own, by name. Each is called as `f(signal, fs)` and returns sample numbers.
    cycles_per_sample : dict, optional
        What each of yours costs on the fabric controller, at 250 Hz. That gives it an energy.
    mapping, chip, cycles
        How energy is modelled; see `estimate_energy`.
    rule : {"all", "standard"}, optional
        Which beats count; see `score`. The cohort's own rule by default.
    progress : function
        Wraps the loop over recordings, as `tqdm` does.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> from scipy.signal import find_peaks
    >>> def tallest(signal, fs):
    ...     return find_peaks(signal, distance=0.3 * fs)[0]
    >>> bk.compare(bk.simulated_cohort(), designs="adaptive", detectors={"mine": tallest}).methods
    ('adaptive', 'mine')
    """
    cohort, p = as_cohort(cohort), resolve(preset)
    rule = one_of("rule", cohort.rule if rule is None else rule, RULES)
    designs = [one_of("design", design, DESIGNS) for design in listed(designs)]
    baselines = listed(baselines)
    own = checked_detectors({} if detectors is None else detectors)
    own_mj = energies_mj(own, {} if cycles_per_sample is None else cycles_per_sample, chip)
    price = partial(estimate_energy, mapping=mapping, chip=chip, cycles=cycles)
    if not (designs or baselines or own):
        raise InputError("There is nothing to compare: name a design, a baseline or a detector.")
    outcomes: list[Outcome] = []
    for recording in progress(cohort.recordings):
        outcomes += _design_outcomes(recording, designs, p, price, rule)
        outcomes += [baseline_outcome(name, recording, rule) for name in dict.fromkeys(baselines)]
        for name, detector in own.items():
            score = scored(own_peaks(name, detector, recording), recording, rule)
            outcomes.append(Outcome(recording, name, score, None, own_mj[name]))
    return Comparison(cohort, p, tuple(outcomes), mapping, rule, chip, cycles)


def listed(values: Any) -> list[Any]:
    """One value stands for a list of one. A string is one value, and not a list of letters."""
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)


def as_cohort(given: Any) -> Cohort:
    recordings = tuple(listed(given))
    if not all(isinstance(recording, Recording) for recording in recordings):
        raise InputError(
            "Give a Cohort or labelled Recordings: for example simulated_cohort(), dataset(name) "
            "or read_cohort(folder)."
        )
    if not recordings:
        raise InputError("The cohort is empty: give at least one labelled recording.")
    for recording in recordings:
        if recording.beats is None:
            raise InputError(f"{recording.name} has no labels to score against: leave it out.")
    if isinstance(given, Cohort):
        return given
    kinds = sorted({"simulated" if r.simulated else "real" for r in recordings})
    name = recordings[0].name if len(recordings) == 1 else "Your recordings"
    provenance = f"measured on {' and '.join(kinds)} data"
    if "model-labelled" in map(label_kind, recordings):
        provenance += ", against model-labelled beats"
    return Cohort(name, recordings, provenance)


def baseline_outcome(name: str, recording: Recording, rule: str = "all") -> Outcome:
    return Outcome(recording, name, scored(baseline_peaks(name, recording), recording, rule))


def _design_outcomes(
    recording: Recording,
    designs: Sequence[str],
    p: Parameters,
    price: Callable[[Result], Energy],
    rule: str,
) -> list[Outcome]:
    try:
        results = detect_designs(recording, designs=designs, preset=p) if designs else {}
    except InputError as error:
        raise InputError(f"{recording.name}: {error}") from None
    return [
        Outcome(
            recording,
            design,
            scored(result.peaks, recording, rule),
            result,
            price(result).per_segment_mj,
        )
        for design, result in results.items()
    ]
