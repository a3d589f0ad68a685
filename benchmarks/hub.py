"""A class on a real JupyterHub on loopback: response times, memory and the sizing that follows.

    python benchmarks/hub.py [--students 30] [--lesson 3]

Needs Linux, the `hub` and `test` extras, `configurable-http-proxy` from npm on PATH, and half a
gigabyte of memory a student. The hub runs docs/jupyterhub_config.py, except that passwords are not
checked against the system's and students share one account. Each home starts with the compiled
detectors, as docs/jupyterhub.md advises. Students have no browsers, which would take the cores.
"""

import argparse
import math
import os
import secrets
import shutil
import socket
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import browser_driver as drive
import nbformat
import numpy as np
import psutil
from hub_student import Student

from bayeslope_kit.detection._jit import _cache_folder
from bayeslope_kit.launch._files import START_NOTEBOOK
from bayeslope_kit.launch._server import compile_detectors

CONFIG = Path(__file__).resolve().parents[1] / "docs" / "jupyterhub_config.py"
PASSWORD = secrets.token_hex()
MOVES, SECONDS_PER_MOVE = 10, 10
OPEN_LESSONS, HEADROOM = 2, 1.25  # what the sizing allows each student, beside the dashboard
UPLOAD_BYTES = 50 * 2**20
UPLOAD_PAGE = """
import ipywidgets as w
upload, label = w.FileUpload(), w.Label()
upload.observe(lambda _: setattr(label, "value", f"got {len(upload.value[0].content)}"), "value")
w.VBox([upload, label])
"""


@contextmanager
def hub(folder):
    with ExitStack() as stack:
        free = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        public, api, proxy = (f"http://127.0.0.1:{each.getsockname()[1]}" for each in free)
    command = [
        *(sys.executable, "-m", "jupyterhub", "-f", CONFIG),
        f"--JupyterHub.bind_url={public}",
        f"--JupyterHub.hub_bind_url={api}",
        f"--ConfigurableHTTPProxy.api_url={proxy}",
        "--JupyterHub.authenticator_class=dummy",
        f"--DummyAuthenticator.password={PASSWORD}",
        "--Authenticator.allow_all=True",
        "--JupyterHub.spawner_class=simple",
        "--Spawner.env_keep=PYTHONPATH",  # the students run the same code as this script
        f"--SimpleLocalProcessSpawner.home_dir_template={folder}/{{username}}",
    ]
    with drive.running(command, cwd=folder) as server:
        server.wait_for("JupyterHub is now running")
        server.url = public
        try:
            yield server
        except Exception:
            print(server.output[-5000:], file=sys.stderr)
            raise


def make_home(home):
    compiled = _cache_folder()
    shutil.copytree(compiled, home / ".cache/bayeslope-kit" / compiled.name)
    if os.geteuid() == 0:  # in a container, the account that the students share is root
        (home / ".jupyter").mkdir()
        settings = home / ".jupyter" / "jupyter_server_config.json"
        settings.write_text('{"ServerApp": {"allow_root": true}}', encoding="utf-8")


def usage(server):
    """MB in use by the hub itself and by all students, and the CPU seconds of both so far."""
    hub_mb = students_mb = cpu_s = 0
    for process in [server.process, *server.process.children(recursive=True)]:
        with suppress(psutil.Error):
            mb = process.memory_full_info().pss / 1e6  # shared libraries count once
            cpu_s += sum(process.cpu_times()[:4])
            if "JUPYTERHUB_USER" in process.environ():
                students_mb += mb
            else:
                hub_mb += mb
    return hub_mb, students_mb, cpu_s


class Step(NamedTuple):
    seconds: np.ndarray
    cpu_s: float  #: the server's, for each time that a student did it
    student_mb: float


def together(server, students, action):
    """All the students take a step at the same moment. One who is stuck ends the benchmark."""

    def timed(student):
        start = time.perf_counter()
        return action(student) or [time.perf_counter() - start]

    cpu_before_s = usage(server)[2]
    with ThreadPoolExecutor(len(students)) as pool:
        seconds = np.concatenate(list(pool.map(timed, students)))
    _, students_mb, cpu_s = usage(server)
    return Step(seconds, (cpu_s - cpu_before_s) / len(seconds), students_mb / len(students))


