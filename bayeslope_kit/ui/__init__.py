"""What the course and the dashboard share: the panel class, controls and the upload panel."""

from bayeslope_kit.ui._blocks import (
    bar,
    box,
    button,
    clock,
    figure,
    number,
    segments,
    sentences,
    show,
    text,
)
from bayeslope_kit.ui._controls import choice, parameter, parameters, slider, switch
from bayeslope_kit.ui._data import (
    AVERAGE,
    EASY,
    HARD,
    SIMULATED,
    cohort_choice,
    cohorts,
    provenance,
    recording_choice,
    simulated,
    up_to_the_end,
)
from bayeslope_kit.ui._files import DropZone, Files, download
from bayeslope_kit.ui._navigator import Navigator
from bayeslope_kit.ui._panel import Panel, Progress, documented
from bayeslope_kit.ui._picture import Picture, errors_shown_in
from bayeslope_kit.ui._remembered import compared
from bayeslope_kit.ui._scripted import script, stylesheet
from bayeslope_kit.ui._tables import comparison_table, mark, scoring, table, totals_table
from bayeslope_kit.ui._upload import UploadPanel
from bayeslope_kit.ui._viewport import Viewport

__all__ = [
    "AVERAGE",
    "EASY",
    "HARD",
    "SIMULATED",
    "DropZone",
    "Files",
    "Navigator",
    "Panel",
    "Picture",
    "Progress",
    "UploadPanel",
    "Viewport",
    "bar",
    "box",
    "button",
    "choice",
    "clock",
    "cohort_choice",
    "cohorts",
    "compared",
    "comparison_table",
    "documented",
    "download",
    "errors_shown_in",
    "figure",
    "mark",
    "number",
    "parameter",
    "parameters",
    "provenance",
    "recording_choice",
    "scoring",
    "script",
    "segments",
    "sentences",
    "show",
    "simulated",
    "slider",
    "stylesheet",
    "switch",
    "table",
    "text",
    "totals_table",
    "up_to_the_end",
]
