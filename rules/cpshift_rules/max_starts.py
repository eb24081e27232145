from collections import deque
from collections.abc import Hashable, Iterator
from datetime import datetime, timedelta

from pydantic import Field, NonNegativeInt

from cpshift import Minutes, PlanRule, PlanView, ShiftView, Violation


class MaxStarts(PlanRule):
    """At most `limit` shifts start together."""

    name = "max_starts"
    monotone = True
    limit: NonNegativeInt = Field(examples=[1, 2])
    within: Minutes = Field(default=0, examples=[0, 60])
    """Starts that are at most this far apart are together."""

    def groups(self, shift: ShiftView) -> list[Hashable]:
        return [shift.start if self.within == 0 else None]

    def check(self, plan: PlanView) -> Iterator[Violation]:
        recent: deque[datetime] = deque()
        for shift in plan.shifts:
            start = shift.start
            while recent and start - recent[0] > timedelta(minutes=self.within):
                recent.popleft()
            recent.append(start)
            if len(recent) > self.limit:
                message = f"is one of {len(recent)} or more that start together, above {self.limit}"
                yield self.violation(message, shift=shift)
