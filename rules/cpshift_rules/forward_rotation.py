from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, RosterRule, SymbolicLine


class ForwardRotation(RosterRule):
    """No shift starts earlier on the clock than the day before, by more than `tolerance`."""

    name = "forward_rotation"
    tolerance: Minutes = Field(0, examples=[0, 60])

    def limits(self, line: SymbolicLine) -> Iterator[Limit]:
        rests = line.rests()
        limit = (-rests.start_change.each <= self.tolerance).when(rests.days.each <= 0)
        yield limit.saying("starts {value} minutes earlier than the day before")
