"""Where recordings come from, and the files that results go to."""

from ._builtin import real_recording
from ._errors import AmbiguousChannelError, MissingRateError
from ._exercise_test import (
    PHASE_START_S,
    REST_S,
    VO2MAX_S,
    VT2_S,
    pedal_power_w,
    simulated_cohort,
    simulated_test,
)
from ._export import all_warnings, result_annotations, result_csv, result_json
from ._folder import read_cohort
from ._paper import PAPER_CREDIT, fetch_paper_dataset, find_paper_dataset, paper_dataset
from ._places import example_files
from ._read import SUFFIXES, read
from ._simulator import simulate
from ._table import WARNING
from ._upload import read_upload, safe_file_name
from ._writing import check_target, spreadsheet_text, write_file

__all__ = [
    "PAPER_CREDIT",
    "PHASE_START_S",
    "REST_S",
    "SUFFIXES",
    "VO2MAX_S",
    "VT2_S",
    "WARNING",
    "AmbiguousChannelError",
    "MissingRateError",
    "all_warnings",
    "check_target",
    "example_files",
    "fetch_paper_dataset",
    "find_paper_dataset",
    "paper_dataset",
    "pedal_power_w",
    "read",
    "read_cohort",
    "read_upload",
    "real_recording",
    "result_annotations",
    "result_csv",
    "result_json",
    "safe_file_name",
    "simulate",
    "simulated_cohort",
    "simulated_test",
    "spreadsheet_text",
    "write_file",
]
