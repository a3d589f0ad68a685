"""The dashboard's targets, measured in Chromium against a real server on loopback.

python benchmarks/dashboard.py [--loads 25] [--speed-only]
"""

import argparse
import io
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

import browser_driver as drive
import numpy as np
import psutil
from playwright.sync_api import TimeoutError as Stalled

import bayeslope_kit as bk

VISITORS, STALL_S = 5, 30
TARGET_MS = 150
REST_MS = 1200  # lets the sharp frame pass, so that it is not taken for the next move's answer
OTHER_FILES = ("/voila/render/playground.ipynb", "/voila/files/dashboard.ipynb", "/voila/tree")
# The handle follows the mouse at once. When did the last quick frame come after its release?
WATCH_FRAMES = """img => {
    window.frames_ms = [];
    addEventListener("mouseup", event => window.released_ms = event.timeStamp, true);
    img.addEventListener("load", () => {
        if (img.naturalWidth <= img.getAttribute("width")) frames_ms.push(performance.now());
    });
}"""


def row(what, target, measured, met):
    print(f"| {what} | {target} | {measured} | {'yes' if met else '**no**'} |", flush=True)


def open_view(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    page.locator(f".bk-view.bk-{name.lower().replace(' ', '-')}").wait_for()
    return drive.wait_for_picture(page)


def settle(server):
    """Wait until the server has refilled its pool of kernels."""

    def cpu_s():
        return sum(sum(kernel.cpu_times()[:2]) for kernel in server.kernels())

    while True:
        try:
            before_s = cpu_s()
            time.sleep(3)
            if abs(cpu_s() - before_s) < 0.15:
                return
        except psutil.NoSuchProcess:
            continue


def upload(page, folder, name, content):
    (folder / name).write_bytes(content)
    drive.upload(page, page.locator(".widget-upload:visible"), folder / name)


def appears(page, text):
    try:
        page.get_by_text(text).first.wait_for()
    except Stalled:
        return False
    return True


def first_pictures(browser, server):
    with drive.visit(browser) as first, drive.visit(browser) as second:
        for who, page in (("first", first), ("second", second)):
            taken_s = drive.first_picture_s(page, server.url)
            row(f"First picture, {who} visitor", "≤ 3 s", f"{taken_s:.1f} s", taken_s <= 3)
    settle(server)
    with drive.visit(browser) as page:
        taken_s = drive.first_picture_s(page, server.url)
        row("First picture, a later visitor alone", "≤ 3 s", f"{taken_s:.1f} s", taken_s <= 3)


def timed(what, times_ms):
    taken_ms = median(times_ms)
    row(what, f"≤ {TARGET_MS} ms", f"{taken_ms:.0f} ms", taken_ms <= TARGET_MS)


def steps_ms(page, handle, picture, keys=("ArrowRight", "ArrowLeft"), moves=5):
    """Each step reaches a value that is new to the page. To and fro would be remembered."""
    low, now, high = (float(handle.get_attribute(f"aria-value{n}")) for n in ("min", "now", "max"))
    press = partial(page.keyboard.press, keys[now - low > high - now])
    handle.focus()
    times_ms = []
    for _ in range(moves):
        page.wait_for_timeout(REST_MS)
        times_ms.append(drive.move_to_picture_ms(picture, press))
    return times_ms


def picture_drag_ms(page, picture, moves=5):
    """From the mouse's move to the picture of the new stretch. The old one slides meanwhile."""
    page.locator(".bk-stage[role=slider]:visible").first.press("Home")
    box, times_ms = picture.bounding_box(), []
    x, y = box["x"] + 0.7 * box["width"], box["y"] + 0.2 * box["height"]
    for _ in range(moves):
        page.mouse.move(x, y)
        page.wait_for_timeout(REST_MS)
        page.mouse.down()
        times_ms.append(drive.move_to_picture_ms(picture, partial(page.mouse.move, x - 60, y)))
        page.mouse.up()
    return times_ms


def reset(page):
    page.get_by_role("button", name="Reset").click()
    page.wait_for_timeout(3 * REST_MS)


def sliders(page):
    for view in ("Overview", "Watch it work", "Your recording"):
        picture = open_view(page, view)
        timed(f"{view}: a drag of the ECG", picture_drag_ms(page, picture))
        for handle in page.locator(drive.SLIDER).all():
            timed(f"{view}: {name_of(handle)}", steps_ms(page, handle, picture))
    picture = open_view(page, "What if")
    for handle in page.locator(drive.SLIDER).all():
        reset(page)
        timed(f"What if: {name_of(handle)}", steps_ms(page, handle, picture))

    # While the visitor reads, What if works out each slider's next step, but not a longer one.
    handle, leaps = page.get_by_role("slider", name="High tail"), ("PageUp", "PageDown")
    reset(page)
    timed("What if: High tail, ten steps at once", steps_ms(page, handle, picture, leaps, 3))
    reset(page)
    page.get_by_role("button", name="Tuned build").click()
    page.locator("h1:visible").get_by_text("tuned build").wait_for()
    page.wait_for_timeout(3 * REST_MS)
    for label in ("Low tail", "Window"):
        handle = page.get_by_role("slider", name=label)
        timed(f"What if, tuned build: {name_of(handle)}", steps_ms(page, handle, picture))
    reset(page)

    for view, label in (("Watch it work", "From"), ("What if", "Low tail")):
        picture = open_view(page, view)
        late_ms = drag(page, page.get_by_role("slider", name=label), picture)
        # One frame may be under way at the release, and one more shows the last value.
        what = f"{view}: last frame after a 5 s drag of {label}"
        row(what, f"≤ {2 * TARGET_MS} ms", f"{late_ms:.0f} ms", late_ms <= 2 * TARGET_MS)


def name_of(handle):
    return handle.get_attribute("aria-label")


def drag(page, handle, picture):
    picture.evaluate(WATCH_FRAMES)
    track = handle.locator("xpath=ancestor::*[contains(@class, 'noUi-base')]").bounding_box()
    handle.hover()
    page.mouse.down()
    start = time.monotonic()
    while (elapsed_s := time.monotonic() - start) < 5:
        page.mouse.move(
            track["x"] + track["width"] * (0.5 + 0.4 * np.sin(3 * elapsed_s)), track["y"]
        )
        time.sleep(0.01)
    page.mouse.up()
    page.wait_for_timeout(5000)
    return max(page.evaluate("frames_ms.at(-1) - released_ms"), 0)


def files(page, folder):
    open_view(page, "Take away")
    upload(page, folder, "bad.json", b"{")
    refused = appears(page, "not a settings file")
    open_view(page, "Your recording")
    upload(page, folder, "bad.csv", b"%PDF-1.7")
    refused &= appears(page, "bad.csv is a document")
    upload(page, folder, "large.csv", bytes(60_000_000))
    refused &= appears(page, "more than the 50 MB")

    minutes, content = np.round(bk.simulate(600, 150).signal), io.BytesIO()
    np.savetxt(content, minutes, "%d")
    text = (content.getvalue() * 100)[:50_000_000].rpartition(b"\n")[0]
    start = time.monotonic()
    upload(page, folder, "long.csv", b"# Sampling rate: 250 Hz\n" + text)
    works = appears(page, "Real data: long") and appears(page, "150 bpm")
    hours = text.count(b"\n") / 250 / 3600
    taken = f"{time.monotonic() - start:.0f} s for {hours:.0f} h of ECG"
    row(
        "Bad settings, bad upload, 60 MB upload",
        "a sentence each",
        "shown" if refused else "not",
        refused,
    )
    row("Then a 50 MB upload", "works", taken, works)


def visitors(browser, server, folder):
    with ExitStack() as stack:
        pages = [stack.enter_context(drive.visit(browser)) for _ in range(VISITORS)]
        start = time.monotonic()
        for page in pages:
            page.goto(server.url, wait_until="commit")
        for page in pages:
            drive.wait_for_picture(page)
        taken_s = time.monotonic() - start
        what = f"{VISITORS} visitors at once: the last one's picture"
        row(what, f"≤ {STALL_S} s", f"{taken_s:.1f} s", taken_s <= STALL_S)
        for n, page in enumerate(pages):
            open_view(page, "What if")
            for cores in range(2, n + 2):
                page.get_by_role("slider", name="Cluster cores").press("ArrowRight")
                page.wait_for_timeout(100 * cores)
            open_view(page, "Your recording")
            upload(page, folder, f"visitor{n}.csv", b"%PDF-1.7")
            appears(page, f"visitor{n}.csv is")
        apart = 0
        for n, page in enumerate(pages):
            seen = [k for k in range(VISITORS) if f"visitor{k}" in page.content()]
            open_view(page, "Take away")
            cores = page.locator("dt:text('Cluster cores') + dd").inner_text()
            apart += seen == [n] and cores == str(n + 1)
        row("They see only their own settings and files", "all", f"{apart}", apart == VISITORS)


def loads(browser, server, count):
    times_s = []
    with drive.visit(browser) as page:
        page.set_default_timeout(1000 * STALL_S)
        for _ in range(count):
            try:
                times_s.append(drive.first_picture_s(page, server.url))
            except Stalled:
                times_s.append(np.inf)
    stalls = int(np.isinf(times_s).sum())
    measured = f"{stalls} stalls; median {median(times_s):.1f} s, longest {max(times_s):.1f} s"
    row(f"{count} loads in a row, without a pause", f"none over {STALL_S} s", measured, not stalls)


def status(server, path):
    connection = HTTPConnection("127.0.0.1", urlsplit(server.url).port, timeout=30)
    try:
        connection.request("GET", path)
        return connection.getresponse().status
    finally:
        connection.close()


def housekeeping(server, pool):
    deadline = time.monotonic() + 60
    while len(server.kernels()) > pool and time.monotonic() < deadline:
        time.sleep(1)
    extra = max(len(server.kernels()) - pool, 0)
    row("Kernels beyond the pool, a minute after closing", "0", extra, not extra)
    addresses = {c.laddr.ip for c in server.process.net_connections() if c.status == "LISTEN"}
    row("Listens on", "loopback", ", ".join(addresses), addresses == {"127.0.0.1"})
    served = sum(status(server, path) != 404 for path in OTHER_FILES)
    row("Other files and notebooks served", "0", f"{served} of {len(OTHER_FILES)}", not served)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        command = [*drive.BAYESLOPE, "dashboard", "--no-browser", "--port", busy.getsockname()[1]]
        said = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=60)
    clear = "is in use" in said.stderr and "Traceback" not in said.stderr
    row("A busy port", "a sentence", "shown" if clear else "not shown", clear)
    left = server.stop(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
    row("Processes left after Ctrl-C", "0", len(left), not left)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--loads", type=int, default=25)
    parser.add_argument("--speed-only", action="store_true", help="first picture and sliders")
    args = parser.parse_args()
    print("| What | Target | Measured | Met |\n|---|---|---|---|")
    with (
        drive.chromium() as browser,
        tempfile.TemporaryDirectory() as scratch,
        drive.dashboard(env={"BAYESLOPE_DATA": scratch}) as server,  # so it opens on the simulator
    ):
        pool = len(server.kernels())
        first_pictures(browser, server)
        with drive.visit(browser) as page:
            drive.first_picture_s(page, server.url)
            settle(server)
            sliders(page)
            if args.speed_only:
                return
            files(page, Path(scratch))
        settle(server)
        visitors(browser, server, Path(scratch))
        settle(server)
        loads(browser, server, args.loads)
        # Each `visit` above has raised an error if its page asked anything of another host.
        row("Requests that left this computer", "0", 0, True)
        housekeeping(server, pool)


if __name__ == "__main__":
    main()
