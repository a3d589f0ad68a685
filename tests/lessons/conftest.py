import pytest


@pytest.fixture(autouse=True)
def strict(monkeypatch):
    """Raise a panel's faults, which a student would only see as a message in the page."""
    monkeypatch.setenv("BAYESLOPE_STRICT", "1")
