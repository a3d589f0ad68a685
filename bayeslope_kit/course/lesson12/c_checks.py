"""What the exercises in C share: compile the answer, try it on cases, and hold it to a budget."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from typing import Any

import numpy as np

from bayeslope_kit.course.checking import Attempt, Case, Exercise, Verdict, assess
from bayeslope_kit.datasets import real_recording
from bayeslope_kit.firmware import compile_c, run
from bayeslope_kit.firmware.cores import Fault, Image, Machine, assembly, zig
from bayeslope_kit.recording import InputError

UNWRITTEN = 12345  # what `out` holds before the student's C runs
WINDOW = 437  # samples in 1.75 s: what the firmware asks for at a time
COUNTED = "Instructions are counted; cycles and energy are modelled."
_UNFINISHED = (
    "Replace the `...` with your C and run the cell again. The rest of the lesson works meanwhile."
)


class NotYet(Exception):
    """Ends a check early, with its verdict."""

    def __init__(self, *verdict: Any) -> None:
        self.verdict = Verdict("", *verdict)


def in_c(name: str, judge: Callable[[Any], str | Verdict]) -> Exercise:
    """An exercise whose `judge` takes the student's answer, and praises or raises."""

    def judged(function: Callable[[], Any]) -> Verdict:
        try:
            outcome = judge(function())
            return outcome if isinstance(outcome, Verdict) else Verdict(name, "passed", outcome)
        except NotYet as stop:
            return stop.verdict
        except InputError as error:
            return Verdict(name, "crashed", "It could not be run:", (("Error", str(error)),))

    return Exercise(name, judge=judged, obstacle=_obstacle, warm_up=_warm_up)


def _obstacle() -> str:
    """Why the compiler cannot be run, which is no fault of the student's."""
    try:
        broken = zig(["version"], ".").returncode
    except InputError as error:
        return str(error)
    return "The C compiler does not run: reinstall ziglang." if broken else ""


def _warm_up() -> None:
    compile_c("int one(void) { return 1; }").one()
    run(real_recording(labelled=True), build="integer")


def finished(source: Any) -> str:
    """The student's C, unless it is none or still has its dots."""
    if not isinstance(source, str):
        raise NotYet("wrong", "Return the C itself, as text between triple quotes.")
    if re.search(r"(?m)(^|=)\s*\.\.\.", source):
        raise NotYet("unfinished", _UNFINISHED)
    return source


def compiled(source: Any, first_line: str) -> Image:
    """The student's C, which must define the function that starts with `first_line`."""
    image = compile_c(finished(source)).image
    model = compile_c(f"{first_line} {{}}").image
    assert image and model
    ((name, wanted),) = model.signatures.items()
    got = image.signatures.get(name)
    if not got or (got.returns, *got.parameters.values()) != ("void", *wanted.parameters.values()):
        raise NotYet("wrong", f"The firmware calls it exactly so: keep the line `{first_line}`.")
    return image


def try_cases(
    image: Image,
    call: Callable[..., Any],
    cases: Sequence[tuple[Case, str]],
    mistakes: Mapping[str, Callable[[Attempt], Any]],
    **tolerance: Any,
) -> None:
    """Stop at the first case that `call(machine, *arguments)` gets wrong.

    The cases go from easy to hard, so the first failure says most. Each comes with the hint to
    give when none of the `mistakes` fits.
    """
    machine = Machine(image)
    for done, (case, hint) in enumerate(cases):
        exercise = Exercise(call.__name__, [case], mistakes=mistakes, hint=hint, **tolerance)
        verdict = _tried(exercise, partial(call, machine))
        if verdict.passed:
            continue
        if done and _tried(exercise, partial(call, Machine(image))).passed:
            hint = "It is right in a first call: a `static` variable keeps its value for the next."
        else:
            hint = verdict.hint
        so_far = f"Right on the first {done} of {len(cases)} test inputs. " if done else ""
        message = f"{so_far}Here is what happens with {case.about}:"
        raise NotYet(verdict.status, message, verdict.details, hint)


def _tried(exercise: Exercise, call: Callable[..., Any]) -> Verdict:
    try:
        got = call(*exercise.built_cases[0].args)
    except Fault as fault:
        return Verdict("", "crashed", "", (("Stopped", str(fault)),), exercise.hint)
    return assess(exercise, wraps(call)(lambda *arguments: got))


def left_unwritten(attempt: Attempt) -> bool:
    """Whether some of `out` still holds what it held before."""
    return bool(np.any((attempt.got == UNWRITTEN) & (attempt.want != UNWRITTEN)))


def cycles_a_sample(
    image: Image, call: Callable[..., Any], *arguments: Any
) -> tuple[float, Machine]:
    """What one window costs, and the machine that has its profile."""
    machine = Machine(image)
    call(machine, *arguments)
    return machine.cycles / WINDOW, machine


def dearest_lines(machine: Machine) -> tuple[tuple[str, str], ...]:
    """Rows for a verdict: where most of the cycles went."""
    return tuple(
        (f"{cycles / machine.cycles:.0%} on line {line}".replace("%", " %"), text.strip())
        for (file, line), cycles in list(machine.counts().by_line.items())[:3]
        if (text := machine.image.source_line(file, line))
    )


def routines(image: Image) -> set[str]:
    """The compiler's routines that stand in for instructions which the core lacks."""
    return {p.function for p in image.places if not p.line and p.function.startswith("__")}


def uses_float(image: Image) -> bool:
    """Whether it calls software float, whose routines have sf or df in their names."""
    return any(re.search("[sd]f", name) for name in routines(image))


def divides(machine: Machine) -> bool:
    """Whether divide instructions took a fifth of the cycles or more."""
    texts, tallies = assembly(machine.image), machine.counts().by_address
    spent = sum(cycles for at, (_, cycles) in tallies.items() if texts[at][:3] in ("div", "rem"))
    return spent >= machine.cycles / 5
