"""Draw results on given axes. No widgets, and no detection, happen here.

These are the plots that several pages share; a lesson's own are in the module named after it.
"""

from bayeslope_kit.plots._canvas import AxesByName, Canvas
from bayeslope_kit.plots._chip import draw_cores
from bayeslope_kit.plots._cohort import draw_by_phase, draw_energy_accuracy, method_legend
from bayeslope_kit.plots._ecg import (
    SpanS,
    draw_beat_lanes,
    draw_ecg,
    draw_heart_rate,
    draw_peaks,
    draw_ratios,
    draw_signal,
    in_view,
    shade_windows,
    steady_limits,
    triggered_key,
)
from bayeslope_kit.plots._report import result_png

__all__ = [
    "AxesByName",
    "Canvas",
    "SpanS",
    "draw_beat_lanes",
    "draw_by_phase",
    "draw_cores",
    "draw_ecg",
    "draw_energy_accuracy",
    "draw_heart_rate",
    "draw_peaks",
    "draw_ratios",
    "draw_signal",
    "in_view",
    "method_legend",
    "result_png",
    "shade_windows",
    "steady_limits",
    "triggered_key",
]
