"""`bayeslope lessons`: hand out a copy of the course."""

from __future__ import annotations

import argparse
from pathlib import Path


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "lessons",
        help="copy the lessons into a folder",
        description="Copy the lessons and example recordings. Files already there are kept.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if missing")
    parser.add_argument(
        "--solutions",
        action=argparse.BooleanOptionalAction,
        default=False,
        help="include the answers to the exercises (left out unless asked for)",
    )
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    from bayeslope_kit.launch import hand_out

    copied, kept = hand_out(args.folder, solutions=args.solutions)
    answers = "with" if args.solutions else "without"
    print(f"Copied {_files(copied)} to {args.folder}, {answers} solutions.")
    if kept:
        print(f"Kept {_files(kept)} already there. For a fresh copy of one, rename it and rerun.")
    print(f'Open them with: bayeslope lab "{args.folder}"')
    return 0


def _files(paths: list[Path]) -> str:
    return "1 file" if len(paths) == 1 else f"{len(paths)} files"
