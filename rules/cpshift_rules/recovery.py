from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift, TaskMatch


class Recovery(ShiftRule):
    """After a heavy task, the next one starts at least `minutes` later."""

    name = "recovery"
    monotone = True
    after: TaskMatch = Field(examples=[{"attribute": "load", "at_least": 20}])
    """The heavy tasks."""
    minutes: Minutes = Field(examples=[15, 45])
    """Travel and breaks count towards them."""

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        if self.minutes:
            yield (shift.gaps(self.after).minutes.each >= self.minutes).saying(
                "starts {value} minutes after {item}, which needs {bound}"
            )
