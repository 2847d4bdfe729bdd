import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.configuration import set_hypothesis_home_dir

from fcgl._engine.solvers import costs

set_hypothesis_home_dir(Path(tempfile.gettempdir(), f"fcgl-hypothesis-{os.getpid()}"))
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Keeps the tests out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FCGL_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("PYTHONUTF8", "1")
        yield


@pytest.fixture
def quick_methods(monkeypatch):
    """Integrates and jumps wherever that holds, even where stepping would be cheaper."""
    monkeypatch.setattr(costs, "_FACTOR", 0.0)
