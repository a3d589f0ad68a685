"""`bayeslope profile`: what one file costs on the emulated cores."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

from bayeslope_kit.cli._one_file import add_file_and_design
from bayeslope_kit.recording import counted

if TYPE_CHECKING:
    from bayeslope_kit.firmware import Run

_FUNCTIONS_SHOWN = 8


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "profile",
        help="run an ECG file through the firmware, and count its cycles",
        description="Run the paper preset as firmware on emulated RISC-V cores. Instructions are "
        "counted; cycles and energy are modelled from them. Warnings go to standard error.",
    )
    add_file_and_design(parser)
    add = parser.add_argument
    builds = ("plain", "tuned", "integer")
    add("--build", type=str.lower, choices=builds, default="plain", help="default: plain")
    add("--json", action="store_true", help="print JSON, with the beats, instead of a table")
    parser.set_defaults(run=_profile)


def _profile(args: argparse.Namespace) -> int:
    from bayeslope_kit import firmware
    from bayeslope_kit.detection import detect
    from bayeslope_kit.io import WARNING, all_warnings, profile_json, read

    recording = read(args.file, args.fs, args.channel)
    for note in recording.notes:
        if not note.startswith(WARNING):
            print(note, file=sys.stderr)
    run = firmware.run(recording, design=args.design, build=args.build)
    # The firmware marks peaks in anything. Only the library judges whether they are a heart's.
    judged = detect(recording, design=args.design, preset="paper")
    warnings = [*all_warnings(recording, judged), *run.warnings]
    for warning in warnings:
        print(WARNING + warning, file=sys.stderr)
    print(profile_json(recording, run, warnings) if args.json else _table(run), end="")
    return 0


def _table(run: Run) -> str:
    def rows(heading: str, cycles: list[tuple[str, int]]) -> list[str]:
        return [
            f"{heading:<22}{'cycles a sample':>16}{'share':>9}",
            *(f"{name:<22}{n / run.samples:>16,.1f}{n / run.cycles:>9.1%}" for name, n in cycles),
        ]

    energy = run.energy
    lines = [
        f"{counted(len(run.peaks), 'beat')} in {run.duration_s:,.1f} s ({run.design} design, "
        f"{run.build} build). BayeSlope ran on {run.triggered_share:.0%} of windows.",
        "",
        *rows("stage", [*run.by_stage.items(), ("all", run.cycles)]),
        "",
        *rows("dearest functions", list(run.by_function.items())[:_FUNCTIONS_SHOWN]),
        "",
        f"Work:   {run.instructions:,} instructions, {run.cycles:,} cycles",
        f"Memory: {run.ram_bytes:,} bytes of data and stack, {run.code_bytes:,} of code",
        f"Energy: {energy.total_mj:,.3f} mJ, or {energy.per_segment_mj:.3f} mJ a 25.05 s segment; "
        f"{energy.by_stage_mj['sleep'] / energy.total_mj:.0%} of it asleep",
        "Instructions are counted on an emulator; cycles and energy are modelled from them.",
    ]
    return "\n".join(lines) + "\n"
