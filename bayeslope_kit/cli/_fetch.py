"""`bayeslope fetch`: download a published set of labelled ECG."""

from __future__ import annotations

import argparse
import sys
import warnings
from typing import Any


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "fetch",
        help="download real, labelled recordings",
        description="Download a published set of labelled ECG, for `compare NAME`, the dashboard "
        "and the lessons. Run it again to continue an interrupted download. The variable "
        "BAYESLOPE_DATA chooses the folder, and BAYESLOPE_MIRROR a mirror of all the sets.",
    )
    parser.add_argument(
        "name",
        nargs="?",
        default="exercise",
        metavar="NAME",
        help="exercise (the paper's dataset, and the default), mitdb, nstdb, wrist or stdb",
    )
    parser.add_argument(
        "--from", dest="mirror", metavar="URL", help="a mirror of that one set's folder"
    )
    parser.add_argument(
        "--list", action="store_true", help="describe the sets, and download nothing"
    )
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    from bayeslope_kit import datasets
    from bayeslope_kit.recording import counted

    if args.list:
        for source in datasets.DATASETS.values():
            state = "on this computer" if source.present else "not fetched"
            print(f"{source.name} ({state})\n{datasets.description(source)}\n")
        return 0
    source = datasets.source_named(args.name)
    already = datasets.is_whole(source)
    if already:
        print(datasets.description(source))
    with warnings.catch_warnings(action="ignore"):  # they are among the notes below
        cohort = datasets.fetch(source.name, args.mirror)
    for note in cohort.notes:
        print(note, file=sys.stderr)
    count = counted(len(cohort), "recording")
    if source.name == "exercise":
        count = f"{len(cohort)} segments of {len(cohort.subjects)} subjects (the default cohort)"
    print(
        f"{count}, {'already' if already else 'now'} in {source.place or 'the kit'}.\n"
        f"Next: bayeslope compare {source.name}, or bayeslope dashboard --data {source.name}"
    )
    return 0
