"""Run a student's function on an exercise's cases and say what came of it."""

from __future__ import annotations

import ast
import inspect
import textwrap
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from bayeslope_kit.course.checking._causes import helpers_of, in_plain_words
from bayeslope_kit.course.checking._describe import difference, error_rows, show, show_call
from bayeslope_kit.course.checking._exercise import Attempt, Case, Exercise, Judge
from bayeslope_kit.course.checking._gaps import next_gap
from bayeslope_kit.course.checking._registry import all_exercises
from bayeslope_kit.course.checking._verdict import Verdict

Function = Callable[..., Any]

# Not KeyboardInterrupt: the stop button must still end an endless loop.
_STUDENT_ERRORS = (Exception, SystemExit)
_UNFINISHED = (
    "Replace each `...` with your code, `return` the result and run the cell again. "
    "The rest of the lesson works meanwhile."
)


def check(function: Function) -> Verdict:
    """Try the answer to an exercise on several inputs, and say what is wrong with it.

    The exercise is recognised by the function's name. An unfinished, crashing or wrong answer
    gives a verdict, never an exception.

    Parameters
    ----------
    function : function
        Your answer, with no brackets after its name.

    Returns
    -------
    Verdict
        A notebook shows it. Its `passed` is true for a right answer.

    Examples
    --------
    >>> from bayeslope_kit.exercises import check
    >>> def rr_intervals_ms(peaks, fs):
    ...     return peaks  # not yet right
    >>> check(rr_intervals_ms).passed
    False
    """
    if not callable(function):
        message = "Give `check` the function itself, with no brackets after its name."
        return Verdict(show(function), "unknown", message)
    name = getattr(function, "__name__", type(function).__name__)
    exercises = all_exercises()
    if name not in exercises:
        guess = get_close_matches(name, exercises, n=1)
        message = "No exercise has this name. Keep the `def` line that the lesson gives."
        return Verdict(name, "unknown", message, hint=f"Is it `{guess[0]}`?" if guess else "")
    exercise = exercises[name]
    verdict = assess(exercise, function)
    if verdict.passed and exercise.on_pass:
        return replace(verdict, message=f"{verdict.message} {exercise.on_pass(function)}")
    if verdict.status in ("wrong", "crashed"):
        return replace(verdict, hint=f"{verdict.hint} {exercise.on_failure()}".strip())
    return verdict


def assess(exercise: Exercise, function: Function) -> Verdict:
    """The verdict on `function` as an answer to `exercise`."""
    if obstacle := exercise.obstacle():
        return Verdict(exercise.name, "unavailable", obstacle)
    verdict = _tried(exercise, function)
    if not verdict.passed and (gap := next_gap(function)):
        return Verdict(exercise.name, "unfinished", _UNFINISHED, hint=gap)
    if verdict.status == "unfinished" and _lacks_only_return(function):
        message = "It gives nothing back."
        hint = "End with `return`. `print` only shows a value, and the caller gets `None`."
        return Verdict(exercise.name, "wrong", message, hint=hint)
    if verdict.status in ("wrong", "crashed") and (earlier := _wrong_helper(function)):
        hint = f"It uses `{earlier}`, which does not pass its own check: mend that first."
        return replace(verdict, hint=hint)
    return verdict


def _wrong_helper(function: Function) -> str:
    """The name of an earlier answer that `function` calls, and that is wrong."""
    for helper in helpers_of(function):
        exercise = all_exercises().get(helper.__name__)
        if exercise and exercise.cases and not _tried(exercise, helper).passed:
            return exercise.name
    return ""


def _lacks_only_return(function: Function) -> bool:
    """Whether the function does some work and has no gap left, yet returns no value."""
    try:
        nodes = list(ast.walk(ast.parse(textwrap.dedent(inspect.getsource(function)))))
    except (OSError, TypeError, SyntaxError):  # no source, so only a call of print can be seen
        return "print" in getattr(getattr(function, "__code__", None), "co_names", ())
    gaps = any(isinstance(n, ast.Raise) or getattr(n, "value", None) is ... for n in nodes)
    returns = any(isinstance(n, ast.Return) and n.value for n in nodes)
    return any(isinstance(n, ast.Call | ast.BinOp) for n in nodes) and not (gaps or returns)


