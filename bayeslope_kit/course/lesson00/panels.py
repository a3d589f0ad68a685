"""The panels of the start notebook."""

from __future__ import annotations

from bayeslope_kit.course.lesson00.figures import draw_course_map
from bayeslope_kit.course.shared.signals import cut, labels
from bayeslope_kit.datasets import simulated_test
from bayeslope_kit.detection import PAPER, detect_designs
from bayeslope_kit.evaluation import score
from bayeslope_kit.plots import AxesByName, Canvas, draw_beat_lanes, draw_signal
from bayeslope_kit.ui import AVERAGE, SIMULATED, Panel, documented, slider


@documented
def first_look() -> Panel:
    """The whole problem on one slider. It also shows that widgets work."""
    span_s = (0.0, 12.0)

    def draw(axes: AxesByName, minutes: int) -> str:
        part = cut(simulated_test(AVERAGE), 60 * minutes, span_s[1] + 0.25)
        results = detect_designs(part.signal, part.fs, ("reward", "adaptive"), PAPER)
        scores = {d: score(r.peaks, labels(part), part.fs) for d, r in results.items()}
        draw_signal(axes["e"], part.signal, part.fs, span_s)
        draw_beat_lanes(axes["b"], results, scores, span_s)
        axes["e"].set(ylim=(-1600, 2300), ylabel="ECG (µV)", title="A cyclist's heart")
        axes["b"].set(xlabel="Time (s)", title="Beats found")
        return (
            f"Of {len(labels(part))} beats, the cheap detector (REWARD) misses "
            f"{len(scores['reward'].misses)} and the adaptive design "
            f"{len(scores['adaptive'].misses)}. Paper preset. {SIMULATED}"
        )

    controls = {"minutes": slider("Time on the bicycle", 1, 0, 26, unit="min")}
    canvas = Canvas("e;b", (900, 320), sharex=True, height_ratios=(3, 1))
    return Panel("From rest to exhaustion", canvas, draw, controls)


@documented
def course_map() -> Panel:
    """The paper's system, with the lesson that teaches each stage."""

    def draw(axes: AxesByName) -> str:
        draw_course_map(axes["a"])
        return "Lesson 9 improves on this system, and lesson 10 runs it on a recording of your own."

    return Panel("The system, and where you will meet each part", Canvas("a", (900, 240)), draw, {})
