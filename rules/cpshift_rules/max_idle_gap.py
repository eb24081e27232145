from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift


class MaxIdleGap(ShiftRule):
    """Between the first task and the last, no wait is over `minutes`. A break ends a wait."""

    name = "max_idle_gap"
    minutes: Minutes = Field(examples=[30, 90])

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        yield (shift.waits("middle").minutes.each <= self.minutes).saying(
            "waits for {value} minutes, above {bound}"
        )
