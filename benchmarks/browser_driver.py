"""Drive the real servers in Chromium. Shared by the benchmarks and the tests.

    with chromium() as browser, dashboard() as server, visit(browser) as page:
        first_picture_s(page, server.url)
        slider_to_picture_ms(page, page.locator(SLIDER).first)

    with chromium() as browser, lab(folder) as server, visit(browser) as page:
        open_notebook(page, server, "01_ecg_under_effort.ipynb")
        assert run_all_cells(page) == []

Tests get `browser` and `page` as fixtures.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from urllib.parse import quote, urlsplit

import psutil
from playwright.sync_api import sync_playwright

BAYESLOPE = (sys.executable, "-m", "bayeslope_kit")
PICTURE = "img.widget-image:visible"
SLIDER = ".noUi-handle:visible"
PATIENCE_S = 180  # the first start compiles the detectors, perhaps beside other tests

_CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


def find_chromium():
    """The browser that BAYESLOPE_CHROMIUM names, else one on PATH, else None."""
    setting = os.environ.get("BAYESLOPE_CHROMIUM")
    names = [setting] if setting else ["chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    """A headless Chromium that can reach only loopback."""
    path = find_chromium()
    if path is None:
        raise SystemExit("No Chromium: put it on PATH, or name it in BAYESLOPE_CHROMIUM.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_CHROMIUM_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def visit(browser, width=1366, height=768, **options):
    """A new visitor's page, with an empty cache. Fails on leaving if it asked another host."""
    outside = []

    def note(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob", "about") and address.hostname != "127.0.0.1":
            outside.append(request.url)

    with browser.new_context(viewport={"width": width, "height": height}, **options) as context:
        context.set_default_timeout(PATIENCE_S * 1000 / 2)
        context.on("request", note)
        yield context.new_page()
    assert not outside, f"The page made requests outside this computer: {outside}"


class Server:
    """A running command: its `url`, its `process` and its `output` so far."""

    def __init__(self, command, env, cwd):
        self.url = self.output = ""
        self.process = psutil.Popen(
            [str(part) for part in command],
            env=env,
            cwd=cwd,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with self.process.stdout as lines:
            for line in lines:
                self.output += line

    def wait_for(self, pattern):
        """The match of `pattern` in the output, once it is there."""
        deadline = time.monotonic() + PATIENCE_S
        while self._reader.is_alive() and time.monotonic() < deadline:
            if re.search(pattern, self.output):
                break
            time.sleep(0.05)
        match = re.search(pattern, self.output)
        assert match, f"The server never printed {pattern!r}:\n{self.output}"
        return match

    def kernels(self):
        """The processes of its notebook kernels."""
        found = []
        for child in self.process.children(recursive=True):
            with suppress(psutil.Error):
                found += [child] if "ipykernel_launcher" in child.cmdline() else []
        return found

    def stop(self, signal_number=signal.SIGTERM):
        """Stop it, and return the processes that it left behind, which are then killed."""
        if self.process.poll() is not None:
            return []
        family = [self.process, *self.process.children(recursive=True)]
        self.process.send_signal(signal_number)
        with suppress(psutil.TimeoutExpired):
            self.process.wait(30)
        left = []
        for process in family:
            with suppress(psutil.NoSuchProcess):
                if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                    process.kill()
                    left.append(process)
        self._reader.join(5)
        return left


@contextmanager
def running(command, env=None, cwd=None):
    """Run a server's command, apart from the user's own Jupyter settings and workspaces."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        names = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
        private = {name: str(Path(home, name.lower())) for name in names}
        server = Server(command, os.environ | private | {"PYTHONUTF8": "1"} | (env or {}), cwd)
        try:
            yield server
        finally:
            server.stop()


@contextmanager
def dashboard(*arguments, command=BAYESLOPE, env=None, cwd=None, heated=True):
    """`bayeslope dashboard` on a free port, once its pool of kernels is heated."""
    command = [*command, "dashboard", "--no-browser", "--port", "0", *arguments]
    with running(command, env, cwd) as server:
        server.url = server.wait_for(r"is at (http\S+)")[1]
        if heated:
            server.wait_for(r"Ready\.")
        yield server


@contextmanager
def lab(folder, command=BAYESLOPE, env=None, cwd=None):
    """`bayeslope lab` on a free port. Its `url` opens the start notebook."""
    with running([*command, "lab", folder, "--no-browser", "--port", "0"], env, cwd) as server:
        server.url = server.wait_for(r"are at (http\S+)")[1]
        yield server


def open_notebook(page, server, name):
    """Open one notebook of a `lab` server's folder, alone, and wait for its kernel."""
    base, token = re.fullmatch(r"(.*)/lab/tree/.*\?(token=.*)", server.url).groups()
    page.goto(f"{base}/lab/tree/{quote(name)}?reset&{token}")
    wait_for_kernel(page)


def wait_for_kernel(page):
    page.locator(".jp-NotebookPanel:visible .jp-Cell").first.wait_for()
    # The toolbar's circle also says idle before there is a kernel, when a run would be ignored.
    page.locator("#jp-main-statusbar").get_by_text(re.compile(r"Python.*\| Idle")).wait_for()


def run_all_cells(page):
    """Run the open notebook from JupyterLab's menu. Return the text of any errors and warnings."""
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(
        ".lm-Menu-item[data-command$=':run-all'], .lm-Menu-item[data-command$=':run-all-cells']"
    ).click()
    notebook = page.locator(".jp-NotebookPanel:visible")
    page.wait_for_function(
        """notebook => {
            const prompts = [...notebook.querySelectorAll(".jp-CodeCell .jp-InputPrompt")]
                .map(prompt => prompt.textContent).join();
            return /\\d/.test(prompts) && !prompts.includes("*");
        }""",
        arg=notebook.element_handle(),
    )
    texts = notebook.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_inner_texts()
    return [text for text in texts if not re.fullmatch(r"Compiling the detectors.*\s*", text)]


def wait_for_picture(page, picture=None):
    """Wait until a panel's picture (by default the first in view) is drawn."""
    picture = picture or page.locator(PICTURE).first
    picture.wait_for()
    page.wait_for_function("img => img.naturalWidth > 0", arg=picture.element_handle())
    return picture


def first_picture_s(page, url):
    """Load a page, and return the seconds until its first picture."""
    page.goto(url, wait_until="commit")
    return page.wait_for_function(_FIRST_PICTURE, polling=25).json_value() / 1000


# Timed inside the page, so that driving the browser is not counted.
_FIRST_PICTURE = """() => [...document.querySelectorAll("img.widget-image")]
    .some(img => img.naturalWidth > 0 && img.checkVisibility()) && performance.now()"""
_TIME_NEXT_PICTURE = """img => {
    let pressed;
    const note = event => pressed ??= event.timeStamp;
    for (const type of ["keydown", "pointermove"]) {
        addEventListener(type, e => (e.key || e.buttons) && note(e), {capture: true});
    }
    window.pictureMs = null;
    img.addEventListener("load", function drawn() {
        if (pressed === undefined) return;
        img.removeEventListener("load", drawn);
        requestAnimationFrame(() => window.pictureMs = performance.now() - pressed);
    });
}"""


def move_to_picture_ms(picture, move):
    """The time from the key press or the drag that `move()` makes to the next picture."""
    picture.evaluate(_TIME_NEXT_PICTURE)
    move()
    return picture.page.wait_for_function("window.pictureMs").json_value()


def slider_to_picture_ms(page, slider, picture=None, moves=10, rest_s=0.8):
    """Step a slider's handle to and fro; return the time from each key press to the new picture.

    The rest between moves lets the sharp frame that follows a move pass, so that it is not taken
    for the answer to the next one.
    """
    picture = wait_for_picture(page, picture)
    slider.focus()
    at_top = slider.get_attribute("aria-valuenow") == slider.get_attribute("aria-valuemax")
    keys = ["ArrowLeft", "ArrowRight"] if at_top else ["ArrowRight", "ArrowLeft"]
    times_ms = []
    for move in range(moves):
        page.wait_for_timeout(rest_s * 1000)
        times_ms.append(move_to_picture_ms(picture, partial(page.keyboard.press, keys[move % 2])))
    return times_ms


def drag(page, picture, from_share, to_share, height_share=0.2, release=True):
    """Drag across a picture with the mouse. Places are shares of its width and height."""
    picture.scroll_into_view_if_needed()
    box = picture.bounding_box()
    y = box["y"] + height_share * box["height"]
    page.mouse.move(box["x"] + from_share * box["width"], y)
    page.mouse.down()
    page.mouse.move(box["x"] + to_share * box["width"], y, steps=20)
    if release:
        page.mouse.up()


def fit_of(panel):
    """How a panel sits in JupyterLab: the pixels by which its controls, picture and caption are
    too tall to be seen together (negative if there is room), and its picture's share of full size.
    """
    wait_for_picture(panel.page, panel.locator(PICTURE).first)
    return panel.evaluate(_FIT)


_FIT = """async panel => {
    panel.scrollIntoView();
    for (let n = 0; n < 4; n++) await new Promise(requestAnimationFrame);
    const parts = [...panel.querySelectorAll(".bk-picture, .bk-caption, .bk-control")]
        .filter(part => part.checkVisibility() && !part.closest(".bk-source"))
        .map(part => (part.closest(".widget-tab") ?? part).getBoundingClientRect());
    const height = Math.max(...parts.map(p => p.bottom)) - Math.min(...parts.map(p => p.top));
    const img = panel.querySelector(".bk-stage img");
    return [
        Math.round(height - panel.closest(".jp-WindowedPanel-outer").clientHeight),
        img.clientHeight / img.getAttribute("height"),
    ];
}"""


def upload(page, button, path):
    """Choose a file in an upload widget."""
    with page.expect_file_chooser() as chooser:
        button.click()
    chooser.value.set_files(path)
