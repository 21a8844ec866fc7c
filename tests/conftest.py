import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("quick")
# A shell starts background jobs with Ctrl-C ignored, and a run leaves an ignored signal alone.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    """A timed run's default islands follow the cores, and no test should."""
    monkeypatch.setattr("islands.sizing.usable_cores", lambda: 2)


@pytest.fixture(scope="session")
def reference():
    """The folder of reference instances and published results. Tests that need it skip without it."""
    folder = Path(os.environ.get("MMAL_REFERENCE", Path(__file__).parents[2] / "shared"))
    if not (folder / "cases").is_dir():
        pytest.skip("no reference data: set MMAL_REFERENCE")
    return folder
