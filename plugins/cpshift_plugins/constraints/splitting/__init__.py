"""Split tasks: the search cuts parts where breaks, other tasks and the ends of shifts fall."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning import Constraint
from cpshift_plugins.constraints.splitting.propagators import Splitting


@hookimpl
def cpshift_constraints() -> list[type[Constraint]]:
    return [Splitting]
