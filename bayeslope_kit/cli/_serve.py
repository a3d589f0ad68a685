"""`bayeslope dashboard` and `bayeslope lab`: the two commands that start a server."""

from __future__ import annotations

import argparse
from pathlib import Path


def register(commands: argparse._SubParsersAction) -> None:
    dashboard = commands.add_parser(
        "dashboard",
        help="open the dashboard in a browser",
        description="Compare the three designs in a browser. Ctrl-C stops the server.",
    )
    dashboard.add_argument(
        "--data",
        metavar="PATH_OR_NAME",
        help="start on a folder of labelled records, or on a dataset that is on this computer "
        "(bayeslope fetch --help names them); a folder of that name wins",
    )
    dashboard.add_argument(
        "--fs", type=float, metavar="HZ", help="their sampling rate, if the files do not state it"
    )
    dashboard.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="listen here instead of on this computer only; the page has no password",
    )
    _add_server_options(dashboard)
    dashboard.set_defaults(run=_dashboard)

    lab = commands.add_parser(
        "lab",
        help="work through the lessons in JupyterLab",
        description="Open your own copy of the lessons in JupyterLab. Ctrl-C stops the server.",
    )
    lab.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("bayeslope-lessons"),
        metavar="DIR",
        help="where your copy is kept, made if missing (default: %(default)s)",
    )
    lab.add_argument(
        "--hub",
        action="store_true",
        help="be a student's server under JupyterHub; hands out no solutions",
    )
    _add_server_options(lab)
    lab.set_defaults(run=_lab)


def _add_server_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=_port, metavar="N", help="use exactly this port (default: find a free one)"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"a port is a number from 0 to 65535, not {text!r}")
    return int(text)


def _dashboard(args: argparse.Namespace) -> int:
    from bayeslope_kit.launch import serve_dashboard

    serve_dashboard(args.data, args.fs, args.host, args.port, open_browser=not args.no_browser)
    return 0


def _lab(args: argparse.Namespace) -> int:
    from bayeslope_kit.launch import serve_lab, serve_under_hub

    if args.hub:
        serve_under_hub(args.folder)
    else:
        serve_lab(args.folder, args.port, open_browser=not args.no_browser)
    return 0
