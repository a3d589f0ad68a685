import os
import subprocess
import sys
from importlib import metadata

import pytest

from bayeslope_kit.cli import _lessons, main
from bayeslope_kit.recording import InputError

COMMAND = [sys.executable, "-m", "bayeslope_kit"]


def test_no_command_lists_the_commands(capsys):
    assert main([]) == 0
    listed = capsys.readouterr().out.split()
    assert {"dashboard", "lab", "lessons", "detect", "compare", "fetch", "grade"} <= set(listed)


def test_version_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "--version"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["bayeslope", metadata.version("bayeslope-kit")]
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"pandas", "matplotlib", "voila", "jupyterlab", "IPython", "wfdb"}


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (InputError("Give --fs."), 1, "bayeslope: Give --fs."),
        (PermissionError(13, "Permission denied", "a b"), 1, "bayeslope: Permission denied: a b"),
        (OSError(28, "No space left on device"), 1, "bayeslope: No space left on device."),
        (KeyboardInterrupt(), 130, "Interrupted."),
    ],
)
def test_a_failure_is_one_line(error, status, message, monkeypatch, capsys):
    def fail(args):
        raise error

    monkeypatch.setattr(_lessons, "_run", fail)
    assert main(["lessons", "unused"]) == status
    assert capsys.readouterr().err.strip() == message


@pytest.mark.parametrize("port", ["-1", "65536", "http"])
def test_a_bad_port_is_a_usage_error(port, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["dashboard", f"--port={port}"])
    assert "0 to 65535" in capsys.readouterr().err


def test_a_console_that_lacks_a_character_still_gets_the_message(tmp_path):
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "lessons", "VO₂"], cwd=tmp_path, env=env, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"VO?" in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe differently")
def test_a_closed_pipe_ends_it_quietly(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "lessons", tmp_path], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