def teach(server, students, lesson):
    notebooks = {}

    def log_in(student):
        student.log_in(PASSWORD)
        notebooks[student, "start"] = student.open(START_NOTEBOOK)

    def run(student):
        notebooks[student] = student.open(lesson)
        notebooks[student].run_all()

    def move(student):
        random, seconds = np.random.default_rng(students.index(student)), []
        for _ in range(MOVES):
            time.sleep(random.uniform(0, 2 * SECONDS_PER_MOVE))
            seconds.append(notebooks[student].move(random.integers(1000)))
        return seconds

    actions = {
        "First login, to the start notebook's kernel": log_in,
        f"Open lesson {int(lesson[:2])} and run all of it": run,
        "Slider to picture": move,
    }
    return {name: together(server, students, action) for name, action in actions.items()}


def check_in_a_browser(server, name, work):
    """One student in Chromium tries what the page on hubs promises. Returns the dashboard's MB."""
    assert not (work.parent / "solutions").exists()
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(UPLOAD_PAGE)]), work)
    saved, upload = work.read_bytes(), work.with_name("upload.bin")
    upload.write_bytes(os.urandom(UPLOAD_BYTES))
    with drive.chromium() as browser, drive.visit(browser) as page:
        page.goto(f"{server.url}/hub/login")
        page.fill("#username_input", name)
        page.fill("#password_input", PASSWORD)
        page.click("#login_submit")
        drive.wait_for_kernel(page)

        before_mb = usage(server)[1]
        drive.first_picture_s(page, f"{server.url}/hub/user-redirect/voila/render/dashboard.ipynb")
        dashboard_mb = usage(server)[1] - before_mb

        page.goto(f"{server.url}/user/{name}/voila/render/{work.name}")
        drive.upload(page, page.locator(".widget-upload"), upload)
        page.get_by_text(f"got {UPLOAD_BYTES}").wait_for()

        page.goto(f"{server.url}/hub/home", wait_until="networkidle")
        page.click("#stop")
        page.locator("#stop").wait_for(state="hidden")
        page.goto(f"{server.url}/hub/spawn")
        drive.wait_for_kernel(page)
    assert work.read_bytes() == saved
    return dashboard_mb


def report(steps, students, hub_mb, dashboard_mb):
    print(f"{students} students at once on {os.cpu_count()} cores; none stuck.\n")
    print("| step | median (s) | 95 % (s) | slowest (s) | server CPU each (s) | memory each (MB) |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, (seconds, cpu_s, mb) in steps.items():
        waits = " | ".join(f"{s:.2f}" for s in np.percentile(seconds, [50, 95, 100]))
        print(f"| {name} | {waits} | {cpu_s:.2f} | {mb:.0f} |")

    login, _, moves = steps.values()
    lesson_mb = moves.student_mb - login.student_mb
    student_mb = login.student_mb + OPEN_LESSONS * lesson_mb + dashboard_mb
    print(
        f"\nExtrapolated, not measured. Memory: the hub's {hub_mb:.0f} MB, and {student_mb:.0f} MB "
        f"a student for {OPEN_LESSONS} lessons and the dashboard ({dashboard_mb:.0f} MB). Cores: "
        f"enough for everyone to log in within a minute. Plus {HEADROOM - 1:.0%} for both.\n"
    )
    print("| students | memory (GB) | cores |\n|--:|--:|--:|")
    for size in (30, 300):
        memory_gb = HEADROOM * (hub_mb + size * student_mb) / 1000
        print(
            f"| {size} | {math.ceil(memory_gb)} | {math.ceil(HEADROOM * size * login.cpu_s / 60)} |"
        )
    print(
        "\nChecked in Chromium: no solutions handed out, no request to another host, a 50 MB "
        "upload arrives through the proxy, and a second login keeps a changed lesson."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=30)
    parser.add_argument("--lesson", type=int, default=3)
    args = parser.parse_args()
    if not shutil.which("configurable-http-proxy"):
        raise SystemExit("JupyterHub needs its proxy: npm install -g configurable-http-proxy")
    (lesson,) = CONFIG.parents[1].glob(f"notebooks/{args.lesson:02}_*.ipynb")
    compile_detectors()
    with tempfile.TemporaryDirectory() as folder, hub(folder) as server:
        students = [Student(server.url, f"student{n}") for n in range(args.students)]
        for student in students:
            make_home(Path(folder, student.name))
        steps = teach(server, students, lesson.name)
        hub_mb, name = usage(server)[0], students[0].name
        work = Path(folder, name, "bayeslope-lessons", lesson.name)
        report(steps, len(students), hub_mb, check_in_a_browser(server, name, work))


if __name__ == "__main__":
    main()
