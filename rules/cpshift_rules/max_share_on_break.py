from collections.abc import Iterator

from pydantic import Field, NonNegativeInt

from cpshift import Limit, PlanRule, SymbolicPlan


class MaxShareOnBreak(PlanRule):
    """At most `share` of those on duty are on a break at once."""

    name = "max_share_on_break"
    share: float = Field(ge=0, le=1, examples=[0.25, 0.5])
    always: NonNegativeInt = 1
    """So many may be on a break however few are on duty."""

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        resting = plan.breaks().count.at_each_moment
        on_duty = plan.shifts().count.at_each_moment
        limit = (resting <= self.share * on_duty).when(resting > self.always)
        yield limit.saying("{value} are on a break{where}, above {bound}")
