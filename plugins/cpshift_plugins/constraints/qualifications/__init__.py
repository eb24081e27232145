"""Qualifications: what a shift may hold, how many shifts may hold one, and the preferred mix."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning import Constraint
from cpshift_plugins.constraints.qualifications.propagators import Qualifications


@hookimpl
def cpshift_constraints() -> list[type[Constraint]]:
    return [Qualifications]
