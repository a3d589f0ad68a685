"""Watch it work: one recording, second by second."""

from __future__ import annotations

from functools import partial

import ipywidgets as widgets
import numpy as np

from bayeslope_kit.dashboard._highlights import cases, clearest_rescue
from bayeslope_kit.dashboard._session import Session, Source, View
from bayeslope_kit.dashboard._words import energy_digits
from bayeslope_kit.datasets import REST_S, pedal_power_w, simulated_cohort, simulated_test
from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.evaluation import METHOD_NAMES, Study
from bayeslope_kit.plots import (
    AxesByName,
    Canvas,
    SpanS,
    draw_energy_so_far,
    draw_view,
    draw_workings,
)
from bayeslope_kit.recording import PHASES, Cohort, Floats, Recording
from bayeslope_kit.ui import (
    AVERAGE,
    Navigator,
    Picture,
    bar,
    box,
    button,
    choice,
    clock,
    figure,
    mark,
    number,
    show,
    table,
    text,
)

_WHOLE_TEST = "Whole test (simulated)"
_FRAME_MS, _FRAME_S = 200, 10  # 30 minutes pass in 36 s
_WORTH_PLAYING_S = 120
_GUIDE = (
    "<h2>How to read it</h2>"
    "<p><b>Rhythm check.</b> Each dot is an RR ratio: a gap between REWARD's beats, divided by the "
    "gap before. A steady heart gives 1.</p>"
    "<p><b>Tails</b> are the dashed limits. A ratio beyond them puts its window (a slice of ECG) "
    "in error, which <b>triggers</b> BayeSlope for it and the one before. The very first window "
    "is not tested.</p>"
    "<p><b>Cores</b> sleep while a window fills, and work in a burst when it is full.</p>"
)


class Watch(View):
    def __init__(self, session: Session) -> None:
        self.subject, self.phase = choice("Subject", {}), choice("Phase", {})
        self.cases = {
            name: button(name.title(), partial(self._show_case, name))
            for name in ("best", "average", "worst")
        }
        self.play = button("", self._toggle).add_class("bk-primary")
        # The page sends a tick only once the last has been answered, so frames cannot pile up.
        self.ticks = widgets.Play(interval=_FRAME_MS, max=10**9).add_class("bk-hidden")
        whose = {"Any design": DESIGNS} | {METHOD_NAMES[design]: (design,) for design in DESIGNS}
        self.errors_of = choice("Errors of", whose | {"Doubtful": ()})
        self.navigator = Navigator(self.refresh, 12, self.errors_of)
        rows = [["ecg"], ["beats"], ["ratios"], ["cores"]]
        canvas = Canvas(rows, (960, 378), height_ratios=(3.1, 1.3, 1.5, 0.8))
        # A picture of its own, so that the ECG is on its way while this is still being drawn.
        about = "Each design's energy, adding up over time"
        self.energy = Picture(Canvas("a", (960, 122)), about, self.navigator.view)
        self.energy.add_class("bk-map")
        about = "The ECG, each design's beats, the error test and the cores"
        self.picture = Picture(canvas, about, self.navigator.view)
        self.now, self.scores = text(), text()
        self._cohort: Cohort | None = None
        self._held, self._test_subject = False, AVERAGE
        self._shortcuts = box("bk-group", text("Adaptive's case"), *self.cases.values())
        super().__init__(
            session,
            "bk-watch-it-work",
            box("bk-toolbar", self.subject, self.phase, self._shortcuts, self.play, self.ticks),
            box("bk-card", self.picture, self.navigator, self.energy),
            box("bk-card bk-side", self.now, self.scores, text(_GUIDE, "bk-guide")),
        )
        for control in (self.subject, self.phase):
            control.observe(lambda _: self._chosen(), "value")
        self.errors_of.observe(lambda _: self.refresh(), "value")
        self.ticks.observe(lambda _: self._tick(), "value")

    @property
    def recording(self) -> Recording:
        if self.subject.value == _WHOLE_TEST:
            return simulated_test(self._test_subject)
        return self.phase.value

    @property
    def source(self) -> Source:
        return self.session.source(self.recording)

    def draw(self) -> None:
        findings, navigator = self.session.findings, self.navigator
        if self._cohort is not findings.cohort:
            self._offer(findings.cohort)
        found = findings.study(self.recording, trace=True)
        stops_s, noun = _doubtful_s(found)[:, 0], "stretch"
        if self.errors_of.value:
            stops_s, noun = found.errors_s(*self.errors_of.value), "error"
        navigator.fit(found.recording.duration_s, stops_s, noun)
        span_s, whole_test = navigator.span_s, self.subject.value == _WHOLE_TEST

        def paint(axes: AxesByName) -> None:
            draw_view(axes, found, "adaptive", span_s, navigator.at_s)
            draw_workings(axes, found, span_s)

        self.picture.show(paint)
        self.energy.show(
            lambda axes: draw_energy_so_far(axes["a"], found, span_s, whole_test=whole_test)
        )
        self.now.value = _now(found, span_s, whole_test, energy_digits(findings.comparison))
        self.scores.value = _scores(found) + _doubt(found)
        self._set_playing(self.ticks.playing)

    def leave(self) -> None:
        self._set_playing(False)

    def _offer(self, cohort: Cohort) -> None:
        self._cohort, self._held = cohort, True
        self._set_playing(False)
        shared = len(cohort.subjects) < len(cohort)
        self.subject.description = "Subject" if shared else "Recording"
        names = {s: f"Subject {s}" if shared and s.isdecimal() else s for s in cohort.subjects}
        if not shared:
            names = {recording.subject: recording.name for recording in cohort}
        self.subject.options = [*((n, (s,)) for s, n in names.items()), (_WHOLE_TEST, _WHOLE_TEST)]
        show(self._shortcuts, len(cohort) > 1)
        recording, span_s = clearest_rescue(self.session.findings.comparison)
        self._select(recording)
        self._test_subject = AVERAGE  # until one is chosen: the clearest example is often easy
        # Given a new maximum, the page's slider sends back its old value with a rounding error,
        # which passes for a move. Zero has none.
        self.navigator.centre_on(0)
        self.navigator.fit(recording.duration_s, np.empty(0))
        self.navigator.centre_on(sum(span_s) / 2)

    def _select(self, recording: Recording) -> None:
        """Set both lists to a recording of the cohort, without drawing."""
        self._held = True
        own = [r for r in self.session.findings.cohort if r.subject == recording.subject]
        self.subject.value = (recording.subject,)
        self.phase.options = [(PHASES[r.phase - 1] if r.phase else r.name, r) for r in own]
        self.phase.description = "Phase" if recording.phase else "Recording"
        self.phase.value, self._held = recording, False
        self.phase.layout.visibility = "visible"
        show(self.phase, len(own) > 1 or recording.phase)
        self._test_subject = int(recording.subject) if _is_built_in(recording) else AVERAGE

    def _chosen(self) -> None:
        if self._held:
            return
        if self.subject.value == _WHOLE_TEST:
            self.phase.layout.visibility = "hidden"
        else:
            own = [r for r in self.session.findings.cohort if (r.subject,) == self.subject.value]
            last = self.phase.value
            self._select(max(own, key=lambda r: (r is last, r.phase == last.phase)))
        self._restart()

    def _show_case(self, name: str) -> None:
        self._select(cases(self.session.findings.comparison)[name])
        self._restart()

    def _restart(self) -> None:
        self._set_playing(False)
        self.navigator.centre_on(0)
        self.refresh()

    def _toggle(self) -> None:
        start = self.navigator.start
        playing = not self.ticks.playing
        if self.recording.duration_s < _WORTH_PLAYING_S:
            self.subject.value = _WHOLE_TEST
        if playing and start.value >= start.max:
            start.value = 0
        self._set_playing(playing)

    def _set_playing(self, playing: bool) -> None:
        own = self._cohort and self.subject.value != _WHOLE_TEST and not self._held
        play = "▶ Play the whole test (simulated)"
        if own and self.recording.duration_s >= _WORTH_PLAYING_S:
            play = "▶ Play this recording"
        self.ticks.playing, self.play.description = playing, "❚❚ Pause" if playing else play

    def _tick(self) -> None:
        start = self.navigator.start
        if self.ticks.playing:
            start.value += _FRAME_S
            self._set_playing(start.value < start.max)


