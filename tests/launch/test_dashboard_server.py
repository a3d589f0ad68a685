import re
import signal
import socket
import sys
import time
from contextlib import nullcontext
from http.client import HTTPConnection
from urllib.parse import urlsplit

import browser_driver as drive
import psutil
import pytest

from bayeslope_kit.cli import main
from bayeslope_kit.launch import _dashboard, _server, _voila


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("données")
    (folder / "a.csv").write_text("0\n1\n5\n2\n" * 600, encoding="utf-8")
    (folder / "a.beats.csv").write_text("100\n300\n500\n", encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def server(small_kit, foreign_kernel, folder):
    arguments = ["--data", folder.name, "--fs", "250"]
    with drive.dashboard(
        *arguments, command=small_kit, env=foreign_kernel, cwd=folder.parent
    ) as up:
        yield up


def get(server, path, **headers):
    connection = HTTPConnection("127.0.0.1", urlsplit(server.url).port, timeout=30)
    try:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


def kernel_of(page):
    return psutil.Process(int(re.search(r"pid (\d+)", page.get_by_text("pid ").inner_text())[1]))


def test_the_page_works_in_this_python_on_the_chosen_data(server, page, folder, large_file):
    drive.first_picture_s(page, server.url)
    assert "BayeSlope" in page.title()
    assert f"prefix {sys.prefix} data {folder.resolve()} at 250.0" in page.inner_text("body")
    assert not page.locator("#bk-loading").is_visible()

    before = page.locator(drive.PICTURE).screenshot()
    drive.slider_to_picture_ms(page, page.locator(drive.SLIDER), moves=1, rest_s=0)
    assert page.locator(drive.PICTURE).screenshot() != before

    drive.upload(page, page.locator(".widget-upload"), large_file)
    page.get_by_text(f"received {large_file.stat().st_size} bytes").wait_for()


def test_the_page_explains_what_its_kernel_cannot(server, page):
    drive.first_picture_s(page, server.url)
    kernel_of(page).kill()
    page.get_by_text("Reload the page").wait_for()


def test_only_the_kernel_of_a_closed_page_is_culled(server, browser, page):
    drive.first_picture_s(page, server.url)
    with drive.visit(browser) as other:
        drive.first_picture_s(other, server.url)
        closed = kernel_of(other)
        assert closed != kernel_of(page)
        other.evaluate("navigator.sendBeacon = () => true")  # like a crash: no goodbye
    closed.wait(30)
    time.sleep(2.5)  # one more round of the culler
    assert len(server.kernels()) == 3  # the open page's and the pool's two
    assert drive.slider_to_picture_ms(page, page.locator(drive.SLIDER), moves=1, rest_s=0)


@pytest.mark.parametrize(
    "path",
    [
        "/private.png",
        "/voila/files/private.png",
        "/dashboard.ipynb",
        "/voila/render/01_faulty.ipynb",
        "/voila/tree",
        "/voila/api/contents/",
        "/api/contents",
        "/api/kernels",
    ],
)
def test_nothing_else_is_served(server, path):
    assert get(server, path) == 404


def test_it_answers_only_this_computer(server):
    listening = [c for c in server.process.net_connections() if c.status == psutil.CONN_LISTEN]
    assert {c.laddr.ip for c in listening} == {"127.0.0.1"}
    assert get(server, "/", Host="elsewhere.example") == 403
    assert "without a password" not in server.output


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "heated"), [("SIGINT", True), ("SIGTERM", False)])
def test_stopping_leaves_no_process_even_while_kernels_start(small_kit, name, heated):
    with drive.dashboard(command=small_kit, heated=heated) as server:
        while not server.kernels():
            time.sleep(0.02)
        assert server.stop(getattr(signal, name)) == []
        assert server.process.returncode == 0
        assert server.output.endswith("Stopped.\n")


def test_a_busy_port_is_refused_if_asked_for_and_otherwise_passed_over(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        for command in ("dashboard", "lab"):
            assert main([command, "--port", str(port)]) == 1
            assert f"Port {port} is in use" in capsys.readouterr().err
        with _server.bind("127.0.0.1", None, usual_port=port)[0] as other:
            assert other.getsockname()[1] != port


def test_listening_beyond_loopback_warns(monkeypatch, capsys):
    served = []
    # An unbound socket reports the wildcard address, so the test opens nothing to the network.
    monkeypatch.setattr(_dashboard, "bind", lambda *_: [socket.socket()])
    for name in ("compile_detectors", "prepare_jupyter"):
        monkeypatch.setattr(_dashboard, name, lambda: None)
    monkeypatch.setattr(_dashboard, "no_process_left", nullcontext)
    monkeypatch.setattr(_voila, "serve", lambda *args, **options: served.append(options))
    assert main(["dashboard", "--host", "0.0.0.0", "--no-browser"]) == 0
    assert "without a password" in capsys.readouterr().err
    assert served == [{"private": False, "open_browser": False}]


def test_bad_options_are_refused_before_anything_starts(folder, capsys):
    for arguments, cause in [
        (["--fs", "250"], "--data"),
        (["--data", str(folder / "missing")], "missing"),
        (["--data", str(folder), "--fs", "5"], "5 Hz"),
        (["--host", ""], "--host"),
    ]:
        assert main(["dashboard", *arguments]) == 1
        assert cause in capsys.readouterr().err
