"""Start JupyterLab on a student's own copy of the lessons."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import tempfile
import threading
from pathlib import Path

from bayeslope_kit.detection import is_compiled
from bayeslope_kit.launch._files import START_NOTEBOOK
from bayeslope_kit.launch._hand_out import hand_out, has_solutions
from bayeslope_kit.launch._server import (
    MAX_MESSAGE_BYTES,
    bind,
    compile_detectors,
    no_process_left,
    prepare_jupyter,
)
from bayeslope_kit.recording import InputError

_USUAL_PORT = 8888
_LOOPBACK = "127.0.0.1"
_HUB_NICENESS = 10
_HUB_IDLE_S = 1800  # a shared machine needs back the memory of students who have left


def serve_lab(folder: Path, port: int | None, *, open_browser: bool) -> None:
    """Serve JupyterLab on this computer until Ctrl-C."""
    with bind(_LOOPBACK, port, _USUAL_PORT)[0] as free:
        port = free.getsockname()[1]
    # A copy that a teacher handed out without solutions stays without them.
    is_new = not any(folder.glob("[0-9][0-9]_*.ipynb"))
    hand_out(folder, solutions=is_new and has_solutions())
    prepare_jupyter()
    from jupyterlab.labapp import LabApp

    options = [
        f"--ServerApp.ip={_LOOPBACK}",
        f"--ServerApp.port={port}",
        f"--ServerApp.open_browser={open_browser}",
        f"--LabApp.open_browser={open_browser}",
        "--ServerApp.answer_yes=True",
        "--ServerApp.allow_root=True",  # usual in a container; the token still guards it
        "--ServerApp.log_level=ERROR",
    ]
    with no_process_left():
        _compile_meanwhile()
        server = LabApp.initialize_server(argv=[*_options(folder), *options])
        token = server.identity_provider.token
        url = f"http://{_LOOPBACK}:{server.port}{server.default_url}?token={token}"
        print(f"Your work is saved in {folder.resolve()}")
        message = f"The lessons are at {url} (Ctrl-C stops the server)."
        server.io_loop.add_callback(print, message, flush=True)  # once it is listening
        if signal.getsignal(signal.SIGINT) in (signal.default_int_handler, signal.SIG_IGN):
            # Jupyter handles Ctrl-C only in a Unix terminal. Started by a script, it can inherit
            # an order to ignore the signal, and would run on.
            loop = server.io_loop.asyncio_loop
            signal.signal(signal.SIGINT, lambda *_: loop.call_soon_threadsafe(loop.stop))
        server.start()


def serve_under_hub(folder: Path) -> None:
    """Be the server that JupyterHub starts for one student, running as that student."""
    if "JUPYTERHUB_SERVICE_URL" not in os.environ:
        raise InputError(
            "--hub is for JupyterHub's Spawner.cmd: leave it out on your own computer."
        )
    # When a class starts together, the hub and its proxy must still get the processor to answer.
    os.nice(_HUB_NICENESS)
    hand_out(folder, solutions=False)
    prepare_jupyter()
    from jupyterhub.singleuser import main

    sys.argv[1:] = [
        *_options(folder),
        f"--MappingKernelManager.cull_idle_timeout={_HUB_IDLE_S}",  # not while its page is open
        f"--ServerApp.shutdown_no_activity_timeout={_HUB_IDLE_S}",
        # Jupyter picks a kernel's ports seconds before the kernel takes them. Another student's
        # server can pick the same, and then that kernel never starts. Sockets that are files
        # cannot clash, but their path must be short, which a home folder's need not be.
        "--KernelManager.transport=ipc",
    ]
    with tempfile.TemporaryDirectory(prefix="bk-") as sockets, no_process_left():
        os.environ["JUPYTER_RUNTIME_DIR"] = sockets
        _compile_meanwhile()
        main()


def _compile_meanwhile() -> None:
    """Compile the detectors while the student reads the start notebook."""
    if is_compiled():  # a second Python for nothing is felt when a whole class logs in
        return
    process = multiprocessing.get_context("spawn").Process(target=compile_detectors, daemon=True)
    process.start()
    threading.Thread(target=process.join, daemon=True).start()  # or it would stay as a zombie


def _options(folder: Path) -> list[str]:
    from bayeslope_kit.launch._kernel import OwnKernel, encryption

    start_page = f"/lab/tree/{START_NOTEBOOK}"
    return [
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--ServerApp.default_url={start_page}",
        f"--LabApp.default_url={start_page}",
        f"--ServerApp.tornado_settings={ {'websocket_max_message_size': MAX_MESSAGE_BYTES} }",
        f"--ServerApp.max_buffer_size={MAX_MESSAGE_BYTES}",
        f"--ServerApp.kernel_spec_manager_class={OwnKernel.__module__}.{OwnKernel.__name__}",
        *(f"--MappingKernelManager.{name}={value}" for name, value in encryption().items()),
        # Nothing asks the internet for news, updates or extensions.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
