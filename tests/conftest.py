import gc
import os

import pytest

gc.set_threshold(50_000)  # as the command does


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """One cache for all workers of this test run, and never the user's."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CONTEST_CACHE", str(shared / "cache"))
        yield
