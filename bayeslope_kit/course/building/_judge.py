"""Try a student's stage on ECG, beside the same stage of `bayeslope_kit.paper`."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

from bayeslope_kit import paper
from bayeslope_kit.course.building._departure import answer, departure, first_in_search, picture
from bayeslope_kit.course.building._keeping import Function, keep, still_kept
from bayeslope_kit.course.building._trials import trials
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


def _hint(stage: str, slips: Slips, function: Function, failed: int) -> str:
    """Two slips can look alike on one signal, so the other trials choose between them."""

    @cache
    def yours(n: int) -> Any:
        return answer(stage, function, every[n].args)

    def alike(hint: str, n: int) -> bool:
        with suppress(Exception):  # a slip need not survive every signal
            like = answer(stage, slipped(stage, *slips[hint]), every[n].args)
            return departure(stage, yours(n), like) is None
        return False

    every = trials()[stage]
    likely = [hint for hint in slips if all(alike(hint, n) for n in range(failed, -1, -1))]
    for n in range(failed + 1, len(every)):
        if len(likely) > 1:
            likely = [hint for hint in likely if alike(hint, n)] or likely
    return likely[0] if likely else ""


def _judge(stage: str, slips: Slips, hint: str, function: Function) -> tuple[bool, str] | Verdict:
    for passed, (trial, want) in enumerate(zip(trials()[stage], _wanted(stage), strict=True)):
        got = answer(stage, function, trial.args)
        if found := departure(stage, got, want):
            if stage == "bayeslope" and found.sample is not None:
                found = first_in_search(function, trial) or found
            earlier = f"Right on {passed} of {len(trials()[stage])} trials, then not"
            message = f"{earlier if passed else 'It differs from ours'} on {trial.about}."
            drawn = b"" if found.sample is None else picture(stage, trial, got, want, found.sample)
            best = _hint(stage, slips, function, passed) or hint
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
        on_failure=partial(still_kept, stage),
        on_pass=partial(keep, stage, still_right=lambda kept: not isinstance(judge(kept), Verdict)),
    )
