import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings, which are not part of the project."""
    folder = os.environ.get("BAYESLOPE_REAL_DATA")
    if not folder:
        pytest.skip("BAYESLOPE_REAL_DATA does not name a folder of real recordings")
    return Path(folder).resolve()
