from collections.abc import Iterator

from pydantic import Field

from cpshift import Limit, Minutes, ShiftRule, SymbolicShift, TaskMatch


class MaxWorkInWindow(ShiftRule):
    """At most `minutes` of tasks in any `window` minutes, as for work in the heat."""

    name = "max_work_in_window"
    monotone = True
    minutes: Minutes = Field(examples=[40, 100])
    window: Minutes = Field(ge=1, examples=[120, 240])
    tasks: TaskMatch = Field(default=TaskMatch(), examples=[{}, {"location": "A*"}])
    """By default, every task."""

    def limits(self, shift: SymbolicShift) -> Iterator[Limit]:
        worked = shift.tasks(self.tasks).minutes.in_any(self.window)
        yield (worked <= self.minutes).saying("works {value} minutes{where}, above {bound}")
