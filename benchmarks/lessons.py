"""Slider to picture in JupyterLab, for every slider that redraws while it is dragged.

    python benchmarks/lessons.py [NOTEBOOK ...]     # such as 03 or playground; all by default

Each slider takes steps to a new value, never back to one it has had, so no cache flatters it.
"""

import statistics
import sys
import tempfile
from pathlib import Path

import browser_driver as drive
from playwright.sync_api import TimeoutError as NoPictureError

TARGET_MS = 150
MOVES = 3


def time_panel(page, panel):
    """The median for each slider that can be timed, by its label."""
    medians_ms = {}
    for control in panel.locator(".widget-slider:not(.bk-on-release):visible").all():
        handle = control.locator(drive.SLIDER).first
        low, now, high = (
            float(handle.get_attribute(f"aria-value{end}")) for end in ("min", "now", "max")
        )
        key, times_ms = "ArrowRight" if high - now >= now - low else "ArrowLeft", []
        while len(times_ms) < MOVES and (time_ms := step_ms(page, panel, handle, key)):
            times_ms.append(time_ms)
        if times_ms:
            label = control.locator(".widget-label").inner_text().partition("paper:")[0].strip()
            medians_ms[label] = statistics.median(times_ms)
        for reset in panel.get_by_role("button", name="Reset").all()[:1]:
            reset.click()
    return medians_ms


def step_ms(page, panel, handle, key):
    """None at the end of the slider, or where a step leaves the picture as it was."""
    page.wait_for_timeout(900)  # let the last move's sharp frame pass
    panel.locator(drive.PICTURE).first.evaluate(drive._TIME_NEXT_PICTURE)
    handle.press(key)
    try:
        return page.wait_for_function("window.pictureMs", timeout=3000).json_value()
    except NoPictureError:
        return None


def time_notebook(page, server, name):
    drive.open_notebook(page, server, name)
    if errors := drive.run_all_cells(page):
        raise SystemExit(f"{name} failed:\n{errors[0]}")
    page.wait_for_timeout(2000)
    for panel in page.locator(".bk-panel:visible").all():
        title = panel.inner_text().strip().partition("\n")[0]
        if medians_ms := time_panel(page, panel):
            yield title, medians_ms


def main(chosen):
    print("| Notebook | Panel | Sliders | Median (ms) | Slowest slider | Its median (ms) |")
    print("|---|---|--:|--:|---|--:|")
    everything_ms = []
    with (
        tempfile.TemporaryDirectory() as folder,
        drive.chromium() as browser,
        drive.lab(folder) as server,
        drive.visit(browser) as page,
    ):
        for path in sorted(Path(folder).glob("*.ipynb")):
            if path.stem == "dashboard" or not path.stem.startswith(tuple(chosen) or ""):
                continue
            for title, medians_ms in time_notebook(page, server, path.name):
                slowest = max(medians_ms, key=medians_ms.get)
                everything_ms += medians_ms.values()
                print(
                    f"| {path.stem} | {title} | {len(medians_ms)} "
                    f"| {statistics.median(medians_ms.values()):.0f} "
                    f"| {slowest} | {medians_ms[slowest]:.0f} |",
                    flush=True,
                )
    if not everything_ms:
        raise SystemExit("No slider was timed: name notebooks by how they start, such as 03.")
    within = sum(ms <= TARGET_MS for ms in everything_ms)
    print(
        f"\nMedian of all: {statistics.median(everything_ms):.0f} ms. "
        f"{within} of {len(everything_ms)} sliders are within {TARGET_MS} ms."
    )


if __name__ == "__main__":
    main(sys.argv[1:])
