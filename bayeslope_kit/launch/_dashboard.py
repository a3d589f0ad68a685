"""Start the dashboard: check the request, then hand over to Voilà."""

from __future__ import annotations

import ipaddress
import os
import socket
import sys
from contextlib import ExitStack
from pathlib import Path

from bayeslope_kit.launch import _files
from bayeslope_kit.launch._server import bind, compile_detectors, no_process_left, prepare_jupyter
from bayeslope_kit.recording import InputError

_USUAL_PORT = 8866


def serve_dashboard(
    data: str | Path | None, fs: float | None, host: str, port: int | None, *, open_browser: bool
) -> None:
    """Serve the dashboard until Ctrl-C."""
    if not host.strip():  # a socket would take this for every address
        raise InputError("--host is empty: give an address, or leave it out.")
    _choose_data(data, fs)
    with ExitStack() as stack:
        sockets = [stack.enter_context(each) for each in bind(host, port, _USUAL_PORT)]
        private = all(ipaddress.ip_address(each.getsockname()[0]).is_loopback for each in sockets)
        if not private:
            print(exposure_warning(host), file=sys.stderr)
        compile_detectors()
        prepare_jupyter()
        from bayeslope_kit.launch._voila import serve

        stack.enter_context(no_process_left())
        notebook = _files.NOTEBOOKS / _files.DASHBOARD_NOTEBOOK
        serve(notebook, sockets, _url(sockets[0]), private=private, open_browser=open_browser)


def exposure_warning(host: str) -> str:
    return (
        f"Warning: listening on {host}, without a password or encryption. Anyone who can reach "
        "this computer can see the recordings, upload files and use up its memory."
    )


def _choose_data(data: str | Path | None, fs: float | None) -> None:
    """Tell the notebook which cohort to show, once it is known to be readable."""
    if data is None and fs is not None:
        raise InputError("--fs is the rate of the records in --data: give both, or neither.")
    if data is not None:
        from bayeslope_kit.datasets import open_cohort, source_of

        source = source_of(open_cohort(data, fs))
        # The notebook runs in another folder, so it gets a set's name or a whole path.
        data = source.name if source else Path(data).expanduser().resolve()
    for name, value in {"DATA": data, "FS": fs}.items():
        os.environ.pop(f"BAYESLOPE_DASHBOARD_{name}", None)
        if value is not None:
            os.environ[f"BAYESLOPE_DASHBOARD_{name}"] = str(value)


def _url(listening: socket.socket) -> str:
    host, port = listening.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:  # every address: no browser can open that
        host = "::1" if ":" in host else "127.0.0.1"
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
