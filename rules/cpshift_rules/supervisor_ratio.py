from collections.abc import Iterator

from pydantic import Field, PositiveInt

from cpshift import Limit, PlanRule, Scenario, SymbolicPlan


class SupervisorRatio(PlanRule):
    """At all times, a supervisor is on duty for every `per` other workers, or part of that."""

    name = "supervisor_ratio"
    supervisors: list[str] = Field(min_length=1, examples=[["supervisor"]])
    """The shift types that supervisors work. They may do tasks too."""
    per: PositiveInt = Field(examples=[2, 10])

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        leading = plan.shifts(lambda shift: shift.type in self.supervisors).count.at_each_moment
        others = plan.shifts().count.at_each_moment - leading
        yield (others <= self.per * leading).saying("{amount} workers lack a supervisor{where}")

    def problems(self, scenario: Scenario) -> Iterator[str]:
        for name in sorted(set(self.supervisors) - {kind.id for kind in scenario.shift_types}):
            yield f"supervisors: {name!r} is not a shift type; add it, or correct the name"
        if self.shift_types is not None and not set(self.supervisors) <= set(self.shift_types):
            yield "shift_types: the rule does not see the supervisors; add their types"
