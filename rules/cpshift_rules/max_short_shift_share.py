from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, PlanRule, SymbolicPlan


class MaxShortShiftShare(PlanRule):
    """Short shifts make at most `share` of the minutes of a day's shifts."""

    name = "max_short_shift_share"
    share: float = Field(ge=0, le=1, examples=[0.1, 0.4])
    under: Minutes = 360
    """A shift is short if it has fewer minutes than this."""

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        short = plan.shifts(lambda shift: shift.length < self.under).minutes.per_day
        limit = short <= self.share * plan.shifts().minutes.per_day
        yield limit.saying("short shifts make {value} minutes{where}, above {bound}")
