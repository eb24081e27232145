"""Overlap between tasks in direct succession: allowed in the search, and minimised after it."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning import Constraint
from cpshift_plugins.constraints.overlap.propagators import Overlap


@hookimpl
def cpshift_constraints() -> list[type[Constraint]]:
    return [Overlap]