def _is_built_in(recording: Recording) -> bool:
    return recording.simulated and recording in simulated_cohort().recordings


def _now(found: Study, span_s: SpanS, whole_test: bool, digits: int) -> str:
    """The state of things at the end of the view."""
    time_s, stage = span_s[1], f"of {clock(found.recording.duration_s)}"
    if whole_test:
        power_w = float(pedal_power_w(np.array(time_s)))
        idle = "at rest" if time_s < REST_S else "recovering"
        stage = f"pedalling at {power_w:.0f} W" if power_w else idle
    spent = {design: found.spent_mj(design, time_s) for design in DESIGNS}
    most_mj = max(energy.total_mj for energy in found.energies.values())
    bars = "".join(
        f"<span>{METHOD_NAMES[design]}</span>{bar(design, mj / most_mj)}<b>{mj:,.{digits}f}</b>"
        for design, mj in spent.items()
    )
    rate = figure(
        "Heart rate", number(found.heart_rate_bpm(span_s), ".0f"), "bpm", "as detected, in view"
    )
    return (
        f'<div class="bk-pair">{figure("Time", clock(time_s), "", stage)}{rate}</div>'
        f'<h2>Energy so far <small>mJ, modelled</small></h2><div class="bk-bars">{bars}</div>'
    )


def _doubtful_s(found: Study) -> Floats:
    result = found.results["adaptive"]
    return result.doubtful / result.fs


def _doubt(found: Study) -> str:
    if not len(stretches_s := _doubtful_s(found)):
        return ""
    length = clock(max(float(np.diff(stretches_s).sum()), 1))
    return f'<p class="bk-worse">Doubtful: {length} in all, hatched.</p>'


def _scores(found: Study) -> str:
    assert found.scores is not None
    rows = (
        [
            mark(design) + METHOD_NAMES[design],
            *(str(len(beats)) for beats in (s.hits, s.misses, s.false_beats)),
            number(s.f1),
        ]
        for design, s in ((design, found.scores[design]) for design in DESIGNS)
    )
    rule = "standard rule, from 5:00" if found.rule == "standard" else "all labelled beats"
    titles = ["Design", "Hits", "Missed", "False", "F1 %"]
    return f"<h2>Scores <small>{rule}</small></h2>" + table(titles, rows)
