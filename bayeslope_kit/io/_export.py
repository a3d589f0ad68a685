"""A result as CSV, JSON or WFDB annotations. docs/data.md specifies them."""

from __future__ import annotations

import csv
import io
import json
import math
import tempfile
from dataclasses import asdict
from pathlib import Path

from bayeslope_kit.detection import Result
from bayeslope_kit.energy import estimate_energy
from bayeslope_kit.io._table import WARNING
from bayeslope_kit.io._writing import spreadsheet_text
from bayeslope_kit.recording import Floats, Recording

#: Later releases may add keys, and columns at the end. Any other change needs a new version.
FORMAT_VERSION = 1
_COLUMNS = "sample time_s rr_s heart_rate_bpm detector design preset recording"


def all_warnings(recording: Recording, result: Result) -> list[str]:
    """The reader's warnings, then the detector's."""
    doubts = [note.removeprefix(WARNING) for note in recording.notes if note.startswith(WARNING)]
    return [*doubts, *result.warnings]


def result_csv(recording: Recording, result: Result) -> str:
    """A row for each beat. Interval and rate are empty for the first beat and after a gap."""
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(_COLUMNS.split())
    name = spreadsheet_text(recording.name)
    beats = zip(result.peaks.tolist(), *_rhythm(result), _detectors(result), strict=True)
    for sample, rr_s, bpm, detector in beats:
        time_s = round(sample / result.fs, 5)
        rows.writerow([sample, time_s, rr_s, bpm, detector, result.design, result.preset, name])
    return text.getvalue()


def result_json(recording: Recording, result: Result) -> str:
    """The beats, with all that is needed to interpret and repeat the detection."""
    rr_s, bpm = _rhythm(result)
    fields = {
        "format": "bayeslope-result",
        "version": FORMAT_VERSION,
        "recording": recording.name,
        "channel": recording.channel,
        "unit": recording.unit,
        "simulated": recording.simulated,
        "fs": result.fs,
        "duration_s": result.duration_s,
        "design": result.design,
        "preset": result.preset,
        "parameters": asdict(result.parameters),
        "has_heartbeat": bool(result.has_heartbeat),
        "inverted": bool(result.inverted),
        "mean_heart_rate_bpm": result.heart_rate_bpm,
        "triggered_share": float(result.triggered_share),
        "energy_mj": float(estimate_energy(result).total_mj),
        "energy_basis": "modelled",
        "warnings": all_warnings(recording, result),
        "notes": [note for note in recording.notes if not note.startswith(WARNING)],
        "gaps": result.gaps.tolist(),
        "peaks": result.peaks.tolist(),
        "rr_s": rr_s,
        "heart_rate_bpm": bpm,
        "detector": _detectors(result),
    }
    # A key to a line: readable, without a line for every beat.
    lines = (f'  "{key}": {json.dumps(value, allow_nan=False)}' for key, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def result_annotations(result: Result) -> bytes:
    """A WFDB annotation file. Every beat is N, as is usual for detectors that do not classify."""
    import wfdb

    if not len(result.peaks):
        return b"\0\0"  # the end mark alone, which wfdb reads but will not write
    with tempfile.TemporaryDirectory() as folder:
        symbols = ["N"] * len(result.peaks)
        wfdb.wrann("beats", "qrs", result.peaks, symbols, fs=result.fs, write_dir=folder)
        return Path(folder, "beats.qrs").read_bytes()


def _rhythm(result: Result) -> tuple[list[float | None], list[float | None]]:
    """RR intervals and heart rates, or none where the marks are not heartbeats."""

    def rounded(values: Floats, digits: int) -> list[float | None]:
        known = result.has_heartbeat
        return [round(v, digits) if known and math.isfinite(v) else None for v in values.tolist()]

    return rounded(result.rr_s, 5), rounded(60 / result.rr_s, 2)


def _detectors(result: Result) -> list[str]:
    return ["bayeslope" if costly else "reward" for costly in result.from_bayeslope]
