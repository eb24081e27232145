import os

import pytest
from hypothesis import HealthCheck, settings

from cpshift.kernel import COMPILED

# Seeded, so that a run is repeatable. CPSHIFT_EXAMPLES=2000 searches harder.
settings.register_profile(
    "cpshift",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("CPSHIFT_EXAMPLES", 100)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("cpshift")


def pytest_addoption(parser):
    parser.addoption("--build", choices=["compiled", "uncompiled"], help="insist on this build")


def pytest_sessionstart(session):
    wanted = session.config.getoption("--build")
    if wanted and (wanted == "compiled") != COMPILED:
        raise pytest.UsageError(f"the {wanted} build was asked for, but the other one is loaded")


@pytest.fixture
def examples():
    return settings.default.max_examples
