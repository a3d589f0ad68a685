"""The map of the course."""

from __future__ import annotations

from matplotlib.axes import Axes

from bayeslope_kit.course.shared.annotations import arrow, blank, box
from bayeslope_kit.plots import ACCENT, COLOURS, MUTED

_STAGES = (  # name, what it does, lesson, colour
    ("ECG", "250 samples\na second", 1, MUTED),
    ("Filter, Rel-En", "clean it, make\npeaks stand out", 2, MUTED),
    ("REWARD", "find beats\ncheaply", 3, COLOURS["reward"]),
    ("Error test", "is the rhythm\nbelievable?", 4, ACCENT),
)


def draw_course_map(ax: Axes) -> None:
    """The paper's data flow, with the lesson that teaches each stage."""
    blank(ax, 880, 230)

    def stage(left: float, bottom: float, name: str, lesson: int, colour: str) -> None:
        box(ax, (left, bottom, 110, 44), f"{name}\nlesson {lesson}", colour)

    for n, (name, job, lesson, colour) in enumerate(_STAGES):
        stage(5 + 145 * n, 160, name, lesson, colour)
        ax.text(60 + 145 * n, 152, job, ha="center", va="top", color=MUTED, size=8.5)
        if n:
            arrow(ax, (145 * n - 28, 182), (145 * n + 3, 182), colour=MUTED)
    stage(610, 80, "BayeSlope", 5, COLOURS["bayeslope"])
    ax.text(665, 72, "look again, carefully", ha="center", va="top", color=MUTED, size=8.5)
    stage(765, 160, "Beats", 6, COLOURS["adaptive"])
    arrow(ax, (552, 182), (763, 182), colour=MUTED)
    arrow(ax, (578, 182), (578, 102), (608, 102), colour=MUTED)
    arrow(ax, (722, 102), (820, 102), (820, 158), colour=MUTED)
    ax.text(665, 189, "yes: keep REWARD's", ha="center", size=8.5)
    ax.text(585, 145, "no", size=8.5)
    box(ax, (150, 8, 400, 32), "on the chip's small core, always · lessons 7 and 8")
    box(ax, (565, 8, 200, 32), "on a strong core, when needed")
