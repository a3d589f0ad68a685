"""The real page, in Chromium."""

import csv
import json
import re
import sys
import threading
from pathlib import Path

import browser_driver as drive
import nbformat
import pytest
from mirror import Mirror
from PIL import Image
from playwright.sync_api import expect

from bayeslope_kit.dashboard._app import VIEWS

expect.set_options(timeout=30_000)

DATA = ".bk-data > button"
CLIPPED_TEXT = Path(__file__).with_name("clipped_text.js").read_text(encoding="utf-8")
# Debian's fallback, and the widest of the common fonts.
WIDE_FONT = ".bk-app.bk-app.widget-box { font-family: 'DejaVu Sans', Verdana, sans-serif }"

# Heat only the kernels that these tests visit.
TWO_KERNELS = """
import sys
from bayeslope_kit.cli import main
from bayeslope_kit.launch import _voila
_voila.POOL_SIZE, _voila.REFILL_DELAY_S = 2, 3600
sys.exit(main())
"""


@pytest.fixture(scope="module")
def mirror():
    with Mirror() as started:
        yield started


@pytest.fixture(scope="module")
def server(mirror, tmp_path_factory):
    env = mirror.environment(tmp_path_factory.mktemp("data"))
    with drive.dashboard(command=(sys.executable, "-c", TWO_KERNELS), env=env) as started:
        yield started


@pytest.fixture(scope="module")
def visitor(browser, server):
    with drive.visit(browser) as page:
        drive.first_picture_s(page, server.url)
        page.add_style_tag(content=WIDE_FONT)
        yield page


@pytest.fixture
def beyond_the_server(tmp_path):
    """Larger than any message that the server takes. It is sparse, and never read."""
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(700_000_000)
    return tmp_path / "huge.csv"


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def open_view(page, name):
    page.get_by_role("button", name=name, exact=True).press("Enter")
    page.locator(f".bk-view.bk-{name.lower().replace(' ', '-')}").wait_for()
    return drive.wait_for_picture(page)


def assert_nothing_is_cut_off(page):
    for width, height in ((1920, 1080), (1280, 720), (1366, 768)):
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate(CLIPPED_TEXT) == []
        assert page.evaluate("document.body.scrollWidth") <= width
        footer = page.locator(".bk-footer p").last.bounding_box()
        assert footer["y"] + footer["height"] <= height


def choose_data(page, name):
    page.locator(DATA).click()
    page.locator(f".bk-data button[value={name}]").click()


def saved(page, label):
    with page.expect_download(timeout=30_000) as download:
        press(page, label)
    return download.value


def choose_file(page, path):
    drive.upload(page, page.locator(".widget-upload:visible"), path)


@pytest.mark.parametrize("name", VIEWS)
def test_each_view_opens_by_keyboard_and_fits_the_screen(visitor, name):
    picture = open_view(visitor, name)
    assert picture.get_attribute("alt")
    expect(visitor.locator(DATA)).to_contain_text("Simulated data")
    assert_nothing_is_cut_off(visitor)
    assert visitor.locator(".bk-error, .jp-InputArea:visible").count() == 0


def test_clipped_text_would_be_noticed(visitor):
    open_view(visitor, "What if")
    narrow = visitor.add_style_tag(content=".widget-label { max-width: 4rem; overflow: hidden }")
    assert "cut: Sensor, radio (mW)" in visitor.evaluate(CLIPPED_TEXT)
    narrow.evaluate("style => style.remove()")


def test_a_failed_download_says_why_and_changes_nothing(visitor, mirror):
    open_view(visitor, "Overview")
    headline = visitor.locator("h1:visible").inner_text()
    mirror.fail("stdb/", 429)
    visitor.locator(DATA).click()
    expect(visitor.get_by_role("button", name="MIT-BIH Arrhythmia 48")).to_contain_text("94 MB")
    assert_nothing_is_cut_off(visitor)
    assert not mirror.requests
    press(visitor, "MIT-BIH ST Change")
    expect(visitor.locator(".bk-alert")).to_contain_text("busy")
    expect(visitor.locator(DATA)).to_contain_text("Simulated data")
    assert visitor.locator("h1:visible").inner_text() == headline


