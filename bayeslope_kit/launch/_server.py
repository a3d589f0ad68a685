"""What the dashboard's server and JupyterLab's have in common."""

from __future__ import annotations

import errno
import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from bayeslope_kit.launch._files import JUPYTER_FILES
from bayeslope_kit.recording import InputError

#: An upload is one websocket message, and Tornado drops a message over its limit without a word.
#: Ten times the 50 MB that the upload panel accepts lets the panel explain why it refuses a file.
MAX_MESSAGE_BYTES = 512 * 2**20

_PORTS_TO_TRY = 20


def prepare_jupyter() -> None:
    """Put the kit's template and settings ahead of the user's, for this process."""
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [str(JUPYTER_FILES), os.getenv(name)]))
    if data := os.getenv("BAYESLOPE_DATA"):  # kernels start in another folder
        os.environ["BAYESLOPE_DATA"] = str(Path(data).expanduser().absolute())
    # Tornado warns about Jupyter's own ping settings, which a user can do nothing about.
    logging.getLogger("tornado.general").setLevel(logging.ERROR)


def bind(host: str, port: int | None, usual_port: int) -> list[socket.socket]:
    """Listen on exactly `port` or, if that is None, on the first free port from the usual one."""
    from tornado.netutil import bind_sockets

    # Windows reports a port that the system has reserved as a matter of permission.
    taken = (errno.EADDRINUSE, errno.EACCES)
    candidates = [*range(usual_port, usual_port + _PORTS_TO_TRY), 0] if port is None else [port]
    for candidate in candidates:
        try:
            return bind_sockets(candidate, host)
        except (OSError, UnicodeError) as error:
            if getattr(error, "errno", None) not in taken:
                raise InputError(
                    f"Cannot listen on {host!r}: give --host an address of this computer."
                ) from None
    raise InputError(
        f"Port {port} is in use or reserved: choose another, or leave out --port to get a free one."
    )


def compile_detectors() -> None:
    """Fill numba's cache once, so that each notebook kernel only has to load it."""
    from bayeslope_kit.datasets import simulate
    from bayeslope_kit.detection import PRESETS, detect
    from bayeslope_kit.evaluation import score

    recording = simulate(10, fs=360)  # not 250 Hz, so that the resampler is compiled too
    for preset in PRESETS:
        score(detect(recording.signal, 360, preset=preset).peaks, recording.beats, 360)


@contextmanager
def no_process_left() -> Iterator[None]:
    """Kill what the server did not: a kernel that was still starting when it stopped."""
    before = set(psutil.Process().children(recursive=True))
    try:
        yield
    finally:
        children = set(psutil.Process().children(recursive=True)) - before
        for child in children:
            with suppress(psutil.Error):
                child.kill()
        psutil.wait_procs(children, timeout=5)
