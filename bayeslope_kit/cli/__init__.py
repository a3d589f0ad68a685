"""The `bayeslope` command.

Each command is a module here with `register(commands)`, which adds its parser and sets `run` to
a function from the parsed arguments to the exit status. Heavy imports go inside that function,
so that `--help` is instant.
"""

from __future__ import annotations

import argparse
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module, metadata

from bayeslope_kit.recording import InputError, worded

__all__ = ["main"]

# What a shell reports for a program ended by SIGINT and by SIGPIPE.
_INTERRUPTED = 130
_BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    _never_fail_to_print()
    try:
        parser = _parser()
        args = parser.parse_args(argv)
        if "run" not in args:
            parser.print_help()
            return 0
        status = args.run(args)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python flushes again on exit: send that away.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except (InputError, OSError) as error:
        print(f"bayeslope: {_sentence(error)}", file=sys.stderr)
        return 1
    return int(status)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bayeslope",
        description="Learn and explore adaptive R-peak detection on wearable ECG.",
        epilog="Start with `bayeslope dashboard` for a tour, or `bayeslope lab` for the course.",
    )
    version = metadata.version("bayeslope-kit")
    parser.add_argument("--version", action="version", version=f"bayeslope {version}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for found in pkgutil.iter_modules(__path__):
        module = import_module(f"{__name__}.{found.name}")
        if hasattr(module, "register"):
            module.register(commands)
    return parser


def _never_fail_to_print() -> None:
    """Let µ, ₂ or a file's name come out as `?` where the console's code page lacks it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _sentence(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}" if error.filename else f"{error.strerror}."
    return worded(error, "with --{}") if isinstance(error, InputError) else str(error)
