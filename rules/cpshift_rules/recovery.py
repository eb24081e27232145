from collections.abc import Iterator
from itertools import pairwise

from pydantic import Field

from cpshift import Minutes, ShiftRule, ShiftView, TaskMatch, Violation
from cpshift.planning import Blocks


class Recovery(ShiftRule):
    """After a heavy task, the next one starts at least `minutes` later."""

    name = "recovery"
    monotone = True
    after: TaskMatch = Field(examples=[{"attribute": "load", "at_least": 20}])
    """The heavy tasks."""
    minutes: Minutes = Field(examples=[15, 45])
    """Travel and breaks count towards them."""

    def check(self, shift: ShiftView) -> Iterator[Violation]:
        for heavy, following in pairwise(shift.tasks):
            if self.minutes and self.after(heavy):
                rested = following.offset - heavy.offset - heavy.length
                if rested < self.minutes:
                    message = (
                        f"starts {rested} minutes after {heavy.id}, which needs {self.minutes}"
                    )
                    yield self.violation(message, self.minutes - rested, task=following)

    def post(self, blocks: Blocks) -> bool:
        return blocks.gap_after(lambda task: self.minutes if self.after(task) else 0)
