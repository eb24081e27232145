"""Crews, and the seats of one task: on different shifts, and in step."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning import Constraint
from cpshift_plugins.constraints.crews.propagators import Crews


@hookimpl
def cpshift_constraints() -> list[type[Constraint]]:
    return [Crews]
