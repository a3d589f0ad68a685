"""A class on a real JupyterHub on loopback: response times, memory and the sizing that follows.

    python benchmarks/hub.py [--students 10]

Needs Linux, the `hub` and `test` extras, and `configurable-http-proxy` from npm on PATH. The hub
runs docs/jupyterhub_config.py, except that logins are not checked and students share one account.
Each home starts with the compiled detectors, as docs/jupyterhub.md advises.
"""

import argparse
import math
import os
import secrets
import shutil
import socket
import sys
import tempfile
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from statistics import median

import browser_driver as drive
import nbformat
import psutil
from playwright.sync_api import TimeoutError as NotReadyError

from bayeslope_kit.detection._jit import _cache_folder
from bayeslope_kit.launch._server import compile_detectors

CONFIG = Path(__file__).resolve().parents[1] / "docs" / "jupyterhub_config.py"
PASSWORD = secrets.token_hex()
PATIENCE_S, RELOAD_AFTER_S = 900, 60
MOVES, SECONDS_PER_MOVE = 10, 2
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


def usage(server):
    """MB in use by the hub itself and by all students, and the students' CPU seconds so far."""
    for process in server.process.children(recursive=True):
        with suppress(psutil.Error):  # students read the start notebook while the detectors compile
            if "--multiprocessing-fork" in process.cmdline():
                process.wait(PATIENCE_S)
    hub_mb = students_mb = cpu_s = 0
    for process in [server.process, *server.process.children(recursive=True)]:
        with suppress(psutil.Error):
            mb = process.memory_full_info().pss / 1e6  # shared libraries count once
            if "JUPYTERHUB_USER" in process.environ():
                students_mb += mb
                cpu_s += sum(process.cpu_times()[:4])
            else:
                hub_mb += mb
    return hub_mb, students_mb, cpu_s


class Lab:
    """Students who take each step at the same moment, each in a browser of their own."""

    def __init__(self, server, folder, students, lesson):
        self.server, self.folder, self.students, self.lesson = server, folder, students, lesson
        self.seconds = defaultdict(list)
        self.usage, self.reloads = [], []
        self.together = threading.Barrier(students, lambda: self.usage.append(usage(server)))

    @contextmanager
    def step(self, name):
        start = time.perf_counter()
        yield
        self.seconds[name].append(time.perf_counter() - start)
        print(f"{name}: {self.seconds[name][-1]:.1f} s", file=sys.stderr)
        self.together.wait()

    def wait_for_kernel(self, page, url):
        """A student whose page hangs opens `url` again. That is counted, and is in the time."""
        for _ in range(PATIENCE_S // RELOAD_AFTER_S):
            page.set_default_timeout(RELOAD_AFTER_S * 1000)
            try:
                return drive.wait_for_kernel(page)
            except NotReadyError:
                self.reloads.append(f"{page.url[:80]}: {page.inner_text('body')[:200]!r}")
                print(f"Reloading {self.reloads[-1]}", file=sys.stderr)
            finally:
                page.set_default_timeout(PATIENCE_S * 1000)
            page.goto(url)
        raise SystemExit(f"No kernel at {url}.")

    def attend(self, number):
        try:
            with drive.chromium() as browser, drive.visit(browser) as page:
                page.context.set_default_timeout(PATIENCE_S * 1000)
                name = f"student{number}"
                self.work(page, name)
                if number == 0:
                    self.check_the_promises(page, name)
        except threading.BrokenBarrierError:
            return  # the student who failed reports why
        except BaseException:
            self.together.abort()
            raise

    def work(self, page, name):
        base = f"{self.server.url}/user/{name}"
        if os.geteuid() == 0:  # in a container, the account that the students share is root
            settings = self.folder / name / ".jupyter" / "jupyter_server_config.json"
            settings.parent.mkdir(parents=True)
            settings.write_text('{"ServerApp": {"allow_root": true}}', encoding="utf-8")
        compiled = _cache_folder()
        shutil.copytree(compiled, self.folder / name / ".cache/bayeslope-kit" / compiled.name)
        page.goto(f"{self.server.url}/hub/login")
        page.fill("#username_input", name)
        page.fill("#password_input", PASSWORD)
        self.together.wait()
        with self.step("First login, to the start notebook"):
            page.click("#login_submit")
            self.wait_for_kernel(page, f"{base}/")
        (lesson,) = (self.folder / name / "bayeslope-lessons").glob(f"{self.lesson:02}_*.ipynb")
        with self.step(f"Open lesson {self.lesson} and run all of it"):
            page.goto(f"{base}/lab/tree/{lesson.name}?reset")
            self.wait_for_kernel(page, f"{base}/lab/tree/{lesson.name}?reset")
            errors = drive.run_all_cells(page)
            assert not errors, errors
        slider = page.locator(drive.SLIDER).first
        times_ms = drive.slider_to_picture_ms(page, slider, moves=MOVES, rest_s=SECONDS_PER_MOVE)
        self.seconds["Slider to picture"] += [ms / 1000 for ms in times_ms]
        self.together.wait()
        with self.step("Dashboard, to its first picture"):
            drive.first_picture_s(page, f"{base}/voila/render/dashboard.ipynb")

    def check_the_promises(self, page, name):
        """No solutions; a 50 MB upload crosses the proxy; a second login keeps the work."""
        lessons = self.folder / name / "bayeslope-lessons"
        assert not (lessons / "solutions").exists()
        (work,) = lessons.glob(f"{self.lesson:02}_*.ipynb")
        nbformat.write(
            nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(UPLOAD_PAGE)]), work
        )
        saved = work.read_bytes()
        (self.folder / "upload.bin").write_bytes(os.urandom(UPLOAD_BYTES))
        page.goto(f"{self.server.url}/user/{name}/voila/render/{work.name}")
        drive.upload(page, page.locator(".widget-upload"), self.folder / "upload.bin")
        page.get_by_text(f"got {UPLOAD_BYTES}").wait_for()

        page.goto(f"{self.server.url}/hub/home", wait_until="networkidle")
        page.click("#stop")
        page.locator("#stop").wait_for(state="hidden")
        page.goto(f"{self.server.url}/hub/spawn")
        drive.wait_for_kernel(page)
        assert work.read_bytes() == saved


