"""Run a handed-in notebook in a process of its own, a statement at a time.

Top-level statements are the unit, rather than cells, because a student often calls a function
in the cell that defines it: if the call hangs, the definition must not be lost with it.
"""

from __future__ import annotations

import ast
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from tqdm import tqdm

from bayeslope_kit.course.checking import Verdict, all_exercises, assess

_START_TIMEOUT_S = 120
_WARM_UP_TIMEOUT_S = 900


class LostError(Exception):
    """The process hung or died, and has taken the notebook's variables with it."""


class Runner:
    """A Python process for a student's code, which is replaced when it is lost."""

    def __init__(self, timeout_s: float) -> None:
        self._timeout_s = timeout_s
        self._process: Any = None
        self._closed = False

    def open(self, folder: Path) -> None:
        """Start afresh, as a new kernel in `folder` would."""
        if self._closed:
            raise InterruptedError("Grading was stopped.")
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            self._pipe, far_end = context.Pipe()
            process = context.Process(target=_serve, args=[far_end])
            process.start()
            self._process = process
            far_end.close()
        try:
            self._ask(_open, folder, _START_TIMEOUT_S)
        except LostError:
            raise ChildProcessError("Python could not be started to run the notebooks.") from None

    def warm_up(self, name: str) -> None:
        """Do an exercise's slow first-time work, which is not the student's to pay for."""
        try:
            self._ask(_warm_up, name, _WARM_UP_TIMEOUT_S)
        except LostError:
            raise ChildProcessError(f"The check of {name} could not be prepared.") from None

    def run(self, statement: str) -> str:
        """Run a statement. Return the name of the exception that it raised, if it did."""
        return self._ask(_run, statement, self._timeout_s)

    def assess(self, name: str) -> Verdict | None:
        """The verdict on the notebook's answer to an exercise, if it has one."""
        return self._ask(_assess, name, self._timeout_s)

    def close(self) -> None:
        """End the process for good. Another thread may call this to stop the work."""
        self._closed = True
        self._kill()

    def _ask(self, task: Callable[[Any], Any], argument: Any, timeout_s: float) -> Any:
        try:
            self._pipe.send((task, argument))
            if self._pipe.poll(timeout_s):
                return self._pipe.recv()
            reason = f"took more than {timeout_s:g} s"
        except (EOFError, OSError):
            reason = "ended Python"
        self._kill()
        raise LostError(reason)

    def _kill(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        with suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.kill()
        process.join()


# The rest runs in the other process.


def _serve(pipe: Any) -> None:
    os.environ["MPLBACKEND"] = "agg"
    _silence()
    tqdm.set_lock(threading.RLock())  # its own is a semaphore, which a killed process would leak
    sys.path.append("")  # a student's own modules lie beside the notebook
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    while True:
        task, argument = pipe.recv()
        pipe.send(task(argument))


def _silence() -> None:
    """Send what Python, C libraries and child processes print to nowhere."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    # On Windows the old streams talk to the console itself, and fail once it is taken from them.
    sys.stdin = os.fdopen(0, encoding="utf-8", closefd=False)
    sys.stdout = sys.stderr = os.fdopen(nowhere, "w", encoding="utf-8", errors="replace")


def _exit_with_parent() -> None:
    """An endless loop must not outlive a grader that was killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _shell() -> Any:
    """IPython, so that `%time` and `display` mean what they do in a notebook."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    class Headless(InteractiveShell):
        def enable_matplotlib(self, gui: Any = None) -> tuple[None, str]:
            return None, "agg"

    if InteractiveShell.initialized():
        return InteractiveShell.instance()
    return Headless.instance(config=Config(HistoryManager={"enabled": False}))


def _open(folder: Path) -> str:
    os.chdir(folder)
    _shell().reset()
    all_exercises()  # slow imports are not charged to the student's time
    return ""


def _warm_up(name: str) -> str:
    if exercise := all_exercises().get(name):
        exercise.warm_up()
    return ""


def _run(statement: str) -> str:
    names = _shell().user_ns
    try:
        if not _only_shows_the_kit(statement, names):
            exec(statement, names)
    except BaseException as error:
        return type(error).__name__
    return ""


def _only_shows_the_kit(statement: str, names: dict[str, Any]) -> bool:
    """Whether this is a bare call such as a panel or a check: slow, and of no use to an answer."""
    node: Any = ast.parse(statement).body[0]
    if not isinstance(node, ast.Expr):
        return False
    while isinstance(node, ast.Expr | ast.Attribute | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    root = names.get(node.id) if isinstance(node, ast.Name) else None
    origin = getattr(root, "__module__", None) or getattr(root, "__name__", "")
    return origin.partition(".")[0] == "bayeslope_kit"


def _assess(name: str) -> Verdict | None:
    function = _shell().user_ns.get(name)
    return assess(all_exercises()[name], function) if callable(function) else None
