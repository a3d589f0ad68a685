"""A sweep's table as CSV. docs/interface.md specifies it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bayeslope_kit.io._writing import spreadsheet_text

if TYPE_CHECKING:
    import pandas as pd

#: Later releases may add columns at the end. Any other change needs a new version.
VERSION = 1
_NAMES = {
    "f1": "f1_percent",
    "ppv": "ppv_percent",
    "sensitivity": "sensitivity_percent",
    "energy_mj": "modelled_energy_mj_per_25s",
}


def sweep_csv(table: pd.DataFrame, cohort: str, other_settings: str) -> str:
    """What `sweep` returned, with what is needed to repeat it."""
    rows = table.drop(columns="problem", errors="ignore").rename(columns=_NAMES).round(6)
    rows.insert(0, "format_version", VERSION)
    return rows.assign(
        other_settings=other_settings,
        cohort=spreadsheet_text(cohort),
        provenance=spreadsheet_text(table.attrs["accuracy"]),
    ).to_csv(index=False, lineterminator="\n")
