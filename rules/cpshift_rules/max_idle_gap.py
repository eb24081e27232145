from collections.abc import Iterator

from pydantic import Field

from cpshift import Minutes, ShiftRule, ShiftView, TaskView, Violation


class MaxIdleGap(ShiftRule):
    """Between the first task and the last, no wait is over `minutes`. A break ends a wait."""

    name = "max_idle_gap"
    minutes: Minutes = Field(examples=[30, 90])

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        tasks, begun = shift.tasks, False
        for gap in shift.gaps if len(tasks) > 1 else ():
            if gap.before is tasks[-1]:
                return
            begun = begun or gap.before is tasks[0]
            if begun and gap.idle > self.minutes:
                message = f"waits for {gap.idle} minutes, above {self.minutes}"
                task = gap.after if isinstance(gap.after, TaskView) else None
                yield self.violation(message, gap.idle - self.minutes, task=task)
