"""What an exercise consists of, and when two answers count as the same."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from bayeslope_kit.course.checking._verdict import Verdict

Judge = Callable[[Callable[..., Any]], tuple[bool, str] | Verdict]


class Case:
    """One call of the student's function: its arguments, and what it should return."""

    def __init__(self, *args: Any, want: Any, about: str = "") -> None:
        self.args = args
        self.want = np.array(want) if isinstance(want, list) and _is_numeric(want) else want
        self.about = about


@dataclass(frozen=True, eq=False)
class Exercise:
    """A function for the student to write. The package's docstring has an example."""

    name: str
    cases: Sequence[Case] | Callable[[], Sequence[Case]] = ()
    _: KW_ONLY
    mistakes: Mapping[str, Callable[[Attempt], Any]] = field(default_factory=dict)
    hint: str = ""
    praise: str = ""
    judge: Judge | None = None
    obstacle: Callable[[], str] = str
    warm_up: Callable[[], object] = str
    on_pass: Callable[[Callable[..., Any]], str] | None = None  #: in a notebook; gives a sentence
    on_failure: Callable[[], str] = str  #: likewise
    rtol: float = 1e-6
    atol: float = 1e-9
    lesson: int = 0  #: filled in from the name of the module that declares it

    def __post_init__(self) -> None:
        if not self.cases and self.judge is None:
            raise ValueError(f"The exercise {self.name} needs cases or a judge.")

    @cached_property
    def built_cases(self) -> Sequence[Case]:
        return self.cases() if callable(self.cases) else self.cases

    def same(self, got: Any, want: Any) -> bool:
        """Whether `got` is `want`, whatever its container and within the tolerance."""
        if isinstance(want, Mapping):
            return (
                isinstance(got, Mapping)
                and got.keys() == want.keys()
                and all(self.same(got[key], want[key]) for key in want)
            )
        if _is_numeric(want) and not isinstance(want, tuple):
            return (
                _is_numeric(got)
                and np.shape(got) == np.shape(want)
                and bool(np.allclose(got, want, self.rtol, self.atol, equal_nan=True))
            )
        if _is_sequence(want):
            return _is_sequence(got) and len(got) == len(want) and all(map(self.same, got, want))
        return isinstance(equal := got == want, bool | np.bool_) and bool(equal)


@dataclass(frozen=True, eq=False)
class Attempt:
    """What the student's function did with one case."""

    exercise: Exercise
    case: Case
    got: Any = None
    error: BaseException | None = None

    @property
    def args(self) -> tuple[Any, ...]:
        return self.case.args

    @property
    def want(self) -> Any:
        return self.case.want

    def gave(self, value: Any) -> bool:
        """Whether the function returned `value`."""
        return self.error is None and self.exercise.same(self.got, value)


def _is_numeric(value: Any) -> bool:
    try:
        return np.asarray(value).dtype.kind in "biuf"
    except (TypeError, ValueError):  # ragged
        return False


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
