"""`bayeslope detect`: the beats in one file."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bayeslope_kit.cli._one_file import add_file_and_design
from bayeslope_kit.recording import InputError, Recording

if TYPE_CHECKING:
    from bayeslope_kit.detection import Result

_ANNOTATIONS = (".qrs", ".atr", ".ann")
_MOST_SPANS = 8
_OUT_SUFFIXES = (".csv", ".json", ".png", *_ANNOTATIONS)


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "detect",
        help="find the beats in an ECG file",
        description="Print the beats in an ECG file as CSV. What was understood of the file, a "
        "summary and any warnings go to standard error.",
    )
    add_file_and_design(parser)
    add = parser.add_argument
    add(
        "--preset",
        type=str.lower,
        choices=("paper", "robust"),
        default="robust",
        help="default: robust",
    )
    add("--json", action="store_true", help="print JSON instead of CSV")
    add(
        "--out",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="write to a .csv, .json, .png or .qrs (WFDB annotation) file; may be repeated",
    )
    add("--force", action="store_true", help="let --out replace an existing file")
    parser.set_defaults(run=_detect)


def _detect(args: argparse.Namespace) -> int:
    from bayeslope_kit.detection import detect
    from bayeslope_kit.io import WARNING, all_warnings, check_target, read, write_file

    for out in args.out:
        if out.suffix.lower() not in _OUT_SUFFIXES:
            raise InputError(f"--out {out.name} must end in one of {', '.join(_OUT_SUFFIXES)}.")
        if out.exists() and Path(args.file).exists() and out.samefile(args.file):
            raise InputError(f"--out {out.name} is the recording itself: choose another name.")
        check_target(out, args.force)
    recording = read(args.file, args.fs, args.channel)
    _report(*(note for note in recording.notes if not note.startswith(WARNING)))
    result = detect(recording.signal, recording.fs, args.design, args.preset)
    _report(*(WARNING + text for text in all_warnings(recording, result)))
    _report(*_doubts(result), _summary(result))
    for out in dict.fromkeys(args.out):
        write_file(out, _content(out.suffix.lower(), recording, result), args.force)
        _report(f"Wrote {out}.")
    if args.json or not args.out:
        print(_content(".json" if args.json else ".csv", recording, result), end="")
    return 0


def _content(suffix: str, recording: Recording, result: Result) -> str | bytes:
    from bayeslope_kit.io import result_annotations, result_csv, result_json

    if suffix == ".png":
        from bayeslope_kit.plots import result_png

        return result_png(recording, result)
    if suffix in _ANNOTATIONS:
        return result_annotations(result)
    return (result_json if suffix == ".json" else result_csv)(recording, result)


def _doubts(result: Result) -> list[str]:
    spans = [f"{start:.1f} s to {stop:.1f} s" for start, stop in result.doubtful / result.fs]
    more = f" and {len(spans) - _MOST_SPANS} more (see --json)" if spans[_MOST_SPANS:] else ""
    return [f"Doubtful: {', '.join(spans[:_MOST_SPANS])}{more}."] if spans else []


def _summary(result: Result) -> str:
    from bayeslope_kit.energy import estimate_energy

    bpm = result.heart_rate_bpm
    return (
        f"{len(result.peaks):,} beats in {result.duration_s:,.1f} s, "
        f"{'no heart rate' if bpm is None else f'{bpm:.0f} bpm'} ({result.design} design, "
        f"{result.preset} preset). BayeSlope ran on {result.triggered_share:.0%} of windows; "
        f"modelled energy {estimate_energy(result).total_mj:,.1f} mJ."
    )


def _report(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)
