import browser_driver as drive
import course


def test_a_student_opens_a_lesson_and_moves_a_slider(page, tmp_path):
    with drive.lab(tmp_path / "lessons", env={"BAYESLOPE_STRICT": "1"}) as server:
        drive.open_notebook(page, server, "01_ecg_under_effort.ipynb")
        assert drive.run_all_cells(page) == []
        panels = page.locator(".bk-panel")
        panels.nth(len(course.panel_names("lesson01")) - 1).wait_for(state="attached")
        assert page.locator(".bk-error, .jupyter-widgets-error-widget").count() == 0
        assert page.locator(".bk-unfinished").count() == 3

        for panel in panels.all():
            assert drive.fit_of(panel)[0] <= 0, panel.inner_text()

        panel = panels.first
        panel.scroll_into_view_if_needed()
        picture = drive.wait_for_picture(page, panel.locator("img"))
        before = picture.screenshot()
        panel.locator(drive.SLIDER).press("ArrowRight")
        panel.get_by_text("RR is 923 ms").wait_for()
        assert picture.screenshot() != before

        panel.get_by_role("button", name="Reset").click()
        panel.get_by_text("RR is 1000 ms").wait_for()
