from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, PlanRule, SymbolicPlan, TaskMatch


class Precedence(PlanRule):
    """`first` tasks end before `then` tasks start, on any shifts. Uncovered ones bind nobody."""

    name = "precedence"
    monotone = True
    first: TaskMatch = Field(examples=[{"qualification": "fuel"}, "t0"])
    then: TaskMatch = Field(examples=[{"qualification": "water"}, "t*"])
    same: str | None = Field(default=None, examples=[None, "flight"])
    """An attribute, such as a flight: only tasks that agree in it are bound."""
    minutes: Minutes = Field(default=0, examples=[0, 20])
    """The least time between them."""

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        between = plan.minutes_between(self.first, self.then, self.same)
        yield (between >= self.minutes).saying("starts {amount} minutes too early{where}")
