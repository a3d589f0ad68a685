"""Lesson 11: counting cycles."""

from __future__ import annotations

from bayeslope_kit.course.checking import Attempt, Case, Exercise

_SQUARES = ["load", "alu", "mul", "alu", "branch taken"]
_MEAN = ["load", "alu", "alu", "alu", "div", "alu", "alu", "branch taken"]


def _short_by(attempt: Attempt, kind: str, cycles: int) -> bool:
    """Whether the answer is right but for `cycles` on each instruction of one kind."""
    return attempt.gave(attempt.want - cycles * attempt.args[0].count(kind))


EXERCISES = [
    Exercise(
        "fabric_cycles",
        [
            Case(_SQUARES, want=10, about="one turn of the sum of squares"),
            Case(_MEAN, want=48, about="one turn of the running mean"),
            Case([*_SQUARES, *_SQUARES[:-1], "branch"], want=18, about="two turns, and the exit"),
            Case(["load", "store", "store", "jump"], want=8, about="a copy, and a jump"),
            Case([], want=0, about="no instructions"),
        ],
        mistakes={
            "That is the number of instructions. Some take more than a cycle.": lambda a: a.gave(
                len(a.args[0])
            ),
            "A branch that is taken costs 3: what was fetched behind it is thrown away.": (
                lambda a: _short_by(a, "branch taken", 2)
            ),
            "A branch that is not taken costs only 1.": lambda a: _short_by(a, "branch", -2),
            "A store costs 2, like a load.": lambda a: _short_by(a, "store", 1),
            "A kind is missing from your table: the lesson's has eight.": lambda a: isinstance(
                a.error, KeyError
            ),
        },
        hint="Put the table in a dict, and add up the cost of each kind in `executed`.",
        praise="That is all that the emulator does for this core, a hundred million times over.",
        rtol=0,
    ),
    Exercise(
        "longest_delay_s",
        [
            Case(1.75, 1.0, 1, want=4.5, about="REWARD"),
            Case(1.75, 1.0, 2, want=6.25, about="the adaptive design"),
            Case(4.0, 0.5, 2, want=12.5, about="long windows and short filters"),
            Case(1.0, 0.25, 0, want=1.25, about="a detector that waits for no later window"),
        ],
        mistakes={
            "That is the shortest delay. A beat at the start of a window waits for its own too.": (
                lambda a: a.gave(a.want - a.args[0])
            ),
            "Add the time that the filters look ahead.": lambda a: a.gave(a.want - a.args[1]),
            "The filters look ahead once, however many windows wait.": lambda a: a.gave(
                (a.args[0] + a.args[1]) * (a.args[2] + 1)
            ),
        },
        hint="Follow the first sample of a window: its own window, the later ones, the look-ahead.",
        praise="No clock speed appears in it: a faster chip would not shorten the wait.",
    ),
    Exercise(
        "adaptive_saving",
        [
            Case(0.5, 1.5, 0.6, want=0.3, about="a dear BayeSlope"),
            Case(0.19, 0.01, 0.6, want=0.02, about="a cheap one"),
            Case(1.0, 3.0, 0.0, want=0.75, about="no triggers"),
            Case(1.0, 3.0, 1.0, want=0.0, about="every window triggered"),
        ],
        mistakes={
            "Give a share from 0 to 1, not a percentage.": lambda a: a.gave(100 * a.want),
            "That is the share still spent. The saving is the rest.": lambda a: a.gave(1 - a.want),
            "Energy is saved in the windows that do not trigger.": lambda a: a.gave(
                a.args[2] * a.args[1] / (a.args[0] + a.args[1])
            ),
            "Divide by all that BayeSlope alone spends, `always_mj` too.": lambda a: (
                a.gave(1 - a.args[2]) or a.gave((1 - a.args[2]) * a.args[1])
            ),
        },
        hint="BayeSlope alone spends `always_mj + bayeslope_mj`. What does the adaptive one spend?",
        praise="The saving can never exceed BayeSlope's own share of the energy.",
    ),
]
