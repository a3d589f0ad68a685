"""Voilà, set up to serve one notebook quickly and nothing else."""

from __future__ import annotations

import asyncio
import logging
import mimetypes
import signal
import socket
import sys
import tempfile
import threading
import time
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

import tornado.web
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila.app import Voila
from voila.static_file_handler import AllowListFileHandler
from voila.tornado.handler import TornadoVoilaHandler

from bayeslope_kit.launch._kernel import OwnKernel, encryption
from bayeslope_kit.launch._server import MAX_MESSAGE_BYTES

#: Kernels that have already run the notebook and wait for a visitor.
POOL_SIZE = 3
#: Heating the next kernel at once would take a core from the page that is still loading.
REFILL_DELAY_S = 2.0
#: How long a kernel waits for its page to come back, and for a slow page's first connection.
RECONNECT_S = 20.0
FIRST_CONNECTION_S = 120.0

_OPEN_FILES = 10_240  # the most that every macOS grants
_FILE_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class PageConnection(ZMQChannelsWebsocketConnection):
    """A page's line to its kernel, which `PageKernels` knows of while it is open."""

    def connect(self) -> Any:
        self.multi_kernel_manager.pages.add(self)
        return super().connect()

    def disconnect(self) -> Any:
        self.multi_kernel_manager.pages.discard(self)
        return super().disconnect()


class PageKernels(AsyncMappingKernelManager):
    """Kernels that live as long as their page is open.

    Jupyter's own culler counts from a kernel's last activity. A preheated kernel has been idle
    for long when its visitor arrives, so it could be culled before the page has connected.
    """

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._deadlines: dict[str, float] = {}
        self.pages: set[PageConnection] = set()

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)
        if kernel_id in self:
            self._deadlines[kernel_id] = time.monotonic() + RECONNECT_S

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        """Called every few seconds for each kernel that has left the pool."""
        now = time.monotonic()
        deadline = self._deadlines.setdefault(kernel_id, now + FIRST_CONNECTION_S)
        pages = [page for page in self.pages if page.kernel_id == kernel_id]
        abandoned = now > deadline and not pages
        kernel: Any = self.get_kernel(kernel_id)
        if abandoned or (kernel.has_kernel and not await kernel.is_alive()):
            # Closing its connection is how a page learns that its kernel has died.
            for page in pages:
                page.websocket_handler.close()
            await self.shutdown_kernel(kernel_id, now=True)

    def remove_kernel(self, kernel_id: str) -> Any:
        self._deadlines.pop(kernel_id, None)
        return super().remove_kernel(kernel_id)


def serve(
    notebook: Path, sockets: list[socket.socket], url: str, *, private: bool, open_browser: bool
) -> None:
    """Serve `notebook` on sockets that already listen, until a signal to stop."""
    _mend_file_types()
    _allow_more_open_files()
    voila = Voila(config=_config(), notebook_path=str(notebook), port=sockets[0].getsockname()[1])
    voila.initialize([])
    with tempfile.TemporaryDirectory(prefix="bayeslope-", ignore_cleanup_errors=True) as folder:
        voila.connection_dir = folder
        asyncio.run(_run(voila, sockets, url, private, open_browser))


def _mend_file_types() -> None:
    """Windows' registry may call a script plain text, and a browser then refuses to run it."""
    for suffix, kind in _FILE_TYPES.items():
        mimetypes.add_type(kind, suffix)


def _allow_more_open_files() -> None:
    """A page takes about twenty, and macOS starts a program with a limit of 256."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(_OPEN_FILES, hard)
        if 0 <= soft < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def _config() -> Config:
    config = Config()
    config.Voila.config_file_paths = []  # a voila.json in the current folder is not about us
    config.Voila.log_level = logging.ERROR
    config.Voila.kernel_websocket_connection_class = PageConnection
    config.VoilaConfiguration.template = "bayeslope"
    config.VoilaConfiguration.allow_template_override = "NO"
    config.VoilaConfiguration.allow_theme_override = "NO"
    config.VoilaConfiguration.preheat_kernel = True
    config.VoilaConfiguration.default_pool_size = POOL_SIZE
    config.VoilaConfiguration.multi_kernel_manager_class = PageKernels
    config.VoilaConfiguration.kernel_spec_manager_class = OwnKernel
    config.MappingKernelManager.update(encryption())
    config.VoilaKernelManager.fill_delay = REFILL_DELAY_S
    config.VoilaExecutor.cell_error_instruction = "The terminal that started it has the details."
    config.MappingKernelManager.cull_idle_timeout = int(RECONNECT_S)  # turns the culler on
    config.MappingKernelManager.cull_interval = 2
    config.MappingKernelManager.buffer_offline_messages = False
    config.ZMQChannelsWebsocketConnection.limit_rate = False  # a drag sends many pictures
    config.KernelManager.autorestart = False  # a new kernel would not have the page's widgets
    config.NotebookNotary.db_file = ":memory:"
    config.NotebookNotary.secret = b"the dashboard has no saved outputs to trust"
    return config


def _application(voila: Voila, private: bool) -> tornado.web.Application:
    settings = voila.init_settings() | {
        "websocket_max_message_size": MAX_MESSAGE_BYTES,
        "allow_remote_access": not private,  # if false, the Host header must name this computer
        "log_function": lambda handler: None,
    }
    routes: list[Any] = [
        # Voilà would redirect any other path to the files beside the notebook.
        ("/()", *route[1:]) if route[1] is TornadoVoilaHandler else route
        for route in voila.init_handlers()
        if route[1] is not AllowListFileHandler
    ]
    return tornado.web.Application(routes, **settings)


async def _run(
    voila: Voila, sockets: list[socket.socket], url: str, private: bool, open_browser: bool
) -> None:
    stop = _stop_on_signal()
    voila.app = _application(voila, private)
    server = HTTPServer(voila.app, max_buffer_size=MAX_MESSAGE_BYTES)
    server.add_sockets(sockets)
    print(f"The dashboard is at {url} (Ctrl-C stops it).", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    announcement = asyncio.create_task(_announce_when_heated(voila.kernel_manager))
    await stop.wait()
    announcement.cancel()
    server.stop()
    # The kernels hold nothing to save, so the caller kills them. What was cut short may grumble.
    logging.disable()
    print("\nStopped.", flush=True)


def _stop_on_signal() -> asyncio.Event:
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number is not None and not (name == "SIGHUP" and _is_ignored(number)):  # nohup
            signal.signal(
                number, lambda *_: loop.is_closed() or loop.call_soon_threadsafe(stop.set)
            )
    return stop


def _is_ignored(number: int) -> bool:
    return signal.getsignal(number) is signal.SIG_IGN


async def _announce_when_heated(kernels: Any) -> None:
    # Voilà has no public way to ask this, which is why pyproject.toml bounds its version.
    for starting in [each for pool in kernels._pools.values() for each in pool]:
        await (await starting)["task"]
    print("Ready.", flush=True)
