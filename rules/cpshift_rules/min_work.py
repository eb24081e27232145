from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift


class MinWork(ShiftRule):
    """Nobody is called in for fewer than `minutes` of tasks."""

    name = "min_work"
    minutes: Minutes = Field(examples=[45, 90])

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        yield (shift.tasks().minutes >= self.minutes).saying(
            "has {value} minutes of tasks, but needs {bound}"
        )
