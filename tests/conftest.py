import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from cpshift.kernel import COMPILED, trail

# Seeded, so that a run is repeatable. CPSHIFT_EXAMPLES=2000 searches harder.
settings.register_profile(
    "cpshift",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("CPSHIFT_EXAMPLES", 40)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("cpshift")


def pytest_addoption(parser):
    parser.addoption("--build", choices=["compiled", "checked", "uncompiled"], help="insist on it")


def _build():
    if not COMPILED:
        return "uncompiled"
    # Only checked code has the words with which Cython refuses an index.
    is_checked = b"Out of bounds on buffer access" in Path(trail.__file__).read_bytes()
    return "checked" if is_checked else "compiled"


def pytest_sessionstart(session):
    if (wanted := session.config.getoption("--build")) not in (None, _build()):
        raise pytest.UsageError(f"the {wanted} build was asked for, but it is {_build()}")


@pytest.fixture
def examples():
    return settings.default.max_examples
