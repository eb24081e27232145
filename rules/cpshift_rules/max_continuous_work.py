from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift


class MaxContinuousWork(ShiftRule):
    """Work goes on for at most `minutes` without a break, from a task's start to a task's end."""

    name = "max_continuous_work"
    minutes: Minutes = Field(examples=[120, 270])
    pause: Minutes | None = Field(default=None, ge=1, examples=[None, 30])
    """Idle time of this length counts as a break too."""

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        yield (shift.tasks().extent.per_run(self.pause) <= self.minutes).saying(
            "works {value} minutes without a break, above {bound}"
        )
