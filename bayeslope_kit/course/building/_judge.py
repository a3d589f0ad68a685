"""Try a student's stage on ECG, beside the same stage of `bayeslope_kit.paper`."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

from bayeslope_kit import paper
from bayeslope_kit.course.building._departure import answer, departure, first_in_search, picture
from bayeslope_kit.course.building._keeping import Function, keep
from bayeslope_kit.course.building._trials import Trial, trials
from bayeslope_kit.course.checking import Exercise, Verdict

Slips = Mapping[str, tuple[str, str]]


@cache
def slipped(stage: str, old: str, new: str) -> Function:
    """The stage as it would be with one edit to paper.py."""
    source = inspect.getsource(paper)
    if source.count(old) != 1:
        raise ValueError(f"{old!r} must stand in paper.py exactly once.")
    names = {"__name__": paper.__name__}
    exec(compile(source.replace(old, new), "a slip", "exec"), names)
    return names[stage]  # type: ignore[return-value]


@cache
def _wanted(stage: str) -> list[Any]:
    return [answer(stage, getattr(paper, stage), trial.args) for trial in trials()[stage]]


def _hint(stage: str, slips: Slips, trial: Trial, got: Any) -> str:
    for hint, edit in slips.items():
        like: Callable[..., Any] = slipped(stage, *edit)
        with suppress(Exception):  # a slip need not survive every signal
            if departure(stage, got, answer(stage, like, trial.args)) is None:
                return hint
    return ""


def _judge(stage: str, slips: Slips, hint: str, function: Function) -> tuple[bool, str] | Verdict:
    for passed, (trial, want) in enumerate(zip(trials()[stage], _wanted(stage), strict=True)):
        got = answer(stage, function, trial.args)
        if found := departure(stage, got, want):
            if stage == "bayeslope" and found.sample is not None:
                found = first_in_search(function, trial) or found
            earlier = f"Right on {passed} of {len(trials()[stage])} trials, then not"
            message = f"{earlier if passed else 'It differs from ours'} on {trial.about}."
            drawn = b"" if found.sample is None else picture(stage, trial, got, want, found.sample)
            best = _hint(stage, slips, trial, got) or hint
            return Verdict("", "wrong", f"{message} {found.words}", hint=best, png=drawn)
    return True, f"It gives what ours gives in all {passed + 1} trials, on simulated and real ECG."


def stage_exercise(name: str, stage: str, *, slips: Slips, hint: str, praise: str) -> Exercise:
    """The exercise of writing one stage. The package's docstring has an example."""
    judge = partial(_judge, stage, slips, hint)
    return Exercise(
        name,
        judge=judge,
        hint=hint,
        praise=praise,
        warm_up=partial(_wanted, stage),
        on_pass=partial(keep, stage, still_right=lambda kept: not isinstance(judge(kept), Verdict)),
    )
