"""Limits on the number and the share of shifts. Minimums are hard, maximums are priced."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning import Constraint
from cpshift_plugins.constraints.shift_limits.propagators import ShiftLimits


@hookimpl
def cpshift_constraints() -> list[type[Constraint]]:
    return [ShiftLimits]
