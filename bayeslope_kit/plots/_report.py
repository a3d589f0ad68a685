"""One picture of one detection, for saving."""

from __future__ import annotations

import textwrap

from bayeslope_kit.detection import Result
from bayeslope_kit.evaluation import METHOD_NAMES
from bayeslope_kit.plots._canvas import AxesByName, Canvas
from bayeslope_kit.plots._ecg import (
    draw_ecg,
    draw_heart_rate,
    draw_peaks,
    shade_stretches,
    shade_windows,
    triggered_key,
)
from bayeslope_kit.plots._style import legend
from bayeslope_kit.recording import Recording


def result_png(recording: Recording, result: Result) -> bytes:
    """The first ten seconds with their beats, and the heart rate throughout."""

    def paint(axes: AxesByName) -> None:
        ecg, rate = axes["e"], axes["r"]
        start_s = float(result.window_edges_s[0])
        opening_s, whole_s = (start_s, min(start_s + 10, result.duration_s)), (0, result.duration_s)
        draw_ecg(ecg, recording, opening_s)
        draw_peaks(ecg, recording, result, opening_s)
        warned = shade_stretches(ecg, result, opening_s)
        shade_stretches(rate, result, whole_s)
        origin = "simulated; " if recording.simulated else ""
        name = textwrap.wrap(recording.name, 40, max_lines=1, placeholder="…") or ["ECG"]
        ecg.set_title(f"{name[0]}\n{origin}{METHOD_NAMES[result.design]}, {result.preset} preset")
        legend(ecg, [*ecg.get_legend_handles_labels()[0], triggered_key(), *warned])
        if result.has_heartbeat:
            draw_heart_rate(rate, result, whole_s)
        rate.set_title(
            f"{len(result.peaks)} beats" if result.has_heartbeat else "No heartbeat found"
        )
        for ax, span_s in ((ecg, opening_s), (rate, whole_s)):
            shade_windows(ax, result, result.triggered, span_s)
            ax.set(xlim=span_s, xlabel="Time (s)")

    canvas = Canvas("e;r", (1000, 560), height_ratios=(3, 2))
    canvas.draw(paint)
    return canvas.png(2)
