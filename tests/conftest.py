import os

import browser_driver
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data(request):
    """The folder of real recordings, which are not part of the project."""
    folder = os.environ.get("BAYESLOPE_REAL_DATA")
    if not folder:
        pytest.skip("BAYESLOPE_REAL_DATA does not name a folder of real recordings")
    return (request.config.invocation_params.dir / folder).resolve()


# Not for the session: while Playwright runs, it holds this thread's event loop.
@pytest.fixture(scope="module")
def browser():
    if browser_driver.find_chromium() is None:
        pytest.skip("no Chromium on PATH, and BAYESLOPE_CHROMIUM does not name one")
    with browser_driver.chromium() as started:
        yield started


@pytest.fixture
def page(browser):
    """A new visitor at 1366×768. The test fails if the page asks anything of another host."""
    with browser_driver.visit(browser) as opened:
        yield opened


def pytest_itemcollected(item):
    if "browser" in item.fixturenames:
        item.add_marker(pytest.mark.browser)


def _refusing_skips(report):
    """With BAYESLOPE_NO_SKIP=1, as in CI, a skip is a failure."""
    if report.skipped and not hasattr(report, "wasxfail") and os.getenv("BAYESLOPE_NO_SKIP") == "1":
        report.outcome = "failed"
        report.longrepr = f"{report.longrepr[2]} (BAYESLOPE_NO_SKIP=1 allows no skips)"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refusing_skips((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refusing_skips((yield))


@pytest.fixture(scope="session")
def bare_csv():
    """20 s at 360 Hz and 75 bpm, as one column that states no rate."""
    import bayeslope_kit as bk

    ecg = bk.simulate(20, 75, fs=360, s_over_r=0.25)
    return "\n".join(map(str, ecg.signal.round().astype(int))).encode()
