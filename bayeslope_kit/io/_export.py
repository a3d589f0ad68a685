"""A result as CSV, JSON or WFDB annotations. docs/data.md specifies them."""

from __future__ import annotations

import csv
import io
import json
import math
import tempfile
from dataclasses import asdict
from pathlib import Path

import numpy as np

from bayeslope_kit.detection import Result
from bayeslope_kit.energy import estimate_energy
from bayeslope_kit.io._table import WARNING
from bayeslope_kit.io._writing import spreadsheet_text
from bayeslope_kit.recording import Bools, Floats, Recording

#: Later releases may add keys, and columns at the end. Any other change needs a new version.
FORMAT_VERSION = 1
_COLUMNS = "sample time_s rr_s heart_rate_bpm detector design preset recording doubtful from_review"


def all_warnings(recording: Recording, result: Result) -> list[str]:
    """The reader's warnings, then the detector's."""
    doubts = [note.removeprefix(WARNING) for note in recording.notes if note.startswith(WARNING)]
    return [*doubts, *result.warnings]


def result_csv(recording: Recording, result: Result) -> str:
    """A row for each beat. Interval and rate are empty wherever `Result.rr_s` has none."""
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(_COLUMNS.split())
    name = spreadsheet_text(recording.name)
    flags = (flag.astype(int).tolist() for flag in (_is_doubtful(result), result.from_review))
    beats = zip(result.peaks.tolist(), *_rhythm(result), _detectors(result), *flags, strict=True)
    for sample, rr_s, bpm, detector, *said in beats:
        time_s, run = round(sample / result.fs, 5), (result.design, result.preset, name)
        rows.writerow([sample, time_s, rr_s, bpm, detector, *run, *said])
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
        "doubtful": result.doubtful.tolist(),
        "peaks": result.peaks.tolist(),
        "rr_s": rr_s,
        "heart_rate_bpm": bpm,
        "detector": _detectors(result),
        "from_review": result.from_review.tolist(),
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


def _is_doubtful(result: Result) -> Bools:
    """For each beat: whether it lies in a doubtful stretch, past a start and before its stop."""
    return np.searchsorted(result.doubtful.ravel(), result.peaks, side="right") % 2 == 1


def _detectors(result: Result) -> list[str]:
    """Version 1 promises these two names, so the review's beats are told by `from_review`."""
    return ["bayeslope" if costly else "reward" for costly in result.from_bayeslope]
