"""Remake the README's two pictures, from simulated ECG: python benchmarks/screenshot.py"""

import io
import tempfile
from pathlib import Path

import browser_driver as drive
from lessons import panels_of, rest
from PIL import Image

DOCS = Path(__file__).resolve().parents[1] / "docs"


def save(page, name):
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, dither=Image.Dither.NONE).save(DOCS / name, optimize=True)
    print(f"{name}: {(DOCS / name).stat().st_size / 1000:.0f} kB")


with (
    tempfile.TemporaryDirectory() as empty,  # in place of the data folder, with its real recordings
    tempfile.TemporaryDirectory() as lessons,
    drive.chromium() as browser,
):
    with (
        drive.dashboard(env={"BAYESLOPE_DATA": empty}) as server,
        drive.visit(browser, 1920, 1080) as page,
    ):
        drive.first_picture_s(page, server.url)
        drive.wait_for_picture(page, page.locator(drive.PICTURE).last)
        page.get_by_text("Simulated data", exact=True).wait_for()
        save(page, "dashboard.png")
    with drive.lab(lessons) as server, drive.visit(browser) as page:
        drive.fit_of(panels_of(page, server, "05_bayeslope.ipynb")[1])
        rest(page)
        save(page, "lesson.png")
