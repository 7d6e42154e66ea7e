import pytest
from hypothesis import HealthCheck, settings

from semantics.limits import deep_recursion

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _outside_xdist(monkeypatch):
    """A pytest that a test starts must not take itself for one of this run's workers."""
    monkeypatch.delenv("PYTEST_XDIST_WORKER_COUNT", raising=False)


@pytest.fixture
def deep():
    """For tests that call the inner packages on deep programs; the public API makes room by itself."""
    with deep_recursion():
        yield
