"""The map of the course."""

from __future__ import annotations

from matplotlib.axes import Axes

from bayeslope_kit.course.shared.annotations import arrow, blank, box
from bayeslope_kit.plots import ACCENT, COLOURS, INK, MUTED

_WIDTH, _HEIGHT = 116, 44
_STAGES = (  # left, bottom, name, lesson, what it does, colour
    (5, 290, "ECG", 1, "250 samples\na second", None),
    (150, 290, "Filter, Rel-En", 2, "clean it, make\npeaks stand out", MUTED),
    (295, 290, "REWARD", 3, "find beats\ncheaply", COLOURS["reward"]),
    (440, 290, "Error test", 4, "is the rhythm\nbelievable?", ACCENT),
    (610, 228, "BayeSlope", 5, "look again, carefully", COLOURS["bayeslope"]),
    (760, 290, "Hand-over", 6, "", COLOURS["adaptive"]),
)
_TRACKS = {
    "Signal track: make it hold on any ECG": {9: "Beyond the paper", 10: "Your own recording"},
    "Edge track: make it run on a tiny chip": {
        7: "The PULP mapping",
        8: "The energy budget",
        11: "Counting cycles",
        12: "The firmware lab",
    },
}


def draw_course_map(ax: Axes) -> None:
    """The paper's data flow with the lesson that teaches each stage, and the tracks after it."""
    blank(ax, 880, 370)
    ax.text(5, 350, "Everyone: build the detector", color=INK, weight="bold")
    for left, bottom, name, lesson, job, colour in _STAGES:
        box(ax, (left, bottom, _WIDTH, _HEIGHT), f"{name}\nlesson {lesson}", colour)
        ax.text(left + _WIDTH / 2, bottom - 8, job, ha="center", va="top", color=MUTED, size=8.5)
    for left in (150, 295, 440):
        arrow(ax, (left - 27, 312), (left - 2, 312), colour=MUTED)
    arrow(ax, (558, 312), (758, 312), colour=MUTED)
    arrow(ax, (580, 312), (580, 250), (608, 250), colour=MUTED)
    arrow(ax, (728, 250), (818, 250), (818, 288), colour=MUTED)
    ax.text(665, 319, "yes: keep REWARD's", ha="center", size=8.5)
    ax.text(587, 281, "no", size=8.5)

    for bottom, (track, lessons) in zip((105, 10), _TRACKS.items(), strict=True):
        ax.text(5, bottom + 60, track, color=INK, weight="bold")
        for n, (lesson, name) in enumerate(lessons.items()):
            left = 5 + 230 * n
            box(ax, (left, bottom, 181, _HEIGHT), f"{name}\nlesson {lesson}")
            if n:
                arrow(ax, (left - 47, bottom + 22), (left - 2, bottom + 22), colour=MUTED)
