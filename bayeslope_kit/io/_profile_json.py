"""A run of the firmware as JSON. docs/firmware.md specifies it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

from bayeslope_kit.recording import Recording

if TYPE_CHECKING:  # reading a file should not load the emulator
    from bayeslope_kit.firmware import Run

#: Later releases may add keys. Any other change needs a new version.
FORMAT_VERSION = 1


def profile_json(recording: Recording, run: Run, warnings: Sequence[str]) -> str:
    """The beats that the firmware found, and what they cost."""
    fields = {
        "format": "bayeslope-profile",
        "version": FORMAT_VERSION,
        "recording": recording.name,
        "channel": recording.channel,
        "simulated": recording.simulated,
        "fs": run.fs,
        "duration_s": run.duration_s,
        "design": run.design,
        "preset": run.parameters.name,
        "build": run.build,
        "basis": "instructions counted on an emulator; cycles and energy modelled",
        "samples": run.samples,
        "instructions": run.instructions,
        "cycles": run.cycles,
        "cycles_per_sample": run.cycles_per_sample,
        "cycles_by_function": run.by_function,
        "ram_bytes": run.ram_bytes,
        "code_bytes": run.code_bytes,
        "triggered_share": run.triggered_share,
        "energy_mj": float(run.energy.total_mj),
        "energy_per_segment_mj": float(run.energy.per_segment_mj),
        "warnings": list(warnings),
        "peaks": run.peaks.tolist(),
    }
    lines = (f'  "{key}": {json.dumps(value, allow_nan=False)}' for key, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
