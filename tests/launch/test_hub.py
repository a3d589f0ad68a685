"""What a hub starts for each student. benchmarks/hub.py runs a real hub."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from jupyter_client import KernelManager
from jupyter_core.paths import jupyter_runtime_dir
from traitlets.config import KVArgParseConfigLoader, PyFileConfigLoader

from bayeslope_kit.cli import main
from bayeslope_kit.launch import _lab

CONFIG = PyFileConfigLoader("jupyterhub_config.py", str(Path(__file__).parents[2] / "docs"))
SPAWNER = CONFIG.load_config().Spawner
ARGUMENTS = SPAWNER.cmd[SPAWNER.cmd.index("bayeslope_kit") + 1 :]


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Stands in for JupyterHub's single-user server."""
    server = Mock()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "jupyterhub.singleuser", SimpleNamespace(main=server))
    monkeypatch.setattr(sys, "argv", ["bayeslope"])
    monkeypatch.setattr(os, "nice", Mock(), raising=False)
    monkeypatch.setattr(os, "environ", {**os.environ, "JUPYTERHUB_SERVICE_URL": "http://127.0.0.1"})
    monkeypatch.setattr(_lab, "_compile_meanwhile", Mock())
    return server


def test_the_documented_command_needs_a_hub(server):
    del os.environ["JUPYTERHUB_SERVICE_URL"]
    assert main(ARGUMENTS) == 1
    server.assert_not_called()


def test_a_student_gets_lessons_without_solutions_and_gives_way_to_the_hub(server, tmp_path):
    assert main(ARGUMENTS) == 0
    server.assert_called_once()
    assert (tmp_path / "bayeslope-lessons" / "00_start_here.ipynb").exists()
    assert not (tmp_path / "bayeslope-lessons" / "solutions").exists()
    assert os.nice.call_args.args[0] > 0


@pytest.mark.skipif(sys.platform != "linux", reason="hubs run on Linux")
def test_a_kernel_needs_no_port_that_another_student_could_take(server, tmp_path):
    os.environ["JUPYTER_RUNTIME_DIR"] = str(tmp_path / ("a long home " * 10))
    sockets = []

    def start_a_kernel():
        kernel = KernelManager(
            config=KVArgParseConfigLoader(sys.argv[1:]).load_config(),
            connection_file=f"{jupyter_runtime_dir()}/kernel-{'0' * 36}.json",
        )
        kernel.start_kernel()
        client = kernel.client()
        client.start_channels()
        client.wait_for_ready(120)
        sockets.extend(path for path in Path(jupyter_runtime_dir()).iterdir() if path.is_socket())
        client.stop_channels()
        kernel.shutdown_kernel(now=True)

    server.side_effect = start_a_kernel
    assert main(ARGUMENTS) == 0
    assert len(sockets) == 5
    assert not sockets[0].parent.exists()


def test_each_students_server_has_a_port_that_linux_gives_to_nobody_else():
    spawners = [SimpleNamespace(user=SimpleNamespace(id=n)) for n in range(1, 5000)]
    for spawner in spawners:
        SPAWNER.pre_spawn_hook(spawner)
    ports = {spawner.port for spawner in spawners}
    assert len(ports) == len(spawners)
    assert 1024 < min(ports) < max(ports) < 32768
