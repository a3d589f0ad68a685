import json
import signal
import sys
from unittest.mock import Mock

import browser_driver as drive
import pytest

from bayeslope_kit.launch import _lab


def test_lab_from_the_start_notebook_to_ctrl_c(
    small_kit, foreign_kernel, large_file, page, tmp_path
):
    folder = tmp_path / "mes leçons"
    with drive.lab(folder, command=small_kit, env=foreign_kernel) as server:
        page.goto(server.url)
        drive.wait_for_kernel(page)
        assert drive.run_all_cells(page) == []
        assert drive.slider_to_picture_ms(page, page.locator(drive.SLIDER), moves=1, rest_s=0)
        assert f"prefix {sys.prefix}" in page.inner_text("body")
        assert (folder / "solutions" / "01_faulty.ipynb").exists()

        # The server, not the page, would fetch news: it must not have been told where from.
        config = json.loads(page.locator("#jupyter-config-data").text_content())
        assert config["news"]["disabled"]
        assert config["extensionManager"]["can_install"] is False

        drive.upload(page, page.locator(".widget-upload"), large_file)
        page.get_by_text(f"received {large_file.stat().st_size} bytes").wait_for()

        drive.open_notebook(page, server, "01_faulty.ipynb")
        assert "ZeroDivisionError" in drive.run_all_cells(page)[0]

        # The route by which a hub's students reach the dashboard.
        voila = server.url.partition("/lab/")[0] + "/voila"
        (folder / "plot.png").write_bytes(b"private")
        assert page.request.get(f"{voila}/files/plot.png").status == 403
        drive.first_picture_s(page, f"{voila}/render/dashboard.ipynb")

        assert server.kernels()
        assert server.stop(signal.SIGINT) == []


@pytest.mark.parametrize("compiled", [False, True])
def test_a_login_starts_a_second_python_only_if_there_is_something_to_compile(
    compiled, monkeypatch
):
    monkeypatch.setattr(_lab, "is_compiled", lambda: compiled)
    monkeypatch.setattr(_lab.multiprocessing, "get_context", context := Mock())
    _lab._compile_meanwhile()
    assert context.return_value.Process.called != compiled
