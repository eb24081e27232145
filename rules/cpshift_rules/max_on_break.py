from collections.abc import Iterator

from pydantic import Field, NonNegativeInt

from cpshift import Limit, Minutes, PlanRule, SymbolicPlan


class MaxOnBreak(PlanRule):
    """At most `limit` workers are on a break at once, as when the canteen has so many seats."""

    name = "max_on_break"
    monotone = True
    limit: NonNegativeInt = Field(examples=[1, 2])
    shortest: Minutes = Field(default=0, examples=[0, 30])
    """Shorter breaks are not counted."""

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        resting = plan.breaks(self.shortest).count.at_each_moment
        yield (resting <= self.limit).saying("{value} are on a break{where}, above {bound}")
