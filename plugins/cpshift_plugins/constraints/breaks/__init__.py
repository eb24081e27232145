"""Breaks, each within its window and far enough from the one before."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning import Constraint
from cpshift_plugins.constraints.breaks.propagators import Breaks


@hookimpl
def cpshift_constraints() -> list[type[Constraint]]:
    return [Breaks]