def test_one_click_brings_real_labelled_recordings_to_every_view(visitor, mirror, monkeypatch):
    may_answer, answer = threading.Event(), mirror.answer
    monkeypatch.setattr(mirror, "answer", lambda *asked: may_answer.wait(90) and answer(*asked))
    open_view(visitor, "Overview")
    visitor.locator(".bk-offer .bk-primary").click()
    expect(visitor.locator(".bk-status")).to_contain_text("Downloading The paper's dataset")
    open_view(visitor, "Cohort")  # the page goes on meanwhile
    press(visitor, "Sensitivity")
    expect(visitor.locator("h1:visible")).to_contain_text("Sensitivity is")
    expect(visitor.locator(DATA)).to_contain_text("Simulated data")
    may_answer.set()
    signs = {
        "Overview": "for clarity, from sub",
        "Watch it work": "of 0:20",
        "Cohort": "lack the 3.3 s of lead-in",
        "What if": "The adaptive design",
        "Your recording": "Accuracy, F1",
        "Take away": "for 15 recordings",
    }
    for name in VIEWS:
        open_view(visitor, name)
        expect(visitor.locator(DATA)).to_contain_text("Real data")
        expect(visitor.locator(".bk-view:visible")).to_contain_text(signs[name])
        expect(visitor.locator(".bk-footer")).to_contain_text("all labelled beats")
        assert_nothing_is_cut_off(visitor)
    visitor.locator(DATA).press("ArrowDown")
    visitor.keyboard.press("Enter")
    expect(visitor.locator(DATA)).to_contain_text("Simulated data")


@pytest.mark.parametrize("name", ["Overview", "Watch it work"])
def test_the_ecg_can_be_dragged_and_zoomed(visitor, name):
    picture = open_view(visitor, name)
    stage = visitor.locator(".bk-stage[role=slider]:visible").first
    stage.press("Home")
    expect(stage).to_have_attribute("aria-valuenow", "0")
    frame = picture.get_attribute("src")
    drive.drag(visitor, picture, 0.8, 0.3)
    expect(stage).not_to_have_attribute("aria-valuenow", "0")
    expect(picture).not_to_have_attribute("src", frame)
    for _ in range(6):
        stage.press("-")
    expect(stage).to_have_attribute("aria-valuetext", re.compile(r"^0 to (.*) s of \1 s"))


def test_the_widest_figures_fit_in_every_view(visitor):
    """A counted build has more digits, as have a large battery and a half-hour recording."""
    open_view(visitor, "What if")
    visitor.get_by_role("slider", name="Battery").press("End")
    visitor.get_by_role("slider", name="Sensor, radio").press("ArrowLeft")
    press(visitor, "Tuned build")
    expect(visitor.locator(".bk-badges")).to_contain_text("tuned build")
    for name in VIEWS:
        open_view(visitor, name)
        if name == "Cohort":
            visitor.get_by_role("button", name="Energy", exact=True).click()
            expect(visitor.locator("h1:visible")).to_contain_text("Energy is")
        if name == "Watch it work":
            visitor.get_by_label("Subject").select_option(label="Whole test (simulated)")
            expect(visitor.locator(".bk-side")).to_contain_text("at rest")
            visitor.get_by_role("slider", name="From").press("End")
            expect(visitor.locator(".bk-side")).to_contain_text("30:00")
        said = "do not apply here" if name == "Your recording" else "tuned build"
        expect(visitor.locator(".bk-footer")).to_contain_text(said)
        assert_nothing_is_cut_off(visitor)
    open_view(visitor, "What if")
    press(visitor, "Reset")
    expect(visitor.locator(".bk-badges")).to_contain_text("paper's costs")


def test_other_data_opens_at_its_own_example_and_its_warnings_fit(visitor):
    open_view(visitor, "Watch it work")
    press(visitor, "Best")
    expect(visitor.locator(".bk-side")).to_contain_text("of 0:25")
    visitor.get_by_role("slider", name="In view").press("Home")
    position = visitor.get_by_role("slider", name="From")
    expect(position).to_have_attribute("aria-valuemax", re.compile("^24"))
    position.press("End")
    position.press("ArrowLeft")  # to a value that the page cannot hold exactly
    expect(visitor.locator(".bk-side")).to_contain_text("Time0:25")
    choose_data(visitor, "excerpt")
    expect(visitor.locator(".bk-side")).to_contain_text("of 5:00")
    press(visitor, "Cohort")  # a round trip, after which the slider has had its say
    expect(visitor.locator(".bk-numbers")).to_contain_text("In total")
    assert "± 0.000" not in visitor.locator(".bk-numbers").inner_text()
    open_view(visitor, "Watch it work")
    assert float(position.get_attribute("aria-valuenow")) > 25
    open_view(visitor, "Your recording")
    expect(visitor.locator(DATA)).to_contain_text("record 208")
    assert_nothing_is_cut_off(visitor)
    open_view(visitor, "Overview")
    choose_data(visitor, "simulator")
    expect(visitor.locator(DATA)).to_contain_text("Simulated data")


