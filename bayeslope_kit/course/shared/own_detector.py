"""The panel that ends each "Build it": the student's detector beside the library's."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from bayeslope_kit import paper
from bayeslope_kit.course.shared.signals import around
from bayeslope_kit.detection import checked_signal, condition
from bayeslope_kit.evaluation import score
from bayeslope_kit.plots import (
    ACCENT,
    FALSE_BEAT,
    INK,
    MISSED_BEAT,
    AxesByName,
    Canvas,
    SpanS,
    draw_ecg,
    draw_signal,
    in_view,
    key,
    legend,
    steady_limits,
)
from bayeslope_kit.recording import Floats, Ints, Recording
from bayeslope_kit.ui import Panel, Viewport, provenance, recording_choice

Stages = Mapping[str, Callable[..., Any]]
_MARKS: dict[str, dict[str, Any]] = {
    "Yours": {"color": ACCENT, "marker": "^"},
    "Ours": {"color": INK, "marker": "v"},
}
_KEYS = [key("missed beat", **MISSED_BEAT), key("false beat", **FALSE_BEAT)]


def yours_beside_ours(stages: Stages | None, design: str) -> Panel:
    """`paper.detect` with and without `stages`, on any recording."""
    stages = dict(stages or {})
    changed = {name: f for name, f in stages.items() if f is not getattr(paper, name, None)}

    @lru_cache(maxsize=2)
    def found(recording: Recording) -> tuple[tuple[float, float], Floats, dict[str, Ints]]:
        """The rate and start of the student's Rel-En, that signal, and both sets of beats."""
        lead = condition(checked_signal(recording.signal), recording.fs, False)
        ecg_uv = np.array(lead.signal_uv, float)
        ours = paper.detect(ecg_uv, design)
        yours = paper.detect(ecg_uv, design, **changed) if changed else ours
        for name in ("morphological_filter", "relative_energy"):
            ecg_uv = np.asarray(changed.get(name, getattr(paper, name))(ecg_uv))
        beats = {
            whose: np.rint(lead.first + peaks * (recording.fs / lead.fs_hz)).astype(np.int64)
            for whose, peaks in zip(_MARKS, (yours, ours), strict=True)
        }
        return (lead.fs_hz, lead.first / recording.fs), ecg_uv, beats

    def draw(axes: AxesByName, recording: Recording, span_s: SpanS) -> str:
        ((relen_hz, first_s), relen, beats), fs = found(recording), recording.fs
        draw_ecg(axes["e"], recording, span_s)
        draw_signal(axes["r"], relen, relen_hz, span_s, first_s, color=ACCENT)
        axes["e"].set_title("The ECG")
        axes["r"].set(ylim=steady_limits(relen[around(*span_s)]), ylabel="Rel-En (µV)")
        axes["r"].set_title("After your preprocessing")
        lanes, figures = axes["b"], []
        for lane, (whose, peaks) in enumerate(beats.items()):
            marks = [(peaks, _MARKS[whose])]
            figures.append(f"{whose}: {len(peaks)} beats")
            if recording.beats is not None:
                s = score(peaks, recording.beats, fs)
                marks = [(np.setdiff1d(peaks, s.false_beats), _MARKS[whose])]
                marks += [(s.misses, MISSED_BEAT), (s.false_beats, FALSE_BEAT)]
                figures[-1] += f", F1 {s.f1:.1f} %"
                legend(lanes, _KEYS)
            for samples, style in marks:
                shown_s = in_view(samples, fs, span_s) / fs
                lanes.plot(shown_s, np.full(len(shown_s), lane), linestyle="none", **style)
        lanes.set_yticks([0, 1], list(beats))
        lanes.set(xlim=span_s, ylim=(1.6, -0.6), xlabel="Time (s)", title="Beats found")
        borrowed = "" if changed else " No stage is yours yet, so ours stand in."
        return f"{'. '.join(figures)}.{borrowed} {provenance(recording)}"

    canvas = Canvas("e;r;b", (900, 420), sharex=True, height_ratios=(3, 3, 1.3))
    controls = {"recording": recording_choice()}
    return Panel("Your detector beside ours", canvas, draw, controls, Viewport(8))
