from collections.abc import Iterator
from itertools import pairwise

from pydantic import Field, PositiveInt

from cpshift import PlanRule, PlanView, Scenario, Violation


class SupervisorRatio(PlanRule):
    """At all times, a supervisor is on duty for every `per` other workers, or part of that."""

    name = "supervisor_ratio"
    supervisors: list[str] = Field(min_length=1, examples=[["supervisor"]])
    """The shift types that supervisors work. They may do tasks too."""
    per: PositiveInt = Field(examples=[2, 10])

    def check(self, plan: PlanView) -> Iterator[Violation]:
        changes = []
        for shift in plan.shifts:
            places = self.per if shift.type in self.supervisors else -1
            changes += [(shift.start, places), (shift.end, -places)]
        changes.sort()
        spare = 0
        for (start, change), (end, _) in pairwise(changes):
            spare += change
            if spare < 0 and start < end:
                span = f"from {start:%Y-%m-%d %H:%M} to {end:%H:%M}"
                minutes = (end - start).total_seconds() / 60
                yield self.violation(f"{-spare} workers lack a supervisor {span}", -spare * minutes)

    def problems(self, scenario: Scenario) -> Iterator[str]:
        for name in sorted(set(self.supervisors) - {kind.id for kind in scenario.shift_types}):
            yield f"supervisors: {name!r} is not a shift type; add it, or correct the name"
        if self.shift_types is not None and not set(self.supervisors) <= set(self.shift_types):
            yield "shift_types: the rule does not see the supervisors; add their types"