def report(lab):
    hub_mb, memory_mb, cpu_s = zip(*lab.usage, strict=True)
    _, login_mb, lesson_mb, moved_mb, dashboard_mb = (mb / lab.students for mb in memory_mb)
    step_cpu_s = [(after - before) / lab.students for before, after in pairwise(cpu_s)]
    print(
        f"{lab.students} students at once; their browsers share the hub's {os.cpu_count()} cores.\n"
    )
    print("| step | median (s) | slowest (s) | server CPU each (s) | memory each (MB) |")
    print("|---|--:|--:|--:|--:|")
    move_cpu_s = step_cpu_s[2] = step_cpu_s[2] / MOVES
    held_mb = [login_mb, lesson_mb, moved_mb, dashboard_mb]
    for (step, seconds), cpu, mb in zip(lab.seconds.items(), step_cpu_s, held_mb, strict=True):
        print(f"| {step} | {median(seconds):.2f} | {max(seconds):.2f} | {cpu:.2f} | {mb:.0f} |")

    print(f"\nPages reloaded after {RELOAD_AFTER_S} s without a kernel: {len(lab.reloads)}.")
    student_mb = dashboard_mb + (OPEN_LESSONS - 1) * (moved_mb - login_mb)
    print(
        f"\nExtrapolated, not measured. Memory: the hub's {hub_mb[-1]:.0f} MB, and "
        f"{student_mb:.0f} MB a student for {OPEN_LESSONS} lessons and the dashboard. Cores: every "
        f"student moves a slider every {SECONDS_PER_MOVE} s. Plus {HEADROOM - 1:.0%} for both.\n"
    )
    print("| students | memory (GB) | cores |\n|--:|--:|--:|")
    for students in (30, 300):
        memory_gb = HEADROOM * (hub_mb[-1] + students * student_mb) / 1000
        cores = HEADROOM * students * move_cpu_s / SECONDS_PER_MOVE
        print(f"| {students} | {math.ceil(memory_gb)} | {math.ceil(cores)} |")
    print(
        "\nChecked: no solutions handed out, no request to another host, a 50 MB upload arrives "
        "through the proxy, and a second login keeps a changed lesson."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=10)
    parser.add_argument("--lesson", type=int, default=3)
    args = parser.parse_args()
    if not shutil.which("configurable-http-proxy"):
        raise SystemExit("JupyterHub needs its proxy: npm install -g configurable-http-proxy")
    compile_detectors()
    with tempfile.TemporaryDirectory() as folder, hub(folder) as server:
        lab = Lab(server, Path(folder), args.students, args.lesson)
        with ThreadPoolExecutor(args.students) as pool:
            list(pool.map(lab.attend, range(args.students)))
    report(lab)


if __name__ == "__main__":
    main()
