from collections.abc import Iterator

from pydantic import Field, NonNegativeInt

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift, TaskMatch


class MaxTasksInWindow(ShiftRule):
    """At most `limit` tasks start in any `window` minutes, as for heavy lifting."""

    name = "max_tasks_in_window"
    monotone = True
    limit: NonNegativeInt = Field(examples=[1, 2])
    window: Minutes = Field(ge=1, examples=[120, 240])
    tasks: TaskMatch = Field(default=TaskMatch(), examples=[{}, {"location": "A*"}])
    """By default, every task."""

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        started = shift.tasks(self.tasks).count.in_any(self.window)
        yield (started <= self.limit).saying("starts {value} such tasks{where}, above {bound}")
