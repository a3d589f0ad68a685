"""The checks that lessons call: ``check(rr_intervals_ms)``.

A lesson's exercises are the list ``EXERCISES`` in ``lessonNN/exercises.py``, found by its name::

    from bayeslope_kit.course.checking import Case, Exercise

    EXERCISES = [
        Exercise(
            "rr_intervals_ms",  # the function that the student writes; unique in the course
            [
                Case(np.array([0, 250, 450]), 250, want=[1000, 800]),
                Case(np.array([90]), 360, want=[], about="a single beat"),
            ],
            mistakes={
                "Those are seconds: multiply by 1000.": lambda a: a.gave(a.want / 1000),
                "Use `fs`, not 250.": lambda a: a.gave(a.want * a.args[1] / 250),
                "One beat has no interval.": lambda a: isinstance(a.error, IndexError),
            },
            hint="`np.diff` gives the distances in samples.",  # when no mistake is recognised
            praise="Heart rate and its variability both start from these intervals.",
        )
    ]

- `want` is worked by hand or comes from the library. The answer's code lives only in
  ``notebooks/solutions/``. Where cases take time to build, pass a function that returns them.
- Numbers are compared within `rtol` and `atol`; NaN equals NaN, and a list equals an array. Write
  a tuple for several return values, and a dict for named ones.
- A mistake is a hint and a test on a failed `Attempt`, which has `args`, `want` (a list of numbers
  becomes an array), `got`, `error` and `gave(value)`. A test that raises counts as false.
- An open challenge has ``judge=function`` in place of cases. It is given the student's function
  and returns ``(passed, sentence)``, or a whole `Verdict`.
- If a check needs something that a computer may lack, ``obstacle=function`` returns a sentence on
  what is missing, or "". ``warm_up=function`` does slow first-time work off the grader's clock.
- In hints, praise and a judge's sentence, text between backticks is shown as code.
"""

from bayeslope_kit.course.checking._check import assess, check
from bayeslope_kit.course.checking._describe import show
from bayeslope_kit.course.checking._exercise import Attempt, Case, Exercise
from bayeslope_kit.course.checking._registry import all_exercises
from bayeslope_kit.course.checking._verdict import Verdict

__all__ = ["Attempt", "Case", "Exercise", "Verdict", "all_exercises", "assess", "check", "show"]
