"""`bayeslope firmware`: the C source, to take to a real board."""

from __future__ import annotations

import argparse
from pathlib import Path

from bayeslope_kit.recording import InputError


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "firmware",
        help="write the detector's C source, for a real board",
        description="Write the detector in C, a self-test with vectors from simulated ECG, and a "
        "short guide. No file is ever replaced.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if missing")
    parser.set_defaults(run=_write)


def _write(args: argparse.Namespace) -> int:
    from bayeslope_kit.firmware import board_files
    from bayeslope_kit.io import write_file

    if args.folder.exists() and not args.folder.is_dir():
        raise InputError(f"{args.folder} is a file: name a folder.")
    files = {args.folder / name: text.encode() for name, text in board_files().items()}
    there = [path for path in files if path.exists() or path.is_symlink()]
    # Keeping an edited file among fresh ones could give a mixture that does not build.
    differing = [p.name for p in there if not (p.is_file() and p.read_bytes() == files[p])]
    if differing:
        raise InputError(
            f"{args.folder} already has its own {', '.join(differing)}, so nothing was written: "
            "name another folder."
        )
    args.folder.mkdir(parents=True, exist_ok=True)
    for path in files.keys() - there:
        write_file(path, files[path])
    print(f"The firmware's {len(files)} files are in {args.folder}. Start with README.md.")
    return 0
