"""The panels of the start notebook."""

from __future__ import annotations

from bayeslope_kit.course.lesson00.figures import draw_course_map
from bayeslope_kit.course.shared.signals import labels
from bayeslope_kit.datasets import simulated_test
from bayeslope_kit.detection import PAPER, detect_designs
from bayeslope_kit.evaluation import score
from bayeslope_kit.plots import AxesByName, Canvas, SpanS, draw_beat_lanes, draw_signal, in_view
from bayeslope_kit.ui import AVERAGE, SIMULATED, Panel, Viewport, documented, slider


@documented
def first_look() -> Panel:
    """The whole problem on one slider. It also shows that widgets work."""
    test, view = simulated_test(AVERAGE), Viewport(12)
    results = detect_designs(test.signal, test.fs, ("reward", "adaptive"), PAPER)
    scores = {d: score(r.peaks, labels(test), test.fs) for d, r in results.items()}

    def draw(axes: AxesByName, minutes: int, span_s: SpanS) -> str:
        span_s = view.fit(test.duration_s, around_s=60 * minutes + 6)
        draw_signal(axes["e"], test.signal, test.fs, span_s)
        draw_beat_lanes(axes["b"], results, scores, span_s)
        axes["e"].set(ylim=(-1600, 2300), ylabel="ECG (µV)", title="A cyclist's heart")
        axes["b"].set(xlabel="Time (s)", title="Beats found")
        beats, cheap, adaptive = (
            len(in_view(samples, test.fs, span_s))
            for samples in (labels(test), scores["reward"].misses, scores["adaptive"].misses)
        )
        return (
            f"Of the {beats} beats in view, the cheap detector (REWARD) misses {cheap} and the "
            f"adaptive design {adaptive}. Paper preset. {SIMULATED}"
        )

    controls = {"minutes": slider("Time on the bicycle", 1, 0, 26, unit="min")}
    canvas = Canvas("e;b", (900, 320), sharex=True, height_ratios=(3, 1))
    return Panel("From rest to exhaustion", canvas, draw, controls, view)


@documented
def course_map() -> Panel:
    """The paper's system and the course's two tracks, with the lesson that teaches each part."""

    def draw(axes: AxesByName) -> str:
        draw_course_map(axes["a"])
        return "You write each coloured stage yourself, and by lesson 6 the detector is your own."

    return Panel("The system, and where you will meet each part", Canvas("a", (900, 400)), draw, {})
