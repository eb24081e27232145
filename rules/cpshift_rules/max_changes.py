from collections.abc import Hashable, Iterator
from typing import Literal

from pydantic import Field, NonNegativeInt

from cpshift import Limit, ShiftRule, SymbolicShift, TaskMatch, TaskView


class MaxChanges(ShiftRule):
    """A worker changes area, or qualification, at most `limit` times in a shift."""

    name = "max_changes"
    monotone = True
    of: Literal["area", "qualification"] = Field(examples=["area", "qualification"])
    """A task that needs no qualification changes none."""
    limit: NonNegativeInt = Field(examples=[0, 1, 2])
    areas: dict[str, list[str]] = Field(default={}, examples=[{}, {"pier A": ["A*"]}])
    """The locations of each area, with * for any text. Any other location is an area of its own."""

    def label(self, task: TaskView) -> Hashable:
        if self.of == "qualification":
            return frozenset(task.qualifications) or None
        for area, patterns in self.areas.items():
            if any(TaskMatch(location=pattern)(task) for pattern in patterns):
                return "area", area
        return "location", task.location

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        yield (shift.tasks().changes(self.label) <= self.limit).saying(
            "changes {of} {value} times, above {bound}", of=self.of
        )
