from collections.abc import Iterator

from pydantic import Field, NonNegativeInt

from cpshift import Limit, Minutes, PlanRule, SymbolicPlan


class MaxStarts(PlanRule):
    """At most `limit` shifts start together."""

    name = "max_starts"
    monotone = True
    limit: NonNegativeInt = Field(examples=[1, 2])
    within: Minutes = Field(default=0, examples=[0, 60])
    """Starts that are at most this far apart are together."""

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        together = plan.shifts().starting_within(self.within)
        yield plan.never(together > self.limit).saying(
            f"is one of more than {self.limit} that start{{where}}"
        )
