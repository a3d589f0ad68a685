"""The steps from the `paper` preset to the `robust` one, and the special cases that it dropped."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from bayeslope_kit.detection import PAPER, ROBUST, Parameters

#: Each repair's name, and the parameter that it moves to its `robust` value.
REPAIRS = {
    "Band-pass": "filter",
    "Remove spikes": "remove_spikes",
    "Restart": "restart",
    "Guarded windows": "guard_windows",
    "Find the R wave": "find_r_wave",
    "Review": "review",
    "Report noise": "report_noise",
    "Require a heartbeat": "require_heartbeat",
}
#: Switches that each mend one hardship. The preset leaves them off: the review does their work.
SPECIAL_CASES = {
    "Look between beats": "blind_spot_check",
    "Second look": "second_look",
}


def repaired(repairs: Iterable[str]) -> Parameters:
    """The `paper` preset with these repairs or special cases. With all `REPAIRS` it is `robust`."""
    changes: dict[str, Any] = {}
    for name in repairs:
        if name in SPECIAL_CASES:
            changes[SPECIAL_CASES[name]] = True
        else:
            changes[REPAIRS[name]] = getattr(ROBUST, REPAIRS[name])
    return PAPER.replace(**changes)
