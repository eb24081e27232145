"""What is said when a solver's library cannot be loaded, or refuses a call."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata

from cpshift.model.errors import CpshiftError


class SolverError(CpshiftError):
    """A solver cannot be loaded, or has refused a call."""


def version_of(package: str) -> str:
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return f"no {package}"


@contextmanager
def loading(solver: str) -> Iterator[None]:
    """Around its import. Of two libraries that clash, it is the second to load that fails."""
    try:
        yield
    except ImportError as error:
        raise SolverError(
            f"{solver} cannot be loaded: {error}\n"
            f"{version_of('highspy')} and {version_of('ortools')} are installed. Each package "
            "brings its own HiGHS, and highspy 1.15 cannot share a process with OR-Tools; "
            "run: pip install --upgrade 'highspy>=1.16.1' ortools"
        ) from error