def _tried(exercise: Exercise, function: Function) -> Verdict:
    attempts = [_attempt(exercise, case, function) for case in exercise.built_cases]
    failed = [attempt for attempt in attempts if not attempt.gave(attempt.want)]
    if failed and all(_is_unfinished(attempt.got, attempt.error) for attempt in attempts):
        return Verdict(exercise.name, "unfinished", _UNFINISHED)
    if failed:
        return _explain(function, failed, len(attempts))
    if exercise.judge is not None:
        return _judged(exercise, exercise.judge, function)
    message = f"Right on all {len(attempts)} test inputs. {exercise.praise}"
    return Verdict(exercise.name, "passed", message.strip())


def _attempt(exercise: Exercise, case: Case, function: Function) -> Attempt:
    try:
        with np.errstate(all="ignore"):
            return Attempt(exercise, case, got=function(*deepcopy(case.args)))
    except _STUDENT_ERRORS as error:
        return Attempt(exercise, case, error=error)


def _is_unfinished(got: Any, error: BaseException | None = None) -> bool:
    if error is not None:  # `rr = ...` followed by arithmetic on rr raises a TypeError
        return isinstance(error, NotImplementedError) or "'ellipsis'" in str(error)
    parts = (
        got.values() if isinstance(got, Mapping) else got if isinstance(got, list | tuple) else ()
    )
    return got is None or got is ... or any(part is ... for part in parts)


def _explain(function: Function, failed: list[Attempt], total: int) -> Verdict:
    exercise = failed[0].exercise
    hint, shown = _best_hint(exercise, failed)
    about = f" with {shown.case.about}" if shown.case.about else ""
    message = f"Right on {total - len(failed)} of {total} test inputs. Here is what happens{about}:"
    rows = [("Call", show_call(function, shown)), ("Expected", show(shown.want))]
    if shown.error is not None:
        rows += error_rows(function, shown.error)
        return Verdict(exercise.name, "crashed", message, tuple(rows), hint)
    rows.append(("Yours", show(shown.got)))
    if where := difference(shown):
        rows.append(("Differs", where))
    return Verdict(exercise.name, "wrong", message, tuple(rows), hint)


def _best_hint(exercise: Exercise, failed: list[Attempt]) -> tuple[str, Attempt]:
    """The mistake that accounts for most failures, and a failure that shows it."""
    best_hint = in_plain_words(failed[0].error) or exercise.hint
    best: list[Attempt] = []
    for hint, test in exercise.mistakes.items():
        matching = [attempt for attempt in failed if _holds(test, attempt)]
        if len(matching) > len(best):
            best_hint, best = hint, matching
    return best_hint, (best or failed)[0]


def _holds(test: Callable[[Attempt], Any], attempt: Attempt) -> bool:
    try:
        with np.errstate(all="ignore"):
            return bool(test(attempt))
    except Exception:  # a test for one mistake need not foresee what other mistakes return
        return False


def _judged(exercise: Exercise, judge: Judge, function: Function) -> Verdict:
    def finished(*args: Any, **kwargs: Any) -> Any:
        got = function(*args, **kwargs)
        if _is_unfinished(got):
            raise NotImplementedError
        return got

    try:
        outcome = judge(finished)
    except _STUDENT_ERRORS as error:
        if _is_unfinished(None, error):
            return Verdict(exercise.name, "unfinished", _UNFINISHED)
        rows = tuple(error_rows(function, error))
        message = "Your answer could not be evaluated:"
        hint = in_plain_words(error) or exercise.hint
        return Verdict(exercise.name, "crashed", message, rows, hint)
    if isinstance(outcome, Verdict):
        return replace(outcome, name=exercise.name)
    passed, message = outcome
    if passed:
        return Verdict(exercise.name, "passed", f"{message} {exercise.praise}".strip())
    return Verdict(exercise.name, "wrong", message, hint=exercise.hint)
