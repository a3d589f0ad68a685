"""A panel in JupyterLab, under a mouse, two fingers and the keys, and then saved and reopened."""

import base64
import re

import browser_driver as drive
import nbformat
import pytest
from playwright.sync_api import expect

expect.set_options(timeout=30_000)

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
# A ramp of 10 µV a second, on axes that fill the picture: any place has a known time and value.
CELL = """
import time
import numpy as np
from bayeslope_kit.plots import Canvas, draw_signal
from bayeslope_kit.ui import Panel, Viewport, slider

frames, canvas = [], Canvas("a", (800, 200))
canvas._laid_out, canvas._overflows = True, lambda: False
canvas.axes["a"].set_position((0, 0, 1, 1))

def draw(axes, span_s, wait):
    time.sleep(wait)
    frames.append(span_s)
    draw_signal(axes["a"], np.arange(30_000) / 10, 100, span_s)
    axes["a"].set_ylabel("ECG (µV)")
    return f"Drawn {span_s[0]:.1f} to {span_s[1]:.1f}, wait {wait}, frame {len(frames)}."

Panel("A ramp", canvas, draw, {"wait": slider("Wait", 0, 0, 1)}, Viewport(8, 300, start_s=100))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def lab(folder):
    cells = [nbformat.v4.new_code_cell(CELL), nbformat.v4.new_markdown_cell("Text\n\n" * 60)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=KERNEL), folder / "ramp.ipynb")
    with drive.lab(folder, env={"BAYESLOPE_STRICT": "1"}) as server:
        yield server


@pytest.fixture(scope="module")
def opened(browser, lab):
    with drive.visit(browser, has_touch=True) as page:
        drive.open_notebook(page, lab, "ramp.ipynb")
        assert drive.run_all_cells(page) == []
        yield page


@pytest.fixture
def page(opened):
    opened.get_by_role("button", name="Reset").click()
    drawn(opened, "100.0 to 108.0, wait 0")
    expect(opened.locator(".bk-span")).to_have_text("100 to 108 s of 300 s")
    opened.locator(".bk-stage").evaluate("stage => stage.scrollIntoView({block: 'center'})")
    return opened


def drawn(page, text):
    expect(page.locator(".bk-caption")).to_contain_text(f"Drawn {text}")


def at(page, across, down=0.5):
    box = page.locator(".bk-stage").bounding_box()
    return {"x": box["x"] + across * box["width"], "y": box["y"] + down * box["height"]}


def frames(page):
    return int(re.search(r"frame (\d+)", page.locator(".bk-caption").inner_text())[1])


def touch(page, *moments):
    """Each moment lists where the fingers are."""
    session = page.context.new_cdp_session(page)
    for n, fingers in enumerate([*moments, []]):
        kind = "touchStart" if n == 0 else "touchMove" if fingers else "touchEnd"
        points = [place | {"id": finger} for finger, place in enumerate(fingers)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def has_scrolled(page, from_y):
    stage = page.locator(".bk-stage").element_handle()
    page.wait_for_function("([s, y]) => s.getBoundingClientRect().y < y - 20", arg=[stage, from_y])


def test_the_pointer_reads_time_and_value(page):
    expect(page.get_by_alt_text("A ramp", exact=True)).to_be_visible()
    expect(page.locator(".bk-hint")).to_contain_text("Drag")
    page.mouse.move(**at(page, 0.5))
    expect(page.locator(".bk-readout")).to_have_text("104.00 s · ECG 1040 µV")


def test_a_drag_shows_at_once_and_a_slow_kernel_gets_no_backlog(page):
    page.get_by_role("slider", name="Wait").press("ArrowRight")
    drawn(page, "100.0 to 108.0, wait 1")
    before = frames(page)
    drive.drag(page, page.locator(drive.PICTURE), 0.75, 0.25)  # in 20 steps
    assert page.locator(".bk-span").inner_text() == "104 to 112 s of 300 s"
    drawn(page, "104.0 to 112.0")
    assert frames(page) - before <= 10


def test_keys_and_the_bar_reach_the_whole_recording(page):
    stage = page.get_by_role("slider", name="A ramp")
    for key, span in (
        ("ArrowRight", "102.0 to 110.0"),
        ("-", "100.0 to 112.0"),
        ("+", "102.0 to 110.0"),
        ("End", "292.0 to 300.0"),
        ("Home", "0.0 to 8.0"),
    ):
        stage.press(key)
        drawn(page, span)
    page.locator(".bk-track").click()
    expect(stage).to_have_attribute("aria-valuetext", re.compile(r"^14[56]"))
    page.get_by_role("button", name="Zoom out").click(click_count=6)
    drawn(page, "0.0 to 300.0")


def test_the_wheel_zooms_only_with_ctrl_and_otherwise_scrolls_the_page(page):
    page.mouse.move(**at(page, 0.25))
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    drawn(page, "100.7 to 106.0")  # 102 s is still a quarter of the way across
    top = at(page, 0, 0)["y"]
    page.mouse.wheel(0, 100)
    has_scrolled(page, top)
    drawn(page, "100.7 to 106.0")


def test_fingers_drag_pinch_and_scroll(page):
    touch(page, *([at(page, across)] for across in (0.75, 0.6, 0.5)))
    drawn(page, "102.0 to 110.0")
    touch(page, *([at(page, 0.5 - gap), at(page, 0.5 + gap)] for gap in (0.1, 0.15, 0.2)))
    drawn(page, "104.0 to 108.0")
    top = at(page, 0, 0)["y"]
    touch(page, *[[at(page, 0.5, down)] for down in (0.9, 0.7, 0.4, 0.1)])
    has_scrolled(page, top)


def test_the_picture_gives_way_on_a_low_screen(page):
    panel, size = page.locator(".bk-panel"), page.viewport_size
    over_px, share = drive.fit_of(panel)
    assert share == pytest.approx(1, abs=0.02)
    page.set_viewport_size({**size, "height": size["height"] + over_px + 10})
    page.wait_for_function(
        "img => img.clientHeight < 0.95 * img.getAttribute('height')",
        arg=page.locator(drive.PICTURE).element_handle(),
    )
    assert drive.fit_of(panel)[0] <= 0
    page.set_viewport_size(size)


def assert_no_widget_is_missed(page):
    expect(page.get_by_text("To wake the panel")).to_be_visible()
    assert not re.search("Error displaying|Loading widget", page.inner_text("body"))


def test_a_saved_panel_shows_its_last_picture_until_it_is_woken(page, lab, folder):
    still = page.locator(".bk-still")
    first = still.locator("img").get_attribute("src")
    page.get_by_role("slider", name="A ramp").press("End")
    page.get_by_role("slider", name="Wait").press("ArrowRight")
    expect(still).to_contain_text("Drawn 292.0 to 300.0, wait 1")
    expect(still).to_be_hidden()
    last = still.locator("img").get_attribute("src")
    assert last != first

    page.get_by_role("button", name="Restart the kernel", exact=True).click()
    page.get_by_role("button", name="Confirm Kernel Restart").click()
    page.locator(".bk-panel.jupyter-widgets-disconnected").wait_for()
    with page.expect_response(
        lambda response: response.request.method == "PUT" and "ramp" in response.url
    ):
        page.get_by_role("slider", name="A ramp").press("Control+s")  # not one of its own keys
    drive.open_notebook(page, lab, "ramp.ipynb")
    page.get_by_text("model not found").wait_for(state="attached")  # JupyterLab has given up
    assert_no_widget_is_missed(page)
    expect(page.get_by_role("img", name="A ramp")).to_have_attribute("src", last)
    expect(still).to_contain_text("Wait: 1")

    assert drive.run_all_cells(page) == []
    drawn(page, "100.0 to 108.0")
    expect(still).to_be_hidden()


def test_a_panel_that_the_first_release_saved_shows_its_picture(opened, lab, folder):
    png = base64.b64encode(opened.screenshot()).decode()
    view = {"model_id": "0" * 32, "version_major": 2, "version_minor": 0}
    data = {"application/vnd.jupyter.widget-view+json": view, "image/png": png}
    output = nbformat.v4.new_output("execute_result", data | {"text/plain": "<Panel: Old>"})
    cell = nbformat.v4.new_code_cell("lesson01.one_beat()", outputs=[output])
    cell.metadata.trusted = True  # as when the student ran it: only then is a widget looked for
    notebook = nbformat.v4.new_notebook(cells=[cell], metadata=KERNEL)
    address, token = re.fullmatch(r"(.*)/lab/.*(\?.*)", lab.url).groups()
    saved = {"type": "notebook", "content": notebook}
    assert opened.request.put(f"{address}/api/contents/old.ipynb{token}", data=saved).ok
    on_disk = (folder / "old.ipynb").read_bytes()

    drive.open_notebook(opened, lab, "old.ipynb")
    assert_no_widget_is_missed(opened)
    expect(opened.locator(".jp-RenderedImage img")).to_have_attribute(
        "src", f"data:image/png;base64,{png}"
    )
    assert (folder / "old.ipynb").read_bytes() == on_disk
