import pytest


@pytest.fixture(autouse=True)
def strict(monkeypatch):
    """Raise a panel's faults, which a student would only see as a message in the page."""
    monkeypatch.setenv("BAYESLOPE_STRICT", "1")


@pytest.fixture(autouse=True)
def own_folder(monkeypatch, tmp_path):
    """A stage that passes its check is stored in the working folder."""
    monkeypatch.chdir(tmp_path)
