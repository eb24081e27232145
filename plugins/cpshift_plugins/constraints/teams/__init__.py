"""Teams: seats that belong together go to one team, whose shifts take their breaks together."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning import Constraint
from cpshift_plugins.constraints.teams.propagators import Teams


@hookimpl
def cpshift_constraints() -> list[type[Constraint]]:
    return [Teams]