def test_the_whole_test_plays_pauses_and_skips_to_its_end(visitor):
    open_view(visitor, "Watch it work")
    press(visitor, "Play the whole test")
    expect(visitor.locator(".bk-side")).to_contain_text("at rest")
    position = visitor.get_by_role("slider", name="From")
    visitor.wait_for_function("s => s.ariaValueNow >= 30", arg=position.element_handle())
    press(visitor, "Pause")
    expect(visitor.get_by_role("button", name="Play the whole test")).to_be_visible()
    position.press("End")
    expect(visitor.locator(".bk-side")).to_contain_text("30:00")


def test_a_slider_moves_the_cohort_and_the_files_bring_it_back(visitor, tmp_path):
    picture = open_view(visitor, "What if")
    before, place = picture.screenshot(), picture.bounding_box()
    visitor.get_by_role("slider", name="Low tail").press("End")
    expect(visitor.locator(".bk-badges")).to_contain_text("Custom preset")
    assert picture.screenshot() != before and picture.bounding_box() == place

    open_view(visitor, "Take away")
    saved(visitor, "Save the settings").save_as(tmp_path / "settings.json")
    with saved(visitor, "Save the results").path().open(encoding="utf-8") as file:
        assert {row["preset"] for row in csv.DictReader(file)} == {"custom"}
    assert Image.open(saved(visitor, "Save the figure").path()).width > 2000

    open_view(visitor, "What if")
    press(visitor, "Reset")
    expect(visitor.locator(".bk-badges")).to_contain_text("Paper preset")
    open_view(visitor, "Take away")
    (tmp_path / "bad.json").write_text("{", encoding="utf-8")
    choose_file(visitor, tmp_path / "bad.json")
    expect(visitor.get_by_text("not a settings file")).to_be_visible()
    choose_file(visitor, tmp_path / "settings.json")
    expect(visitor.locator(".bk-take-away")).to_contain_text("0.99")


def test_an_upload_gives_its_beats_and_no_other_visitor_sees_it(
    visitor, browser, server, bare_csv, tmp_path, beyond_the_server
):
    open_view(visitor, "Your recording")
    choose_file(visitor, beyond_the_server)
    expect(visitor.get_by_text("huge.csv: that is more than the 50 MB")).to_be_visible()
    (tmp_path / "privé.csv").write_bytes(bare_csv)
    choose_file(visitor, tmp_path / "privé.csv")
    expect(visitor.locator(".bk-question:visible")).to_contain_text("rate")
    visitor.get_by_label("Sampling rate").fill("360")
    press(visitor, "Use")
    expect(visitor.locator(DATA)).to_contain_text("Real data: privé")
    download = saved(visitor, "JSON")
    assert download.suggested_filename == "privé.result.json"
    assert json.loads(download.path().read_bytes())["mean_heart_rate_bpm"] == pytest.approx(
        75, abs=1
    )

    with drive.visit(browser) as other:
        drive.first_picture_s(other, server.url)
        expect(other.locator(".bk-badges")).to_contain_text("Paper preset")
        open_view(other, "Your recording")
        assert "privé" not in other.content()


def test_a_dropped_file_is_read(visitor):
    open_view(visitor, "Your recording")
    dropped = visitor.evaluate_handle(
        """() => {
            const transfer = new DataTransfer();
            transfer.items.add(new File(["%PDF-1.7"], "dropped.csv"));
            return transfer;
        }"""
    )
    visitor.locator(".widget-upload:visible").dispatch_event("drop", {"dataTransfer": dropped})
    expect(visitor.get_by_text("dropped.csv is a document")).to_be_visible()


def test_the_panel_refuses_a_huge_file_and_saves_in_jupyterlab(page, tmp_path, beyond_the_server):
    cell = "from bayeslope_kit.widgets import lesson10\nlesson10.your_recording()"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)], metadata=kernel)
    nbformat.write(notebook, tmp_path / "upload.ipynb")
    with drive.lab(tmp_path) as lab:
        drive.open_notebook(page, lab, "upload.ipynb")
        assert drive.run_all_cells(page) == []
        drive.wait_for_picture(page)
        choose_file(page, beyond_the_server)
        expect(page.get_by_text("huge.csv: that is more than the 50 MB")).to_be_visible()
        assert saved(page, "CSV").path().read_text(encoding="utf-8").startswith("sample,")
