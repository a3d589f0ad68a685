"""Readers for ECG files, and every format that the kit stores."""

from bayeslope_kit.io._comparison_csv import comparison_csv
from bayeslope_kit.io._comparison_json import comparison_json
from bayeslope_kit.io._errors import (
    AmbiguousChannelError,
    MissingRateError,
    check_bytes,
    reading,
    shown,
)
from bayeslope_kit.io._export import all_warnings, result_annotations, result_csv, result_json
from bayeslope_kit.io._folder import (
    PAPER_FOLDER,
    PAPER_LABELS,
    PAPER_SIGNALS,
    read_cohort,
    read_paper_layout,
)
from bayeslope_kit.io._labels import label_file_of
from bayeslope_kit.io._profile_json import profile_json
from bayeslope_kit.io._read import SUFFIXES, read
from bayeslope_kit.io._settings import DEVICE_RANGES, Settings, read_settings, settings_json
from bayeslope_kit.io._sweep_csv import sweep_csv
from bayeslope_kit.io._table import WARNING
from bayeslope_kit.io._upload import open_upload, read_upload, safe_file_name
from bayeslope_kit.io._writing import check_target, spreadsheet_text, write_file

__all__ = [
    "DEVICE_RANGES",
    "PAPER_FOLDER",
    "PAPER_LABELS",
    "PAPER_SIGNALS",
    "SUFFIXES",
    "WARNING",
    "AmbiguousChannelError",
    "MissingRateError",
    "Settings",
    "all_warnings",
    "check_bytes",
    "check_target",
    "comparison_csv",
    "comparison_json",
    "label_file_of",
    "open_upload",
    "profile_json",
    "read",
    "read_cohort",
    "read_paper_layout",
    "read_settings",
    "read_upload",
    "reading",
    "result_annotations",
    "result_csv",
    "result_json",
    "safe_file_name",
    "settings_json",
    "shown",
    "spreadsheet_text",
    "sweep_csv",
    "write_file",
]
