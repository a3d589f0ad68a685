import pytest

import bayeslope_kit as bk
from bayeslope_kit.ui import _picture


@pytest.fixture(autouse=True)
def strict_and_quick(monkeypatch):
    """Raise the faults that a visitor would see as a message, and skip the slow sharp frames."""
    monkeypatch.setenv("BAYESLOPE_STRICT", "1")
    monkeypatch.setattr(_picture, "_SHARP", 1.0)


@pytest.fixture(scope="session")
def few_subjects():
    cohort = bk.simulated_cohort()
    recordings = tuple(r for r in cohort if r.subject in ("3", "7", "16"))
    return bk.Cohort("Three simulated subjects", recordings, cohort.provenance)
