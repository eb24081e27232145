from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, ShiftRule, SymbolicShift, TaskMatch


class ForbiddenSuccession(ShiftRule):
    """A `then` task is never the next task after a `first` task, even after a break."""

    name = "forbidden_succession"
    first: TaskMatch = Field(examples=[{"qualification": "fuel"}, {"location": "A*"}])
    then: TaskMatch = Field(examples=[{"qualification": "water"}, {"location": "B1"}])

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        successions = shift.successions(self.first, self.then)
        yield (successions.count.each <= 0).saying("must not follow {item}")
