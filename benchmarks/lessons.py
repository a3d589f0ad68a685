"""Every panel in JupyterLab at 1366×768: whether it fits, and how soon it follows the user.

    python benchmarks/lessons.py [NOTEBOOK ...]     # such as 03 or playground; all by default
    python benchmarks/lessons.py 03 --fit --shots DIR     # no timing; a screenshot of each panel

Each slider, in every tab, takes steps to new values, so that no cache flatters it. A picture that
can be dragged is dragged to new stretches. Times run from the key press or the mouse's move to the
kernel's new picture on the screen. The kernel's own processor time for the slowest is given too:
it holds on a busy machine.
"""

import argparse
import statistics
import tempfile
from functools import partial
from pathlib import Path

import browser_driver as drive

TARGET_MS = 150
MOVES = 3
_AT_REST = """() => [...document.querySelectorAll(".bk-stage img")]
    .every(img => img.complete && img.naturalWidth !== Number(img.getAttribute("width")))"""


def rest(page):
    """Let the last move's sharp frames pass, and those of any panel that follows this one."""
    for _ in range(2):
        page.wait_for_timeout(250)
        page.wait_for_function(_AT_REST)


def timed_ms(panel, kernel, move):
    """The time until the picture has followed `move`, and the kernel's processor time."""
    rest(panel.page)
    before_s = sum(kernel.cpu_times()[:2])
    shown_ms = drive.move_to_picture_ms(panel.locator(drive.PICTURE).first, move)
    return shown_ms, 1000 * (sum(kernel.cpu_times()[:2]) - before_s)


def steps_of(handle):
    """Key presses towards the slider's farther end."""
    low, now, high = (
        float(handle.get_attribute(f"aria-value{end}")) for end in ("min", "now", "max")
    )
    key, end = ("ArrowRight", high) if high - now >= now - low else ("ArrowLeft", low)
    for _ in range(MOVES):
        if float(handle.get_attribute("aria-valuenow")) != end:
            yield partial(handle.press, key)


def drags_of(stage):
    """Moves of a held mouse. The view is zoomed in first, so that it has somewhere to go."""
    stage.press("+")
    stage.press("Home")
    mouse, box = stage.page.mouse, stage.bounding_box()
    y = box["y"] + 0.2 * box["height"]
    mouse.move(box["x"] + 0.4 * box["width"], y)
    mouse.down()
    for move in range(1, MOVES + 1):
        yield partial(mouse.move, box["x"] + (0.4 - 0.03 * move) * box["width"], y)
    mouse.up()


def inputs_of(panel):
    """A name and some moves for each slider, and for the picture if it can be dragged."""
    for tab in [None, *panel.get_by_role("tab").all()]:
        if tab:
            tab.click()
        sliders = panel.locator(".widget-tab") if tab else panel
        for control in sliders.locator(".widget-slider:visible").all():
            if tab or not control.evaluate("control => control.closest('.widget-tab')"):
                name = control.locator(".widget-label").evaluate("l => l.firstChild.textContent")
                yield name.strip(), steps_of(control.locator(drive.SLIDER).first)
    if panel.locator(".bk-where:visible").count():
        yield "(drag)", drags_of(panel.locator(".bk-stage").first)


def time_panel(panel, kernel):
    """For each input: the median of its time, the median of its processor time, and its name."""
    found = []
    for name, moves in inputs_of(panel):
        if times_ms := [timed_ms(panel, kernel, move) for move in moves]:
            found.append((*map(statistics.median, zip(*times_ms, strict=True)), name))
        for reset in panel.get_by_role("button", name="Reset").all()[:1]:
            reset.click()
    return found


def panels_of(page, server, name):
    drive.open_notebook(page, server, name)
    if errors := drive.run_all_cells(page):
        raise SystemExit(f"{name} failed:\n{errors[0]}")
    page.wait_for_timeout(2000)
    return page.locator(".bk-panel:visible").all()


def main(notebooks, fit, shots):
    titles = ["Notebook", "Panel", "Spare height (px)", "Picture's size (%)"]
    if not fit:
        titles += ["Sliders", "Drag (ms)", "Slowest", "Its time (ms)", "In the kernel (ms)"]
    print(f"| {' | '.join(titles)} |\n{'|---' * len(titles)}|")
    spare_px, times_ms, slow = [], [], []
    with (
        tempfile.TemporaryDirectory() as folder,
        drive.chromium() as browser,
        drive.lab(folder) as server,
        drive.visit(browser) as page,
    ):
        for path in sorted(Path(folder).glob("*.ipynb")):
            if path.stem == "dashboard" or not path.stem.startswith(tuple(notebooks) or ""):
                continue
            for number, panel in enumerate(panels_of(page, server, path.name), 1):
                title = panel.inner_text().strip().partition("\n")[0]
                over_px, size = drive.fit_of(panel)
                spare_px.append(-over_px)
                row = [path.stem, title, f"{-over_px}", f"{100 * size:.0f}"]
                if shots:
                    page.screenshot(path=shots / f"{path.stem[:2]}_{number}.png")
                kernel = max(server.kernels(), key=lambda process: process.create_time())
                if found := [] if fit else time_panel(panel, kernel):
                    drags = [f"{ms:.0f}" for ms, _, name in found if name == "(drag)"]
                    ms, kernel_ms, name = max(found)
                    row += [f"{len(found) - len(drags)}", "".join(drags) or "–", name]
                    row += [f"{ms:.0f}", f"{kernel_ms:.0f}"]
                    times_ms += [ms for ms, _, _ in found]
                    slow += [(title, *each) for each in found if each[0] > TARGET_MS]
                print(f"| {' | '.join(row)} |", flush=True)
    if not spare_px:
        raise SystemExit("No panel was found: name notebooks by how they start, such as 03.")
    print(f"\n{sum(px >= 0 for px in spare_px)} of {len(spare_px)} panels fit.")
    if times_ms:
        print(
            f"{len(times_ms) - len(slow)} of {len(times_ms)} sliders and drags show within "
            f"{TARGET_MS} ms. Median of all: {statistics.median(times_ms):.0f} ms."
        )
    for title, ms, kernel_ms, name in slow:
        print(f"- {title}, {name}: {ms:.0f} ms, {kernel_ms:.0f} in the kernel")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("notebooks", nargs="*")
    parser.add_argument("--fit", action="store_true", help="leave out the timing")
    parser.add_argument("--shots", type=Path, metavar="DIR", help="save a screenshot of each panel")
    main(**vars(parser.parse_args()))
