"""Remake docs/dashboard.png, from the simulated cohort: python benchmarks/screenshot.py"""

import io
import tempfile
from pathlib import Path

import browser_driver as drive
from PIL import Image

TARGET = Path(__file__).resolve().parents[1] / "docs" / "dashboard.png"

with (
    tempfile.TemporaryDirectory() as empty,  # in place of the data folder, with its real recordings
    drive.chromium() as browser,
    drive.dashboard(env={"BAYESLOPE_DATA": empty}) as server,
    drive.visit(browser, 1920, 1080) as page,
):
    drive.first_picture_s(page, server.url)
    drive.wait_for_picture(page, page.locator(drive.PICTURE).last)
    page.get_by_text("Simulated data", exact=True).wait_for()
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")

picture.quantize(256, dither=Image.Dither.NONE).save(TARGET, optimize=True)
print(f"{TARGET.name}: {TARGET.stat().st_size / 1000:.0f} kB")
