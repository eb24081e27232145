from collections.abc import Iterator

from pydantic import Field

from cpshift import Minutes, ShiftRule, ShiftView, TaskView, Violation
from cpshift.planning import Blocks


class MaxContinuousWork(ShiftRule):
    """Work goes on for at most `minutes` without a break, from a task's start to a task's end."""

    name = "max_continuous_work"
    minutes: Minutes = Field(examples=[120, 270])
    pause: Minutes | None = Field(default=None, ge=1, examples=[None, 30])
    """Idle time of this length counts as a break too."""

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        first = None
        for gap in shift.gaps:
            if not isinstance(gap.before, TaskView):
                continue
            first = first or gap.before
            paused = self.pause is not None and gap.idle >= self.pause
            if paused or not isinstance(gap.after, TaskView):
                worked = gap.before.offset + gap.before.length - first.offset
                if worked > self.minutes:
                    message = f"works {worked} minutes without a break, above {self.minutes}"
                    yield self.violation(message, worked - self.minutes, task=gap.before)
                first = None

    def post(self, blocks: Blocks) -> bool:
        return blocks.stretch(self.minutes, self.pause)
